import { describe, expect, it } from "vitest";
import { BigComplex } from "../../src/numeric/big/complex.js";
import * as elementary from "../../src/numeric/big/elementary.js";
import { gamma, reciprocalGamma } from "../../src/numeric/big/gamma.js";
import * as special from "../../src/numeric/big/special.js";
import { expectAgreement, expectRefusal, fraction, seeded } from "./support.js";

const { acos, asin, atan, cos, exp, log, pi, pow, sin, sqrt } = elementary;
const { besselI, besselJ, besselK, erfc, mittagLeffler } = special;
const { of, ZERO, ONE, I } = BigComplex;
const functions = { ...elementary, ...special, gamma };

// Computed with mpmath at 200 digits or more; the Mittag-Leffler values by summing the defining series.
const references = [
  ["exp", [-700.5], "5.980196118639791206412107e-305"],
  ["exp", [[1, 2]], "-1.131204383756813638431255", "2.471726672004818927616931"],
  ["log", [-2], "0.6931471805599453094172321", "3.141592653589793238462643"],
  ["log", [[1, 1e-30]], "5.000000000000000833364206e-61", "1.000000000000000083336421e-30"],
  ["sqrt", [[-3, -4.5]], "1.097343818772399141197338", "-2.050405680980715574509531"],
  ["sin", [1e22], "-0.8522008497671888017727059"],
  ["cos", [[2, -3]], "-4.189625690968807230132555", "9.109227893755336597979197"],
  ["sinh", [1e-30], "1.000000000000000083336421e-30"],
  ["cosh", [2.5], "6.132289479663686116619852"],
  ["asin", [2], "1.570796326794896619231322", "-1.316957896924816708625046"],
  ["asin", [[0.5, 0.25]], "0.5016088532755007632141786", "0.2813960562452927692500245"],
  ["acos", [-2], "3.141592653589793238462643", "-1.316957896924816708625046"],
  ["acos", [0.75], "0.7227342478134156111783774"],
  ["atan", [[0, 2]], "1.570796326794896619231322", "0.5493061443340548456976226"],
  ["atan", [[-0, -2]], "-1.570796326794896619231322", "-0.5493061443340548456976226"],
  ["atan", [[1e-20, 1e-20]], "9.999999999999999451532715e-21", "9.999999999999999451532715e-21"],
  ["pow", [-8, 0.25], "1.189207115002721066717500", "1.189207115002721066717500"],
  ["pow", [1.5, 1000.25], "1.365469080388314740542273e+176"],
  ["gamma", [-7.25], "0.0005303977063521478618522107"],
  ["gamma", [200.5], "5.573168944801379133643203e+373"],
  ["gamma", [[-1.5, 20]], "7.379013730093643961156270e-17", "-1.211782318513986004255088e-16"],
  ["erf", [0.5], "0.5204998778130465376827467"],
  ["erf", [[2, 3]], "-20.82946142761456838910309", "8.687318271470163144428079"],
  ["erf", [[0, 20]], "0", "1.474797539628786202447733e+172"],
  ["erfc", [6], "2.151973671249891311659335e-17"],
  ["erfc", [30], "2.564656203756111600033397e-393"],
  ["erfc", [-1], "1.842700792949714869341221"],
  ["besselJ", [0, 30], "-0.08636798358104021133596232"],
  ["besselJ", [-3, 2.5], "-0.2166003910391135247666890"],
  ["besselJ", [1.5, 1000], "-0.01416870610432220049570414"],
  ["besselJ", [0.25, [-200, 1]], "-0.001268675938804375169125821", "-0.07497367480702930270905176"],
  ["besselI", [0.25, 3], "4.807759173690730735900243"],
  ["besselI", [2, -300], "4.446058158701472422006840e+128"],
  ["besselK", [0, 2], "0.1138938727495334356527196"],
  ["besselK", [0.25, 20], "5.750002072403682576915299e-10"],
  ["besselK", [1, -2], "-0.1398658818165224272845988", "-4.997133057057808826779645"],
  ["besselK", [3, 500], "4.028378393400979164631953e-219"],
  ["mittagLeffler", [0.75, 1, 1, -20], "0.01452752215445950419546188"],
  ["mittagLeffler", [0.75, 0.75, 1, -60], "0.00005946477530709063160743536"],
  ["mittagLeffler", [1.5, 2, 1, -5000], "0.0001128379082467368274408576"],
  ["mittagLeffler", [0.7, 1.25, 2.5, -50], "-0.00001651943620987714331039295"],
  ["mittagLeffler", [0.7, -1, 0.5, [2, 1]], "-37.83916355040724900569272", "2.851600106427473944877569"],
  ["mittagLeffler", [1, 0.5, 1.25, -30], "-0.003186940863709506512830254"],
  ["mittagLeffler", [0.5, 1, 1, [1, 15]], "-0.002513068301263503698980842", "0.03752811696561413025324585"],
];

