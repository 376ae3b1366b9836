// Where digits cancel completely, the true result is 0 or merely tiny, and one precision cannot tell which. Such a
// result is kept at the size of the rounding error, so that anything that magnifies it differs at the next precision,
// and it is marked, so that dividing by it is seen to be singular.
import { BigComplex } from "../numeric/big/complex.js";

/** A result this close to the rounding error of its inputs holds no digit. */
const MARGIN_BITS = 16;
const marked = new WeakSet<BigComplex>();

export function isNoise(value: BigComplex): boolean {
  return marked.has(value);
}

export function asNoise(value: BigComplex): BigComplex {
  if (!value.isZero()) marked.add(value);
  return value;
}

/** The value, or noise if it is lost in the rounding error of inputs of this magnitude. */
export function unlessCancelled(value: BigComplex, inputMagnitude: number, bits: number): BigComplex {
  const error = inputMagnitude - bits;
  return value.magnitude() < error + MARGIN_BITS ? asNoise(BigComplex.ONE.scale(error)) : value;
}

export function totalOf(terms: readonly BigComplex[], bits: number): BigComplex {
  const largest = terms.reduce((most, term) => Math.max(most, term.magnitude()), -Infinity);
  const total = terms.reduce((sum, term) => sum.add(term, bits), BigComplex.ZERO);
  return terms.every((term) => term.isZero() || isNoise(term)) ? asNoise(total) : unlessCancelled(total, largest, bits);
}
