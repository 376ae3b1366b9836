import type { BigComplex } from "../complex.js";
import { BigFloat } from "../float.js";

export const WHAT: string = "the Mittag-Leffler function";

export interface Parameters {
  readonly a: BigComplex;
  readonly b: BigComplex;
  readonly g: BigComplex;
  /** a as p/q, if it is one. */
  readonly fraction: readonly [number, number] | undefined;
}

/** The small fraction that a equals, or of which it is the rounding to at least `bits`. */
export function asFraction(a: BigFloat, bits: number): [number, number] | undefined {
  const value = a.toNumber();
  for (let q = 1; q <= 100; q++) {
    const p = Math.round(value * q);
    if (p > 200 || Math.abs(value * q - p) > 1e-9) continue;
    if (BigFloat.ratio(BigInt(p), BigInt(q), Math.max(bits, a.length)).compare(a) === 0) return [p, q];
  }
  return undefined;
}

export function isRealAt({ b, g }: Parameters, z: BigComplex): boolean {
  return b.isReal() && g.isReal() && z.isReal();
}