describe("reference values", () => {
  it.each(references)("%s at %j", (name, inputs, ...expected) => {
    const value = functions[name](...inputs.map((x) => (Array.isArray(x) ? of(x[0], x[1]) : of(x))), 110);
    expect([value.re.toDecimal(25), value.im.toDecimal(25)]).toEqual([expected[0], expected[1] ?? "0"]);
  });
});

describe.each([64, 256, 1024])("identities at %i bits", (bits) => {
  const random = seeded(bits);
  const points = Array.from({ length: 8 }, (_, k) => of(4 * random(), k % 2 === 0 ? 0 : 2 * random()));
  const halfTurn = new BigComplex(pi(bits));

  it("inverts the elementary functions", () => {
    for (const z of points) {
      expectAgreement(exp(log(z, bits), bits), z, bits - 6);
      expectAgreement(sin(asin(z, bits), bits), z, bits - 6);
      expectAgreement(cos(acos(z, bits), bits), z, bits - 8);
      const angle = atan(z, bits);
      expectAgreement(sin(angle, bits).div(cos(angle, bits), bits), z, bits - 6);
    }
  });

  it("doubles gamma: Γ(z) Γ(z + ½) = 2^(1−2z) √π Γ(2z)", () => {
    for (const z of points.map((point) => point.scale(3))) {
      const factor = pow(of(2), ONE.sub(z.scale(1), 200), bits).mul(sqrt(halfTurn, bits), bits);
      const product = gamma(z, bits).mul(gamma(z.add(of(0.5), 200), bits), bits);
      expectAgreement(product, factor.mul(gamma(z.scale(1), bits), bits), bits - 4);
    }
  });

  it("has the Wronskian I_ν K_(ν+1) + I_(ν+1) K_ν = 1/z", () => {
    for (const [order, z] of [
      [0, of(1.5)],
      [0.25, of(40, 9)],
      [2, of(700)],
    ]) {
      const product = (m, n) => besselI(of(m), z, bits).mul(besselK(of(n), z, bits), bits);
      expectAgreement(product(order, order + 1).add(product(order + 1, order), bits), ONE.div(z, bits), bits - 4);
    }
  });

  it("reduces Mittag-Leffler functions to erfc and cos", () => {
    for (const x of [0.5, -3, 9, 28, 1000].map((value) => of(value))) {
      const square = x.mul(x, bits);
      const scaled = exp(square, bits).mul(erfc(x, bits), bits);
      expectAgreement(mittagLeffler(of(0.5), ONE, ONE, x.neg(), bits), scaled, bits - 4);
      expectAgreement(mittagLeffler(of(2), ONE, ONE, square.neg(), bits), cos(x, bits), bits - 4);
    }
  });
});

describe("special cases", () => {
  it("doubles a small order: E_a(z) + E_a(−z) = 2 E_2a(z²)", () => {
    for (const z of [of(0, 3), of(0, 1.5), of(1.25)]) {
      const tenth = (x) => mittagLeffler(fraction(1, 10, 128), ONE, ONE, x, 128);
      const fifth = mittagLeffler(fraction(1, 5, 128), ONE, ONE, z.mul(z, 128), 128);
      expectAgreement(tenth(z).add(tenth(z.neg()), 128), fifth.scale(1), 120);
    }
  });

  it("is exact where the value is", () => {
    const ones = [exp(ZERO, 64), pow(ZERO, ZERO, 64), besselJ(ZERO, ZERO, 64), gamma(of(2), 64), erfc(ZERO, 64)];
    const zeros = [log(ONE, 64), sin(ZERO, 64), pow(ZERO, of(0.3), 64), reciprocalGamma(of(-3), 64), acos(ONE, 64)];
    for (const value of ones) expectAgreement(value, ONE, Infinity);
    for (const value of zeros) expect(value.isZero()).toBe(true);
    // E²_(1,1)(z) = (1 + z) e^z
    expect(mittagLeffler(ONE, ONE, of(2), of(-1), 64).isZero()).toBe(true);
  });

  it("refuses poles and endless work", () => {
    expectRefusal(() => log(ZERO, 64), "singular");
    expectRefusal(() => atan(I, 64), "singular");
    expectRefusal(() => pow(ZERO, of(-1), 64), "singular");
    expectRefusal(() => gamma(of(-2), 64), "singular");
    expectRefusal(() => besselK(ONE, ZERO, 64), "singular");
    expectRefusal(() => mittagLeffler(of(-1), ONE, ONE, ONE, 64), "input");
    expectRefusal(() => exp(of(1e20), 64), "limit");
    expectRefusal(() => sin(ONE.scale(1e9), 64), "limit");
    expectRefusal(() => mittagLeffler(of(0.125), ONE, of(2), of(100), 64), "limit");
  });
});
