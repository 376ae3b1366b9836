// f(t) = (1/2πi) ∫ e^(st) F(s) ds on the hyperbola s = μ(1 − (cosh u)/2 + i (√3/2) sinh u), which opens to the left.
// A singularity outside the contour leaves no trace in that sum, and a second contour may miss it just the same.
// So Cauchy's theorem checks the contour: ∫ F(s)/(s − q)^m ds, q inside, is 0 only if F is analytic outside.
import { attempt, MittagError } from "../../errors.js";
import { checkWork } from "./budget.js";
import { BigComplex } from "./complex.js";
import { exp, pi } from "./elementary.js";
import { BigFloat } from "./float.js";
import { coshSinh } from "./real.js";
import { plus, type Sum, times } from "./summation.js";
import { type LineIntegrand, trapezoid } from "./trapezoid.js";

type Image = (s: BigComplex, bits: number) => BigComplex;

const WHAT = "the inverse transform";
/** The values of μt to try. The last encloses frequencies up to about 400/t, and growth rates up to 170/t. */
const REACHES = [6, 24, 64, 160, 400, 1024];
/** The half width of the strip about the real u-axis in which the integrand must be analytic. */
const STRIP = 0.45;
/** A singularity of high order needs the shorter step. */
const STEP_FACTORS = [1, 0.4];
const SPARE = 48;
const SCOUTING_BITS = 48;

/** F(s) · kernel(s/μ) · (ds/du)/(iμ) */
function onHyperbola(image: Image, mu: BigFloat, kernel: (w: BigComplex) => BigComplex, work: number): LineIntegrand {
  const [rootThree, scale] = [BigFloat.of(3).sqrt(work), new BigComplex(mu)];
  const at = (u: number): BigComplex => {
    if (Math.abs(u) > work) throw new MittagError("limit", "the image does not decay");
    const [cosh, sinh] = coshSinh(BigFloat.of(u), work);
    const w = new BigComplex(BigFloat.ONE.sub(cosh.scale(-1), work), rootThree.mul(sinh, work).scale(-1));
    const slope = new BigComplex(rootThree.mul(cosh, work), sinh).scale(-1);
    return image(w.mul(scale, work), work).mul(kernel(w), work).mul(slope, work);
  };
  return { what: WHAT, core: 2, at };
}

/** A singularity at s shows in proportion to its residue times |μ/s|^m. A higher m shortens the sum. */
function enclosesAll(image: Image, mu: BigFloat, bits: number): boolean {
  const work = bits + 16;
  const [q, m] = [BigComplex.of(-1, 0.3), 3 + Math.floor(bits / 96)];
  const integrand = onHyperbola(image, mu, (w) => w.sub(q, work).powInt(-m, work), work);
  const step = (2 * Math.PI * STRIP) / (work * Math.LN2);
  return STEP_FACTORS.some((factor) => {
    const sum = attempt(() => trapezoid(integrand, factor * step, 1, work), "singular", "limit");
    return sum !== undefined && sum.value.magnitude() <= sum.peak - bits;
  });
}

/** The mean of two interleaved sums, if they agree. */
function bromwich(image: Image, mu: BigFloat, t: BigFloat, work: number): Sum | undefined {
  const reach = new BigComplex(mu.mul(t, work + 16));
  const integrand = onHyperbola(image, mu, (w) => exp(w.mul(reach, work + 16), work), work + 16);
  const step = (2 * Math.PI * STRIP) / (work * Math.LN2 + reach.re.toNumber() / 2);
  for (const h of STEP_FACTORS.map((factor) => factor * step)) {
    const [one, other] = [trapezoid(integrand, h, 1, work), trapezoid(integrand, h, -1, work)];
    if (one.value.sub(other.value, 32).magnitude() <= one.peak - work + 16)
      return times(plus(one, other, work), new BigComplex(mu.div(pi(work).scale(2), work)), work);
  }
  return undefined;
}

/**
 * The original of a Laplace image at t > 0, to `bits` relative to its modulus; a part below that is set to 0.
 * The image must be analytic, and grow no faster than s, in |arg s| ≤ 5π/6 outside a bounded region.
 */
export function invertLaplace(image: Image, t: BigFloat, bits: number): BigComplex {
  if (t.sign() <= 0) throw new MittagError("input", "a numeric inverse transform needs a positive time");
  for (const reach of REACHES) {
    const mu = BigFloat.of(reach).div(t, 32);
    if (!enclosesAll(image, mu, SCOUTING_BITS)) continue;
    // e^(st) is e^(μt/2) at the vertex.
    const growth = Math.ceil((reach / 2) * Math.LOG2E);
    for (let aim = bits + SPARE; ;) {
      checkWork(40 * aim, aim, WHAT);
      const sum = enclosesAll(image, mu, aim) ? bromwich(image, mu, t, aim + growth) : undefined;
      if (!sum) break;
      const { value, peak } = sum;
      const lost = peak === -Infinity ? 0 : Math.min(peak - growth - value.magnitude(), aim);
      if (aim - lost >= bits + SPARE / 2) {
        const part = (x: BigFloat): BigFloat => (x.magnitude() < value.magnitude() - bits - 4 ? BigFloat.ZERO : x);
        return new BigComplex(part(value.re), part(value.im)).round(bits);
      }
      if (lost > 2 * bits + SPARE)
        throw new MittagError("not-converged", "the inverse transform is zero here, or too small to tell from zero");
      aim = bits + lost + SPARE;
    }
  }
  throw new MittagError(
    "not-converged",
    "no contour encloses the singularities of the image: it may hold a delay or a branch cut off the negative axis, or its original may oscillate or grow too fast",
  );
}
