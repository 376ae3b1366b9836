import { MittagError } from "../../errors.js";
import { checkWork } from "./budget.js";
import { BigComplex } from "./complex.js";
import { exp, log, pi, pow } from "./elementary.js";
import { BigFloat } from "./float.js";
import { gamma, isGammaPole, reciprocalGamma } from "./gamma.js";
import { type Sum, log2Abs, modulus, plus, single, sumSeries, times, withGuardBits } from "./summation.js";

const { ZERO, ONE } = BigComplex;
const WHAT = "the Mittag-Leffler function";

interface Parameters {
  readonly a: BigComplex;
  readonly b: BigComplex;
  readonly g: BigComplex;
  /** a as p/q, if it is one. */
  readonly fraction: readonly [number, number] | undefined;
}

/** The small fraction that a equals, or of which it is the rounding to at least `bits`. */
function asFraction(a: BigFloat, bits: number): [number, number] | undefined {
  const value = a.toNumber();
  for (let q = 1; q <= 100; q++) {
    const p = Math.round(value * q);
    if (p > 200 || Math.abs(value * q - p) > 1e-9) continue;
    if (BigFloat.ratio(BigInt(p), BigInt(q), Math.max(bits, a.length)).compare(a) === 0) return [p, q];
  }
  return undefined;
}

/** A sequence that computes each entry once, from the entries before it. */
function lazily<T>(next: (k: number, known: readonly T[]) => T): (k: number) => T {
  const known: T[] = [];
  return (k) => {
    while (known.length <= k) known.push(next(known.length, known));
    return known[k]!;
  };
}

/** (g)_k/k! */
function binomials(g: BigComplex, work: number): (k: number) => BigComplex {
  return lazily((k, known) =>
    k === 0 ? ONE : known[k - 1]!.mul(g.add(BigComplex.of(k - 1), work), work).div(BigComplex.of(k), work),
  );
}

type Coefficients = (k: number) => BigComplex;

/** (g)_k/(k! Γ(ak + b)). For a = p/q, Γ(x + p) = x(x+1)…(x+p−1) Γ(x) leaves only q values of Γ to compute. */
function taylorCoefficients({ a, b, g, fraction }: Parameters, work: number): Coefficients {
  const [p, q] = fraction ?? [0, Infinity];
  const wide = work + 32 + b.re.length;
  const argument = (k: number): BigComplex =>
    b.add(fraction ? BigComplex.of(p * k).div(BigComplex.of(q), wide) : a.mul(BigComplex.of(k), wide), wide);
  const reciprocals = lazily<BigComplex>((k, known) => {
    checkWork((Math.min(k, q) * work) / 2 + k * (20 + 3 * p), work, WHAT);
    if (k < q || known[k - q]!.isZero()) return reciprocalGamma(argument(k), work);
    const x = argument(k - q);
    let product = x;
    for (let j = 1; j < p; j++) product = product.mul(x.add(BigComplex.of(j), work), work);
    return known[k - q]!.div(product, work);
  });
  const weights = binomials(g, work);
  return lazily((k) => weights(k).mul(reciprocals(k), work));
}

/** (g)_k/(k! Γ(x)) with x = b − a(g + k), and log₂ of a bound on it that does not dip at the poles of Γ. */
function farCoefficients({ a, b, g }: Parameters, work: number): (k: number) => [BigComplex, number] {
  const weights = binomials(g, work);
  const wide = work + 64 + a.re.length + b.re.length + g.re.length;
  return lazily((k) => {
    checkWork((k * work) / 2, work, WHAT);
    const x = b.sub(a.mul(g.add(BigComplex.of(k), wide), wide), wide);
    const reciprocal = reciprocalGamma(x, work);
    // |1/Γ(x)| = |Γ(1 − x) sin πx|/π ≤ |Γ(1 − x)| e^(π|Im x|)
    const bound =
      x.re.toNumber() > 0.5
        ? reciprocal.magnitude()
        : gamma(ONE.sub(x, 64), 16).magnitude() + Math.PI * Math.LOG2E * Math.abs(x.im.toNumber());
    return [weights(k).mul(reciprocal, work), weights(k).magnitude() + bound];
  });
}

/** Keeps the coefficients of the parameters met last, since a table asks for many z with the same ones. */
function cached<T>(make: (parameters: Parameters, work: number) => T): (parameters: Parameters, work: number) => T {
  const known = new Map<string, T>();
  return (parameters, work) => {
    const { a, b, g, fraction } = parameters;
    const parts = [a.re, b.re, b.im, g.re, g.im].map((x) => `${x.mantissa.toString(32)} ${x.exponent}`);
    const key = [work, fraction, parts].join();
    const value = known.get(key) ?? make(parameters, work);
    known.set(key, value);
    if (known.size > 64) known.delete(known.keys().next().value!);
    return value;
  };
}

const cachedTaylor = cached(taylorCoefficients);
const cachedFar = cached(farCoefficients);

