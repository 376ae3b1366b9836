import { BigComplex } from "../big/complex.js";
import { log2Abs } from "../big/summation.js";
import { roundingNoise } from "./arithmetic.js";
import { WideComplex } from "./wide.js";

/**
 * Starting points for Σ a_k x^k, with a₀ ≠ 0. An edge from j to k of the upper convex hull of log|a_k| stands for
 * k − j roots near those of a_j + a_k x^(k−j), so roots of every scale get a circle of their own.
 */
export function polygonStarts(coefficients: readonly BigComplex[]): BigComplex[] {
  const sizes = coefficients.map(log2Abs);
  const points: BigComplex[] = [];
  for (let j = 0; j + 1 < sizes.length; j = points.length) {
    let [count, logRadius] = [0, Infinity];
    for (let k = j + 1; k < sizes.length; k++) {
      const slope = (sizes[j]! - sizes[k]!) / (k - j);
      if (slope <= logRadius + 1e-9) [count, logRadius] = [k - j, slope];
    }
    const radius = 2 ** (logRadius - Math.floor(logRadius));
    const { re, im } = WideComplex.from(coefficients[j]!.neg().div(coefficients[j + count]!, 53));
    // Real starts would stay real, hence 0.7. Circles of few points are turned by the golden angle, lest they line up.
    const phase = Math.atan2(im, re) + 0.7 + (count < 4 ? 2.39996 * j : 0);
    for (let k = 0; k < count; k++) {
      const angle = (phase + 2 * Math.PI * k) / count;
      points.push(BigComplex.of(radius * Math.cos(angle), radius * Math.sin(angle)).scale(Math.floor(logRadius)));
    }
  }
  return points;
}

/** b₀…b_m of f(center + y) = Σ b_k y^k */
function taylorCoefficients(f: readonly BigComplex[], center: BigComplex, m: number, bits: number): BigComplex[] {
  const b = [...f];
  for (let k = 0; k <= m; k++) {
    for (let j = b.length - 2; j >= k; j--) b[j] = b[j]!.add(b[j + 1]!.mul(center, bits), bits);
  }
  return b.slice(0, m + 1);
}

/** Starts for the m roots within 2^reach of `center`, around the root of f^(m−1) among them. None if it is not there. */
function clusterStarts(
  f: readonly BigComplex[],
  center: BigComplex,
  m: number,
  reach: number,
  bits: number,
): BigComplex[] {
  for (let lastStep = reach; ;) {
    const b = taylorCoefficients(f, center, m, bits);
    if (b[m]!.isZero()) return [];
    const step = b[m - 1]!.div(b[m]!.mul(BigComplex.of(m), bits), bits);
    const size = log2Abs(step);
    if (size >= reach - 1) return [];
    if (size >= lastStep - 1 || size < center.magnitude() - bits) {
      const moduli = f.map((c) => WideComplex.from(c).abs());
      const noise = Math.floor(roundingNoise(moduli, WideComplex.from(center), bits)) - 2;
      if (b[0]!.magnitude() < noise) b[0] = BigComplex.ONE.scale(noise);
      return polygonStarts(b).map((y) => center.add(y, bits));
    }
    [center, lastStep] = [center.sub(step, bits), size];
  }
}

/** A cluster is this many bits narrower than its distance from the other points and from 0. */
const CLUSTER_GAP = 6;

/** Every method closes in on a cluster only linearly, so each one that holds an `unresolved` point starts afresh. */
export function restartClusters(
  f: readonly BigComplex[],
  points: readonly BigComplex[],
  unresolved: readonly number[],
  bits: number,
): BigComplex[] {
  const restarted = [...points];
  for (const i of unresolved) {
    const x = points[i]!;
    if (restarted[i] !== x) continue;
    const near = points
      .map((other, index) => ({ index, distance: Math.min(x.sub(other, 8).magnitude(), x.magnitude()) }))
      .sort((a, b) => a.distance - b.distance);
    const distance = (k: number): number => near[k]?.distance ?? x.magnitude();
    const m = near.findIndex((_, k) => k > 0 && distance(k + 1) >= distance(k) + CLUSTER_GAP) + 1;
    if (m === 0) continue;
    clusterStarts(f, x, m, distance(m), bits).forEach((start, k) => (restarted[near[k]!.index] = start));
  }
  return restarted;
}
