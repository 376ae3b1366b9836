import { MittagError } from "../errors.js";
import { BigComplex } from "./big/complex.js";
import { reciprocalGamma } from "./big/gamma.js";
import { mittagLeffler } from "./big/special.js";

/** A value is accepted if its estimated rounding error is at most this many times 2^−53 of it: 1e-13 is 900. */
const TOLERANCE = 700;
/** Beyond these, the terms of the contour sum leave the range of doubles or cancel. */
const [MAX_ORDER, MAX_SHIFT, MAX_ARGUMENT] = [8, 60, 1e100];

/** A value, and an estimate of its error in units of 2^−53. */
type Estimate = readonly [value: number, error: number];

/**
 * E_(a,b)(z) = (1/2πi) ∫ e^s s^(a−b)/(s^a − z) ds, by the midpoint rule on s = w², w = c + iy, with its nodes prepared.
 * A pole at w adds its residue times 1/(1 + e^(2π(c − w)/h)), which also cancels the error that it causes in the rule.
 */
function contourRule(a: number, b: number): (z: number) => Estimate {
  const c = Math.sqrt(Math.max(0.5, b - a / 2));
  // The integrand is analytic for c/2 to each side, where it is at most about 4^b times as large.
  const h = (Math.PI * c) / (46 + 1.4 * Math.max(0, b));
  const nodes: number[] = [];
  for (let y = h / 2, k = 1, size = 1, peak = 0; size > 1e-21 * peak; y = (++k - 0.5) * h) {
    const [logSize, angle] = [Math.log(c * c + y * y), 2 * Math.atan2(y, c)];
    size = ((2 * h) / Math.PI) * Math.exp(c * c - y * y + (a - b + 0.5) * logSize);
    peak = Math.max(peak, size);
    const [phase, power] = [2 * c * y + (a - b + 0.5) * angle, Math.exp(a * logSize)];
    const logs = Math.hypot(logSize, angle);
    const noise = size * (2 + (c * c + y * y + Math.abs(a - b + 0.5) * logs) / 2);
    const weight = [size * Math.cos(phase), size * Math.sin(phase)];
    nodes.unshift(
      ...weight,
      power * Math.cos(a * angle),
      power * Math.sin(a * angle),
      noise,
      size * power * (1 + a * logs),
    );
  }
  const table = Float64Array.from(nodes);

  return (z) => {
    let value = 0;
    let error = 0;
    for (let k = 0; k < table.length; k += 6) {
      const re = table[k + 2]! - z;
      const im = table[k + 3]!;
      const inverse = 1 / (re * re + im * im);
      value += (table[k]! * re + table[k + 1]! * im) * inverse;
      error += table[k + 4]! * Math.sqrt(inverse) + table[k + 5]! * inverse;
    }
    for (let turns = z > 0 ? 0 : 1; turns < a && z !== 0; turns += 2) {
      const [logRadius, angle] = [Math.log(Math.abs(z)) / a, (turns * Math.PI) / a];
      const [radius, root] = [Math.exp(logRadius), Math.exp(logRadius / 2)];
      const damping = Math.exp(((2 * Math.PI) / h) * (c - root * Math.cos(angle / 2)));
      const size = ((turns === 0 ? 1 : 2) / a) * Math.exp(radius * Math.cos(angle) + (1 - b) * logRadius);
      if (damping > 1e18 || size === 0) continue;
      const twist = ((2 * Math.PI) / h) * root * Math.sin(angle / 2);
      const [re, im] = [1 + damping * Math.cos(twist), -damping * Math.sin(twist)];
      const [phase, divisor] = [radius * Math.sin(angle) + (1 - b) * angle, Math.hypot(re, im)];
      value += (size / divisor) * Math.cos(phase - Math.atan2(im, re));
      const sensitivity = radius + Math.abs(1 - b) + (((2 * Math.PI) / h) * root * damping) / divisor;
      error += (size / divisor) * (2 + sensitivity * (2 + 1.5 * Math.abs(logRadius)));
    }
    return [value, error];
  };
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** z ↦ E_(a,b)(z) for real z, to a relative 1e-13. Where doubles cannot vouch for that, big floats take over. */
export function mittagLefflerReal(a: number, b: number = 1): (z: number) => number {
  if (!(a > 0 && Number.isFinite(a) && Number.isFinite(b)))
    throw new MittagError("input", "the Mittag-Leffler function needs finite parameters, the first of them positive");
  const [bigA, bigB] = [BigComplex.of(a), BigComplex.of(b)];
  const [direct, raised, lowered] = [b, b + a, b - a].map((shift) => once(() => contourRule(a, shift)));
  const [first, last] = [bigB, bigB.sub(bigA, 128)].map((x) => once(() => reciprocalGamma(x, 53).re.toNumber()));
  // E_(a,b) = 1/Γ(b) + z E_(a,b+a) takes out the leading term, at 0 or at ∞, which may vanish and leave the sum to cancel.
  const shifted = (z: number): Estimate => {
    const isSmall = Math.abs(z) < 1;
    const [value, error] = (isSmall ? raised! : lowered!)()(z);
    const [factor, term] = isSmall ? [z, first!()] : [1 / z, -last!() / z];
    return [term + factor * value, 2 * Math.abs(term) + Math.abs(factor) * error];
  };
  const isSound = ([value, error]: Estimate): boolean =>
    error <= TOLERANCE * Math.abs(value) && error > 1e-280 && error < 1e300;

  return (z) => {
    if (!Number.isFinite(z))
      throw new MittagError("input", `the Mittag-Leffler function needs a finite number, not ${z}`);
    if (a === 1 && b === 1 && z < 709) return Math.exp(z);
    if (z === 0) return first!();
    if (a <= MAX_ORDER && Math.abs(b) <= MAX_SHIFT && Math.abs(z) <= MAX_ARGUMENT) {
      const estimate = direct!()(z);
      const better = isSound(estimate) ? estimate : shifted(z);
      if (isSound(better)) return better[0];
    }
    const value = mittagLeffler(bigA, bigB, BigComplex.ONE, BigComplex.of(z), 53).re.toNumber();
    if (Number.isFinite(value)) return value;
    throw new MittagError("limit", "the Mittag-Leffler function is larger here than the limit of 1.8e308");
  };
}