function taylorSeries(parameters: Parameters, z: BigComplex, work: number): Sum {
  const coefficient = cachedTaylor(parameters, work);
  const [a, b] = [parameters.a.re.toNumber(), parameters.b.re.toNumber()];
  const degree = isGammaPole(parameters.g) ? -parameters.g.re.toNumber() : Infinity;
  const [sizeOfG, logOfZ] = [modulus(parameters.g), log2Abs(z) * Math.LN2];
  // The terms grow until ak is about |z|^(1/a).
  checkWork(20 * Math.min(degree, (Math.exp(logOfZ / a) - modulus(parameters.b)) / a), work, WHAT);
  let power = ONE;
  const term = (k: number): BigComplex => {
    if (k > 0) power = power.mul(z, work);
    return coefficient(k).mul(power, work);
  };
  // |Γ(x + a)/Γ(x)| ≥ e^(aψ(Re x)), and ψ(x) > log x − 1/x.
  const ratioBound = (k: number): number => {
    const x = a * k + b;
    if (k >= degree) return 0;
    return x > 0 ? Math.max(1, (sizeOfG + k) / (k + 1)) * Math.exp(logOfZ - a * (Math.log(x) - 1 / x)) : 1;
  };
  const sum = sumSeries({ what: WHAT, term, ratioBound }, work);
  // A polynomial with rational coefficients can vanish exactly, which no precision would confirm.
  const isRational = degree < Infinity && parameters.a.isInteger() && parameters.b.isInteger();
  const inputBits = z.re.length + z.im.length + Math.abs(z.magnitude());
  const exactBits = degree * inputBits + (a * degree + Math.abs(b) + degree) * Math.log2(a * degree + Math.abs(b) + 2);
  return isRational && work > 2 * exactBits + 128 && sum.value.magnitude() < sum.peak - work + 32 ? single(ZERO) : sum;
}

/**
 * Inverts s^(ag−b)/(s^a − z)^g for large r = |z|^(1/a). The origin gives (−z)^(−g) Σ (g)_k z^(−k)/(k! Γ(b − a(g + k))).
 * Each s with s^a = z and |arg s| < π adds s^(1−b) e^s/a if g = 1; for another g it must be negligible.
 * Undefined if that does not reach `work` bits.
 */
function asymptotic(parameters: Parameters, z: BigComplex, work: number): Sum | undefined {
  const { a, b, g } = parameters;
  const order = a.re.toNumber();
  const log2Radius = log2Abs(z) / order;
  const radius = 2 ** Math.min(log2Radius, 1000);
  if (radius < 0.7 * work + 2 * (modulus(b) + (1 + order) * modulus(g)) || isGammaPole(g)) return undefined;
  // log₂ of |s^(g−b) e^s/a^g| at arg s = angle, with room for the phases of complex powers.
  const excess = g.sub(b, 53);
  const phases = 5 * (Math.abs(excess.im.toNumber()) + Math.abs(g.im.toNumber())) + 2 * modulus(g);
  const algebraicSize = excess.re.toNumber() * log2Radius - g.re.toNumber() * Math.log2(order) + phases;
  const sizeAt = (angle: number): number => algebraicSize + radius * (Math.cos(angle) + 1e-12) * Math.LOG2E;

  const coefficient = cachedFar(parameters, work);
  const inverse = ONE.div(z, work);
  let power = pow(z.neg(), g.neg(), work);
  let sum = single(ZERO);
  let neglected = sizeAt(Math.PI);
  const theta = log(z, 53).im.toNumber();
  checkWork(order * work, work, WHAT);
  for (let j = Math.ceil(-order / 2 - theta / (2 * Math.PI)); theta + 2 * Math.PI * j < order * Math.PI; j++) {
    const size = sizeAt((theta + 2 * Math.PI * j) / order);
    const isNegligible = size < -1e9; // and perhaps too small to represent
    if (isNegligible || !g.sub(ONE, 2).isZero()) neglected = Math.max(neglected, size);
    else sum = plus(sum, single(residue(parameters, z, j, work + Math.ceil(log2Radius) + 16)), work);
  }
  if (neglected > Math.max(sum.peak, coefficient(0)[1] + power.magnitude())) return undefined;

  for (let k = 0; order * k < radius + modulus(b); k++, power = power.mul(inverse, work)) {
    const [value, bound] = coefficient(k);
    if (bound + power.magnitude() < sum.peak - work) {
      if (neglected > sum.peak - work) return undefined;
      return [b, g, z].every((x) => x.isReal()) ? { value: new BigComplex(sum.value.re), peak: sum.peak } : sum;
    }
    sum = plus(sum, single(value.mul(power, work)), work);
  }
  return undefined;
}

/** s^(1−b) e^s/a at log s = (log z + 2πij)/a */
function residue({ a, b }: Parameters, z: BigComplex, j: number, work: number): BigComplex {
  const turns = new BigComplex(BigFloat.ZERO, pi(work).mul(BigFloat.of(2 * j), work));
  const logS = log(z, work).add(turns, work).div(a, work);
  return exp(exp(logS, work).add(ONE.sub(b, work).mul(logS, work), work), work).div(a, work);
}

/**
 * Prabhakar's E^g_(a,b)(z) = Σ (g)_k z^k/(k! Γ(ak + b)), for real a > 0.
 * An `a` that is a small fraction rounded to `bits` or more may be taken as that fraction.
 */
export function mittagLeffler(a: BigComplex, b: BigComplex, g: BigComplex, z: BigComplex, bits: number): BigComplex {
  if (!a.isReal() || a.re.sign() <= 0) {
    throw new MittagError("input", `the first parameter of ${WHAT} must be real and positive`);
  }
  if (z.isZero()) return reciprocalGamma(b, bits);
  const parameters = { a, b, g, fraction: asFraction(a.re, bits) };
  const isConfluent = a.sub(ONE, 2).isZero() && !isGammaPole(g);
  return withGuardBits(bits, WHAT, (work) => {
    // Kummer's E^g_(1,b)(z) = e^z E^(b−g)_(1,b)(−z) avoids cancellation, and is a finite sum if g − b = 0, 1, 2, …
    const mirrored = { ...parameters, g: b.sub(g, work + b.re.length + g.re.length) };
    const kummer = (): Sum => times(taylorSeries(mirrored, z.neg(), work), exp(z, work), work);
    if (isConfluent && isGammaPole(mirrored.g)) return kummer();
    return (
      asymptotic(parameters, z, work) ?? (isConfluent && z.re.sign() < 0 ? kummer() : taylorSeries(parameters, z, work))
    );
  });
}
