import { describe, expect, it } from "vitest";
import { BigComplex } from "../../src/numeric/big/complex.js";
import { exp, pi, pow } from "../../src/numeric/big/elementary.js";
import { polynomialRoots, rootMethods } from "../../src/numeric/roots/roots.js";
import { expectAgreement, expectRefusal, fraction, seeded } from "./support.js";

/** Coefficients, lowest degree first; a pair is a real and an imaginary part. */
const polynomial = (...coefficients) =>
  coefficients.map((c) => (Array.isArray(c) ? { re: BigInt(c[0]), im: BigInt(c[1]) } : { re: BigInt(c), im: 0n }));

const product = (factors) =>
  factors.reduce((p, q) => {
    const result = polynomial(...new Array(p.length + q.length - 1).fill(0));
    p.forEach((a, j) =>
      q.forEach((b, k) => {
        result[j + k].re += a.re * b.re - a.im * b.im;
        result[j + k].im += a.re * b.im + a.im * b.re;
      }),
    );
    return result;
  });

/** The factor with the root (re + i·im)/denominator. */
const linear = (re, im = 0, denominator = 1n) => polynomial([-re, -im], denominator);

const solve = (f, options = {}) =>
  polynomialRoots(f, options).roots.map(({ value, multiplicity }) => [
    ...[value.re, value.im].map((part) => Number(part.toDecimal(options.digits ?? 16))),
    multiplicity,
  ]);

describe.each(rootMethods)("$name", (method) => {
  it("converges with its declared order", () => {
    const { observedOrder } = polynomialRoots(polynomial(2, -2, 0, 1), { method, digits: 2000 });
    expect(observedOrder).toBeCloseTo(method.order, 1);
  });

  it("recovers random Gaussian roots with their multiplicities, sorted", () => {
    const random = seeded(7);
    for (let trial = 0; trial < 25; trial++) {
      const counts = new Map();
      const factors = Array.from({ length: 1 + trial }, () => {
        const [re, im] = [Math.floor(3 * random()) + 1, Math.floor(3 * random()) + 1];
        counts.set(`${re},${im}`, [re / 5, im / 5, (counts.get(`${re},${im}`)?.[2] ?? 0) + 1]);
        return linear(re, im, 5n);
      });
      expect(solve(product(factors), { method })).toEqual(
        [...counts.values()].sort((p, q) => p[0] - q[0] || p[1] - q[1]),
      );
    }
  });

  it("solves Wilkinson's polynomial", () => {
    const integers = Array.from({ length: 20 }, (_, k) => k + 1);
    expect(solve(product(integers.map((k) => linear(k))), { method })).toEqual(integers.map((k) => [k, 0, 1]));
  });

  it("solves roots from 1e-300 to 1e300", () => {
    const f = product([linear(1, 0, 10n ** 300n), linear(-3), linear(0, 10n ** 100n), linear(10n ** 300n)]);
    expect(solve(f, { method })).toEqual([
      [-3, 0, 1],
      [0, 1e100, 1],
      [1e-300, 0, 1],
      [1e300, 0, 1],
    ]);
  });

  it("separates nested clusters", () => {
    const unit = 10n ** 200n;
    const f = product([0n, 1n, -1n, 10n ** 150n].map((im) => linear(unit, im, unit)));
    expect(solve(f, { method })).toEqual([
      [1, -1e-200, 1],
      [1, 0, 1],
      [1, 1e-200, 1],
      [1, 1e-50, 1],
    ]);
  });
});

describe("polynomialRoots", () => {
  it("finds the roots of x^100 − 2 to 50 digits, within their error bounds", () => {
    const { roots } = polynomialRoots(polynomial(-2, ...new Array(99).fill(0), 1), { digits: 50 });
    const radius = pow(BigComplex.of(2), fraction(1, 100, 400), 400);
    expect(roots).toHaveLength(100);
    roots.forEach(({ value, error }, index) => {
      const steps = (50 - Math.ceil(index / 2)) * (index % 2 === 0 ? 1 : -1);
      const angle = fraction(steps, 50, 400).mul(new BigComplex(pi(400)), 400);
      const truth = radius.mul(exp(angle.timesI(), 400), 400);
      expectAgreement(value, truth, 173);
      expect(value.sub(truth, 53).abs(53).compare(error)).toBe(-1);
    });
  });

  it("gets the digits of a tiny part right, and never takes it for 0", () => {
    expect(solve(polynomial(10n ** 60n, 1, 10n ** 60n))).toEqual([
      [-5e-61, -1, 1],
      [-5e-61, 1, 1],
    ]);
    expect(solve(product([linear(10n ** 80n, 3, 10n ** 80n), linear(2)]))).toEqual([
      [1, 3e-80, 1],
      [2, 0, 1],
    ]);
  });

  it("rounds on and near a tie", () => {
    const near = linear(45n * 10n ** 28n - 1n, 0, 10n ** 30n);
    const f = product([linear(-35, 0, 100n), linear(15, 0, 100n), near]);
    expect(solve(f, { digits: 1 })).toEqual([
      [-0.4, 0, 1],
      [0.2, 0, 1],
      [0.4, 0, 1],
    ]);
  });

  it("is not misled by roots that coincide modulo the test prime", () => {
    expect(solve(product([linear(1), linear(65538)]))).toEqual([
      [1, 0, 1],
      [65538, 0, 1],
    ]);
    expect(solve(product([linear(1, 0, 65537n), linear(1, 0, 65537n), linear(2)])).map((root) => root[2])).toEqual([
      2, 1,
    ]);
  });

  it("has no roots for a constant, and refuses the zero polynomial", () => {
    expect(solve(polynomial(5, 0))).toEqual([]);
    expectRefusal(() => solve(polynomial(0, 0)), "input", /zero polynomial/);
  });
});
