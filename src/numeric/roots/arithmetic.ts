import { BigComplex } from "../big/complex.js";
import { sqrt } from "../big/elementary.js";
import { WideComplex } from "./wide.js";

/** Complex arithmetic at one precision, so that a method is written once for doubles and for big floats. */
export interface Arithmetic<T> {
  readonly bits: number;
  /** The time of a typical operation, in the units of `checkWork`. */
  readonly cost: number;
  readonly add: (a: T, b: T) => T;
  readonly sub: (a: T, b: T) => T;
  readonly mul: (a: T, b: T) => T;
  readonly div: (a: T, b: T) => T;
  readonly sqrt: (a: T) => T;
  readonly fromBig: (a: BigComplex) => T;
  readonly toBig: (a: T) => BigComplex;
  readonly toWide: (a: T) => WideComplex;
}

export const doubleArithmetic: Arithmetic<WideComplex> = {
  bits: 52,
  cost: 0.1,
  add: (a, b) => a.add(b),
  sub: (a, b) => a.sub(b),
  mul: (a, b) => a.mul(b),
  div: (a, b) => a.div(b),
  sqrt: (a) => WideComplex.from(sqrt(a.toBig(), 53)),
  fromBig: (a) => WideComplex.from(a),
  toBig: (a) => a.toBig(),
  toWide: (a) => a,
};

export function bigArithmetic(bits: number): Arithmetic<BigComplex> {
  return {
    bits,
    cost: 2 + (bits / 512) ** 1.6,
    add: (a, b) => a.add(b, bits),
    sub: (a, b) => a.sub(b, bits),
    mul: (a, b) => a.mul(b, bits),
    div: (a, b) => a.div(b, bits),
    sqrt: (a) => sqrt(a, bits),
    fromBig: (a) => a.round(bits),
    toBig: (a) => a,
    toWide: (a) => WideComplex.from(a),
  };
}

/** Horner's rule; the coefficients come lowest degree first. */
export function evaluate<T>({ add, mul }: Arithmetic<T>, coefficients: readonly T[], x: T): T {
  return coefficients.reduceRight((value, c) => add(mul(value, x), c));
}

/** log₂ of η = 4nε Σ|a_k||x|^k, which bounds the rounding error of f(x), that of the coefficients included. */
export function roundingNoise(moduli: readonly WideComplex[], x: WideComplex, bits: number): number {
  return evaluate(doubleArithmetic, moduli, x.abs()).log2Abs() + Math.log2(4 * moduli.length) - bits;
}
