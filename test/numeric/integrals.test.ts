import { describe, expect, it } from "vitest";
import { BigComplex } from "../../src/numeric/big/complex.js";
import { cos, exp, log, pi, pow, sin, sqrt } from "../../src/numeric/big/elementary.js";
import { BigFloat } from "../../src/numeric/big/float.js";
import { gamma } from "../../src/numeric/big/gamma.js";
import { invertLaplace } from "../../src/numeric/big/inversion.js";
import { integrate, integrateToInfinity } from "../../src/numeric/big/quadrature.js";
import { erfc } from "../../src/numeric/big/special.js";
import { expectAgreement, expectRefusal, fraction } from "./support.js";

const { of, ONE, ZERO, I } = BigComplex;
const [BITS, W] = [80, 112];
const lift = (x) => new BigComplex(x);
const over = (f, from, to, bits = BITS) =>
  integrate((...xs) => f(...xs.map(lift)), BigFloat.of(from), BigFloat.of(to), bits);
const beyond = (f, from) => integrateToInfinity((...xs) => f(...xs.map(lift)), BigFloat.of(from), BITS);

describe("quadrature", () => {
  it.each([53, 200])("keeps %i bits of a beta integral with strong singularities at both ends", (bits) => {
    const w = bits + 32;
    const [p, q] = [fraction(1, 50, w), fraction(1, 3, w)];
    const value = over((_, l, r) => pow(l, p.sub(ONE, w), w).mul(pow(r, q.sub(ONE, w), w), w), 7, 8, bits);
    expectAgreement(
      value,
      gamma(p, w)
        .mul(gamma(q, w), w)
        .div(gamma(p.add(q, w), w), w),
      bits - 2,
    );
  });

  it("integrates backwards, over nothing, and the zero function", () => {
    expectAgreement(
      over((x) => log(x, W), 1, 0),
      ONE,
      BITS - 2,
    );
    expect([over(() => ONE, 2, 2).isZero(), over(() => ZERO, 0, 1).isZero()]).toEqual([true, true]);
  });

  it("bisects for oscillation, a near pole and a kink at a midpoint", () => {
    expectAgreement(
      over((x) => exp(x.timesI(), W), 0, 300),
      exp(of(0, 300), W).sub(ONE, W).div(I, W),
      BITS - 10,
    );
    const pole = of(0.3, 0.003);
    const exact = log(ONE.sub(pole, W), W).sub(log(pole.neg(), W), W);
    expectAgreement(
      over((x) => ONE.div(x.sub(pole, W), W), 0, 1),
      exact,
      BITS - 4,
    );
    expectAgreement(
      over((x) => lift(x.abs(W)), -1, 3),
      of(5),
      BITS - 2,
    );
  });

  it("reaches infinity, at any scale", () => {
    expectAgreement(
      beyond((x) => exp(x.mul(x, W).neg(), W), 0),
      sqrt(lift(pi(W)), W).scale(-1),
      BITS - 2,
    );
    expectAgreement(
      beyond((x) => pow(x, of(-1.03125), W), 1),
      of(32),
      BITS - 2,
    );
    expectAgreement(
      beyond((x) => exp(x.scale(-20).neg(), W), 0),
      ONE.scale(20),
      BITS - 2,
    );
    expectAgreement(
      beyond((x) => exp(x.scale(20).neg(), W), 0),
      ONE.scale(-20),
      BITS - 2,
    );
    expectAgreement(
      beyond((x) => exp(x.mul(of(-1, 5), W), W), 0),
      ONE.div(of(1, -5), W),
      BITS - 5,
    );
  });

  it("refuses what diverges or is not resolved", () => {
    expectRefusal(() => over((x) => ONE.div(x, W), 0, 1), "not-converged");
    expectRefusal(() => over((x) => ONE.div(x, W), -1, 1), "not-converged");
    expectRefusal(() => over((x) => x.div(x.mul(x, W).sub(of(0.3), W), W), -1, 1), "not-converged");
    expectRefusal(() => over((x) => (x.re.toNumber() > 0.3 ? ONE : ZERO), 0, 1), "not-converged");
    expectRefusal(() => beyond((x) => ONE.div(x, W), 1), "not-converged");
    expectRefusal(() => beyond((x) => exp(x, W), 1), "not-converged");
    expectRefusal(() => beyond((x) => sin(x, W).div(x, W), 0), "not-converged");
  });
});

describe("inverse Laplace transform", () => {
  const invert = (image, t) => invertLaplace(image, BigFloat.of(t), 64);
  const pole = (p) => (s, bits) => ONE.div(s.sub(p, bits), bits);
  const stepPlus = (image, power) => (s, bits) => ONE.div(s, bits).add(image(s, bits).scale(power), bits);

  it.each([
    [-1, 0, 0.001],
    [-1, 0, 60],
    [0, 3, 1],
    [2, -5, 4],
  ])("inverts a pole at %d + %di, at t = %d", (re, im, t) => {
    expectAgreement(invert(pole(of(re, im)), t), exp(of(re, im).mul(of(t), W), W), 62);
  });

  it("inverts branch points, and gives a real original as real", () => {
    const value = invert((s, bits) => exp(sqrt(s, bits).neg(), bits).div(s, bits), 1 / 64);
    expectAgreement(value, erfc(of(4), W), 62);
    expect(value.isReal()).toBe(true);
  });

  it("inverts a pole of high order", () => {
    expectAgreement(
      invert((s, bits) => s.powInt(-20, bits), 1),
      ONE.div(gamma(of(20), W), W),
      62,
    );
  });

  it("finds a faint oscillation outside its first contours", () => {
    const cosine = (s, bits) => s.div(s.mul(s, bits).add(of(1600), bits), bits);
    expectAgreement(invert(stepPlus(cosine, -40), 1), ONE.add(cos(of(40), W).scale(-40), W), 62);
  });

  it("refuses singularities beyond every contour, delays, and times that are not positive", () => {
    expectRefusal(() => invert(stepPlus(pole(of(0, 1e6)), 0), 1), "not-converged");
    expectRefusal(() => invert(stepPlus(pole(of(5000)), -30), 1), "not-converged");
    expectRefusal(() => invert((s, bits) => exp(s.neg(), bits).div(s, bits), 0.5), "not-converged");
    expectRefusal(() => invert(pole(ONE), 0), "input");
  });
});
