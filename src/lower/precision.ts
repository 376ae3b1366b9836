import { MittagError } from "../errors.js";
import { BigComplex } from "../numeric/big/complex.js";
import { BigFloat } from "../numeric/big/float.js";

export const FIRST_BITS: number = 96;
const LAST_BITS = 128 * FIRST_BITS;
const DOUBLE_BITS = 56;
/** A value that stays below 2^−600 as the precision rises this far is taken to be 0. */
const ZERO_FROM_BITS = 8 * FIRST_BITS;
const ZERO_MAGNITUDE = -600;

/** Whether a number is nonzero, and its first `bits` bits are the same at two working precisions. */
export function agree(coarse: BigComplex, fine: BigComplex, bits: number): boolean {
  return !fine.isZero() && coarse.sub(fine, 32).magnitude() < fine.magnitude() - bits;
}

/** The finer value, with any part that is only rounding noise set to 0. */
export function withoutNoise(coarse: BigComplex, fine: BigComplex): BigComplex {
  const part = (key: "re" | "im"): BigFloat =>
    agree(new BigComplex(coarse[key]), new BigComplex(fine[key]), 8) ? fine[key] : BigFloat.ZERO;
  return new BigComplex(part("re"), part("im"));
}

/** Doubles the working precision until every number is right to a double's last digit, whatever cancels on the way. */
export function toDoublePrecision(
  compute: (bits: number) => readonly BigComplex[],
  firstBits: number = FIRST_BITS,
): {
  values: BigComplex[];
  bits: number;
} {
  let coarse = compute(firstBits);
  for (let bits = 2 * firstBits; bits <= LAST_BITS; bits *= 2) {
    const fine = compute(bits);
    const isZero = (value: BigComplex): boolean => bits >= ZERO_FROM_BITS && value.magnitude() < ZERO_MAGNITUDE;
    if (fine.every((value, j) => agree(coarse[j]!, value, DOUBLE_BITS) || isZero(value)))
      return { values: fine.map((value, j) => withoutNoise(coarse[j]!, value)), bits };
    coarse = fine;
  }
  throw new MittagError(
    "singular",
    `the value does not settle at the limit of ${LAST_BITS} bits, as happens at a pole`,
  );
}

export function toDouble(value: BigFloat): number {
  const rounded = value.toNumber();
  if (Number.isFinite(rounded)) return rounded;
  throw new MittagError("limit", "the value is larger than the limit of 1.8e308");
}

/** |z| as a double; the largest one if it is beyond them. */
export function size(z: BigComplex): number {
  return Math.min(z.abs(60).toNumber(), Number.MAX_VALUE);
}

/** A function that computes its value once for each argument. */
export function cached<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => (known.has(key) ? known.get(key)! : known.set(key, compute(key)).get(key)!);
}
