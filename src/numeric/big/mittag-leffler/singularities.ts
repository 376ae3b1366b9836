// The image s^(−b) (1 − z s^(−a))^(−g) is singular where s^a = z: at s = R e^(iθ), with R = |z|^(1/a) and |θ| < π.
import { checkWork } from "../budget.js";
import { BigComplex } from "../complex.js";
import { exp, log, pi } from "../elementary.js";
import { BigFloat } from "../float.js";
import { reciprocalGamma } from "../gamma.js";
import { log2Abs, modulus, plus, single, type Sum, times } from "../summation.js";
import { type Parameters, WHAT } from "./parameters.js";

const { ZERO, ONE } = BigComplex;

export interface Singularities {
  /** R, or 2^1000 if it is larger. */
  readonly radius: number;
  /** aθ = arg z + 2π · turns */
  readonly points: readonly { readonly turns: number; readonly angle: number }[];
  /** A bound on log₂ of the share of a point at this angle, for large R. */
  sizeAt(angle: number): number;
}

export function singularitiesOf({ a, b, g }: Parameters, z: BigComplex): Singularities {
  const order = a.re.toNumber();
  const log2Radius = log2Abs(z) / order;
  const radius = 2 ** Math.min(log2Radius, 1000);
  const theta = log(z, 53).im.toNumber();
  checkWork(order * 100, 0, WHAT);
  const points = [];
  for (
    let turns = Math.ceil(-order / 2 - theta / (2 * Math.PI));
    theta + 2 * Math.PI * turns < order * Math.PI;
    turns++
  )
    points.push({ turns, angle: (theta + 2 * Math.PI * turns) / order });
  // |s^(g−b) e^s/a^g|, with room for the phases of complex powers.
  const excess = g.sub(b, 53);
  const phases = 5 * (Math.abs(excess.im.toNumber()) + Math.abs(g.im.toNumber())) + 2 * modulus(g);
  const algebraic = excess.re.toNumber() * log2Radius - g.re.toNumber() * Math.log2(order) + phases;
  return { radius, points, sizeAt: (angle) => algebraic + radius * (Math.cos(angle) + 1e-12) * Math.LOG2E };
}

/** The sum of the shares of these points, but for the negligible ones. Undefined if an expansion falls short of `work` bits. */
export function shares(parameters: Parameters, z: BigComplex, around: Singularities, work: number): Sum | undefined {
  let sum = single(ZERO);
  for (const { turns, angle } of around.points.toSorted((p, q) => Math.abs(p.angle) - Math.abs(q.angle))) {
    // The floor keeps out what is too small to represent.
    if (around.sizeAt(angle) < Math.max(sum.peak - 2 * work, -1e9)) break;
    const share = shareOf(parameters, z, turns, work);
    if (!share) return undefined;
    sum = plus(sum, share, work);
  }
  return sum;
}

/**
 * The loop about one point gives e^s s^(g−b) a^(−g) Σ φ_k s^(−k)/Γ(g − k), where Σ φ_k x^k = (1 + x)^(−b) ψ^(−g) and
 * ψ = (1 − (1 + x)^(−a))/(ax). For whole g the sum ends, and this is the residue; otherwise it is asymptotic.
 */
function shareOf({ a, b, g }: Parameters, z: BigComplex, turns: number, work: number): Sum | undefined {
  const wide =
    work +
    16 +
    Math.ceil(Math.min(1000, Math.abs(log2Abs(z) / a.re.toNumber())) + Math.log2(2 + modulus(b) + modulus(g)));
  const logS = log(z, wide)
    .add(new BigComplex(BigFloat.ZERO, pi(wide).mul(BigFloat.of(2 * turns), wide)), wide)
    .div(a, wide);
  const s = exp(logS, wide);
  const factor = exp(s.add(g.sub(b, wide).mul(logS, wide), wide).sub(g.mul(log(a, wide), wide), wide), work);

  const plusWhole = (x: BigComplex, k: number): BigComplex => x.add(BigComplex.of(k), work);
  const [psi, power, binomial] = [[ONE], [ONE], [ONE]];
  const weights = [ZERO];
  const dot = (left: BigComplex[], right: BigComplex[], from: number, k: number): BigComplex =>
    left.reduce((total, x, j) => (j < from ? total : total.add(x.mul(right[k - j]!, work), work)), ZERO);
  let scale = reciprocalGamma(g, work);
  let sum = single(scale);
  for (let k = 1, small = 0; small < 3; k++) {
    scale = scale.mul(plusWhole(g, -k), work).div(s, work);
    if (scale.isZero()) break;
    if (k > work + 2 * (modulus(b) + modulus(g))) return undefined;
    checkWork(6 * k * k, work, WHAT);
    psi.push(psi[k - 1]!.mul(plusWhole(a, k), work).div(BigComplex.of(-k - 1), work));
    weights.push(psi[k]!.mul(BigComplex.of(k), work));
    binomial.push(binomial[k - 1]!.mul(plusWhole(b, k - 1), work).div(BigComplex.of(-k), work));
    // P = ψ^(−g) has ψP′ = −gψ′P, so P_k = Σ ((1 − g) j/k − 1) ψ_j P_(k−j).
    const weighted = dot(weights, power, 1, k).mul(ONE.sub(g, work), work).div(BigComplex.of(k), work);
    power.push(weighted.sub(dot(psi, power, 1, k), work));
    const term = dot(binomial, power, 0, k).mul(scale, work);
    sum = plus(sum, single(term), work);
    if (!g.isInteger() && term.magnitude() > reciprocalGamma(g, 8).magnitude() + work) return undefined;
    small = term.magnitude() < sum.peak - work ? small + 1 : 0;
  }
  return times(sum, factor, work);
}
