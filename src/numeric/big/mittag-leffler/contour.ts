// (1/2πi) ∫ e^s s^(−b) (1 − z s^(−a))^(−g) ds on the parabola s = w², w = c + iy, by the trapezoid rule in y.
import { checkWork } from "../budget.js";
import { BigComplex } from "../complex.js";
import { exp, log, pi } from "../elementary.js";
import { modulus, plus, type Sum, times } from "../summation.js";
import { trapezoid } from "../trapezoid.js";
import { isRealAt, type Parameters, WHAT } from "./parameters.js";
import type { Singularities } from "./singularities.js";

const { ONE } = BigComplex;

export interface Parabola {
  readonly c: number;
  /** The distance, in w, to the nearest singularity. */
  readonly clearance: number;
  /** All of it that counts lies within |s| < R, which decides the branch of the power g. */
  readonly isInner: boolean;
}

/** Re w at a singular point. */
export function abscissa({ radius }: Singularities, angle: number): number {
  return Math.sqrt(radius) * Math.cos(angle / 2);
}

/** A parabola near the saddle of e^s s^(−b), which passes "between" the singular points, "inside" them all, or "around" them. */
export function parabola(
  { b }: Parameters,
  singular: Singularities,
  course: "between" | "inside" | "around",
  work: number,
): Parabola {
  const room = Math.sqrt(work / 9);
  const saddle = Math.max(room, Math.sqrt(Math.max(0, b.re.toNumber())));
  const places = course === "inside" ? [] : singular.points.map(({ angle }) => abscissa(singular, angle));
  const choices =
    course === "around"
      ? [Math.max(saddle, ...places.map((x) => x + room / 2))]
      : [0, -0.25, 0.25, -0.5, 0.5, 0.75].map((k) => saddle + k * room);
  return choices
    .map((c) => ({
      c,
      clearance: Math.min(room, c, ...places.map((x) => Math.abs(x - c))),
      isInner: course === "inside",
    }))
    .reduce((best, other) => (other.clearance > best.clearance ? other : best));
}

export function contourIntegral(
  parameters: Parameters,
  z: BigComplex,
  { c, clearance, isInner }: Parabola,
  work: number,
): Sum {
  const { a, b, g } = parameters;
  const [order, saddle] = [a.re.toNumber(), Math.max(1, b.re.toNumber())];
  // The integrand exceeds its size at the saddle by this many bits, which then cancel.
  const excess = Math.ceil((c * c - saddle - saddle * Math.log((c * c) / saddle)) * Math.LOG2E);
  const bits = work + excess;
  const wide = bits + 24 + Math.max(0, -a.magnitude()) + Math.ceil(Math.log2(1 + modulus(b) + modulus(g)));
  // Inside, the power is (−z)^(−g) s^(ag) (1 − s^a/z)^(−g).
  const [slope, ratio] = isInner ? [a, ONE.div(z, wide)] : [a.neg(), z];
  const power = (isInner ? a.mul(g, wide) : BigComplex.ZERO).sub(b, wide);
  const constant = isInner ? g.neg().mul(log(z.neg(), wide), wide) : BigComplex.ZERO;
  const isWhole = g.isInteger() && g.magnitude() < 20;
  const at = (y: number): BigComplex => {
    const w = BigComplex.of(c, y);
    const logS = log(w, wide).scale(1);
    const base = ONE.sub(ratio.mul(exp(slope.mul(logS, wide), wide), wide), wide);
    const exponent = w.mul(w, wide).add(power.mul(logS, wide), wide).add(constant, wide);
    const image = isWhole
      ? exp(exponent, wide).div(base.powInt(g.re.toNumber(), wide), wide)
      : exp(exponent.sub(g.mul(log(base, wide), wide), wide), wide);
    return image.mul(w, wide);
  };
  const integrand = {
    what: WHAT,
    at,
    core: Math.sqrt(Math.max(0, order * modulus(g) - b.re.toNumber()) + 2 * Math.abs(b.im.toNumber()) + 1),
  };

  // Each of two interleaved sums errs by about e^(−2π·clearance/step). Their mean gains that factor again, less a bit
  // for each order of the singularity.
  const orders = 2 * modulus(b) + (1 + 2 * order) * modulus(g) + 8;
  for (let gain = bits / 2 + Math.min(orders, bits / 2) + 16; ; gain *= 1.5) {
    const step = (2 * Math.PI * clearance) / (gain * Math.LN2);
    checkWork((400 * Math.sqrt(bits)) / step, bits, WHAT);
    const one = trapezoid(integrand, step, 1, bits);
    const other =
      isRealAt(parameters, z) && constant.isReal()
        ? { ...one, value: one.value.conj() }
        : trapezoid(integrand, step, -1, bits);
    if (one.value.sub(other.value, 32).magnitude() - Math.max(0, gain - orders) > one.peak - bits + 8) continue;
    const { value, peak } = times(plus(one, other, bits), ONE.div(new BigComplex(pi(bits).scale(1)), bits), bits);
    return { value, peak: peak - excess + 8 };
  }
}
