import { describe, expect, it } from "vitest";
import { BigComplex } from "../../src/numeric/big/complex.js";
import { reciprocalGamma } from "../../src/numeric/big/gamma.js";
import { mittagLeffler } from "../../src/numeric/big/special.js";
import { mittagLefflerReal } from "../../src/numeric/mittag-leffler.js";
import { expectAgreement, expectRefusal, fraction, seeded } from "./support.js";

const { of, ZERO, ONE } = BigComplex;
const polar = (r, turns) => (turns === 1 ? of(-r) : of(r * Math.cos(Math.PI * turns), r * Math.sin(Math.PI * turns)));

/** The defining series for a = 1/q, with enough bits to outlast its cancellation. */
function definition(q, b, g, z, radius, bits) {
  const w = Math.ceil(bits + 40 + 1.5 * radius);
  const argument = (k) => b.add(fraction(k, q, w), w);
  const reciprocals = [];
  let [sum, weight] = [ZERO, ONE];
  for (let k = 0; ; k++) {
    reciprocals.push(k < q ? reciprocalGamma(argument(k), w) : reciprocals[k - q].div(argument(k - q), w));
    const term = weight.mul(reciprocals[k], w);
    sum = sum.add(term, w);
    if (k > q * radius && term.magnitude() < sum.magnitude() - bits - 20) return sum;
    weight = weight
      .mul(z, w)
      .mul(g.add(of(k), w), w)
      .div(of(k + 1), w);
  }
}

describe("Mittag-Leffler functions in big floats", () => {
  it.each([
    ["a pole inside the contour", 32, 1, 1, 5, 0.02, 96],
    ["a triple pole outside it", 32, 0.5, 3, 70, 0.014, 96],
    ["a branch point inside it", 32, 1.25, 0.375, 60, 0.016, 96],
    ["a branch point beyond it", 16, 1, 2.5, 200, 0.0315, 96],
    ["the expansion about a branch point", 2, 1, -1.5, 250, 0.25, 96],
    ["a large second parameter", 32, 90, 1, 30, 1, 96],
    ["a tiny order", 128, 1, 1, 1, 1, 400],
  ])("agrees with the definition for %s", (_, q, b, g, radius, turns, bits) => {
    const z = polar(radius ** (1 / q), turns);
    expectAgreement(
      mittagLeffler(of(1 / q), of(b), of(g), z, bits),
      definition(q, of(b), of(g), z, radius, bits),
      bits - 2,
    );
  });

  it("doubles a rounded order where no series serves: E_a(z) + E_a(−z) = 2 E_2a(z²)", () => {
    const z = of(0, 1.0625);
    const at = (q, x) => mittagLeffler(fraction(1, q, 200), ONE, ONE, x, 200);
    expectAgreement(at(100, z).add(at(100, z.neg()), 200), at(50, z.mul(z, 200)).scale(1), 195);
  });
});

describe("Mittag-Leffler functions in doubles", () => {
  const random = seeded(11);

  it.each([
    [1 / 64, 1],
    [0.5, 1],
    [0.75, 0.75],
    [0.75, 0],
    [127 / 128, 1],
    [1, 1],
    [1, 2],
    [1.5, 1],
    [2, -2.5],
    [0.5, 25],
    [7.25, 1.5],
    [12, 1],
  ])("keeps 13 digits for a = %d, b = %d", (a, b) => {
    const f = mittagLefflerReal(a, b);
    const spread = Array.from({ length: 12 }, () => [-10 * Math.abs(random()), Math.abs(40 * random()) ** a]).flat();
    for (const z of [0, 1e-9, -1e-9, -1, -300, ...spread]) {
      const truth = mittagLeffler(of(a), of(b), ONE, of(z), 80).re.toNumber();
      expect(Math.abs(f(z) - truth)).toBeLessThanOrEqual(1e-13 * Math.abs(truth));
    }
  });

  it("keeps its digits at a zero: E_2(−x²) = cos x", () => {
    const x = 205887 / 2 ** 17;
    expect(mittagLefflerReal(2)(-x * x) / Math.cos(x)).toBeCloseTo(1, 13);
  });

  it("refuses bad parameters, and values beyond the doubles", () => {
    expectRefusal(() => mittagLefflerReal(0), "input");
    expectRefusal(() => mittagLefflerReal(0.5)(NaN), "input");
    expectRefusal(() => mittagLefflerReal(0.5)(30), "limit");
  });
});
