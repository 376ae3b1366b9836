import { describe, expect, it } from "vitest";
import { BigComplex } from "../../src/numeric/big/complex.js";
import { BigFloat } from "../../src/numeric/big/float.js";
import { bitLength, integerSqrt } from "../../src/numeric/big/integer.js";
import { expectAgreement, expectRefusal, seeded } from "./support.js";

const { of, ONE, ZERO } = BigFloat;
const random = seeded(1);
const double = () => random() * 2 ** Math.round(90 * random());

describe("integers", () => {
  it("finds lengths and square roots on both sides of every power of two", () => {
    for (let k = 1n; k < 2300n; k++) {
      for (const n of [(1n << k) - 1n, 1n << k]) {
        const length = n.toString(2).length;
        const root = integerSqrt(n);
        expect([bitLength(n), bitLength(-n, 2400)]).toEqual([length, length]);
        expect(root * root <= n && n < (root + 1n) ** 2n).toBe(true);
      }
    }
  });
});

describe("BigFloat", () => {
  it("agrees with IEEE arithmetic and printing", () => {
    for (let trial = 0; trial < 2000; trial++) {
      const [x, y] = [double(), double()];
      const [a, b] = [of(x), of(y)];
      const results = [a.add(b, 400), a.sub(b, 400), a.mul(b, 106), a.div(b, 53), a.abs().sqrt(53)];
      expect(results.map((r) => r.toNumber())).toEqual([x + y, x - y, x * y, x / y, Math.sqrt(Math.abs(x))]);
      expect(a.compare(b)).toBe(Math.sign(x - y));
      expect(Number(a.toDecimal(1 + (trial % 15)))).toBe(Number(x.toPrecision(1 + (trial % 15))));
    }
  });

  it("is exact when the result fits", () => {
    const n = 3n ** 150n;
    expect(of(n).mul(of(n), 476).sqrt(238).compare(of(n))).toBe(0);
    expect(BigFloat.ratio(7n * n, n, 3).compare(of(7))).toBe(0);
    expect(
      of(n + 1n)
        .sub(of(n), 2)
        .compare(ONE),
    ).toBe(0);
    expect([of(6).scale(-1), of(6).scale(-2), of(0.25), ZERO].map((x) => x.isInteger())).toEqual([
      true,
      false,
      false,
      true,
    ]);
  });

  it("lets a vastly smaller term decide only a tie", () => {
    const tiny = ONE.scale(-1e12);
    expect(ONE.sub(tiny, 64).compare(ONE)).toBe(0);
    expect([of(5).add(tiny, 2).toNumber(), of(5).sub(tiny, 2).toNumber()]).toEqual([6, 4]);
  });

  it("converts at the ends of the range of doubles, with ties to even", () => {
    for (const x of [Number.MIN_VALUE, -Number.MAX_VALUE, 1e-310]) expect(of(x).toNumber()).toBe(x);
    for (const n of [2n ** 53n + 1n, -(2n ** 53n) - 3n, 2n ** 1024n - 1n]) expect(of(n).toNumber()).toBe(Number(n));
    expect([of(1).scale(-1075).toNumber(), of(3).scale(-1075).toNumber()]).toEqual([0, 2 * Number.MIN_VALUE]);
  });

  it("prints decimals", () => {
    const printed = [9.996, -0.125, 123456, 1e-7, 1e21, 0].map((x) => of(x).toDecimal(2));
    expect(printed).toEqual(["10", "-0.13", "120000", "1.0e-7", "1.0e+21", "0"]);
    expect(ONE.scale(100000).toDecimal(12).replace(".", "")).toBe(
      `${(2n ** 100000n / 10n ** 30090n + 5n) / 10n}e+30102`,
    );
  });

  it("refuses what it cannot represent", () => {
    expectRefusal(() => ONE.div(ZERO, 64), "singular");
    expectRefusal(() => of(NaN), "limit");
    expectRefusal(() => BigComplex.of(3).powInt(2 ** 50, 64), "limit");
  });
});

describe("BigComplex", () => {
  it("is exact on Gaussian integers", () => {
    expectAgreement(BigComplex.of(2, 1).powInt(5, 64), BigComplex.of(-38, 41), Infinity);
    expectAgreement(BigComplex.of(-38, 41).div(BigComplex.of(3, 4), 64), BigComplex.of(2, 11), Infinity);
    expectAgreement(BigComplex.of(1, 1).powInt(-2, 64), BigComplex.of(0, -0.5), Infinity);
    expect(BigComplex.of(3, -4).abs(64).toNumber()).toBe(5);
  });
});
