import { MittagError } from "../../errors.js";
import { checkWork } from "../big/budget.js";
import { BigComplex } from "../big/complex.js";
import { BigFloat } from "../big/float.js";
import { simpleRoots, workMeter } from "./driver.js";
import { type GaussianInteger, isZero } from "./gaussian.js";
import { type RootMethod, rootMethods } from "./methods.js";
import { squareFreeFactors, trim } from "./square-free.js";

export { type GaussianInteger, type RootMethod, rootMethods };

export interface Root {
  /** Each part is exactly 0 if the root's is, and otherwise prints correctly rounded by `toDecimal(digits)`. */
  readonly value: BigComplex;
  readonly multiplicity: number;
  /** A bound on the distance to the true root. */
  readonly error: BigFloat;
}

export interface Roots {
  /** Distinct, and sorted by real part, then imaginary part. */
  readonly roots: readonly Root[];
  /** The largest number of sweeps over the square-free factors. */
  readonly iterations: number;
  /** Of that factor's last sweeps; undefined if too few lie between the start and the rounding error. */
  readonly observedOrder: number | undefined;
}

export interface RootOptions {
  readonly method?: RootMethod;
  /** Significant digits; 16 by default. */
  readonly digits?: number;
}

/** Real parts of one sign that agree within their errors count as equal. */
function compareRoots(a: Root, b: Root): number {
  const gap = a.value.re.sub(b.value.re, 53);
  const differ = a.value.re.sign() !== b.value.re.sign() || gap.abs().compare(a.error.add(b.error, 53)) > 0;
  return differ ? gap.sign() : a.value.im.compare(b.value.im);
}

/** All roots of Σ coefficients[k]·x^k. */
export function polynomialRoots(coefficients: readonly GaussianInteger[], options: RootOptions = {}): Roots {
  const { method = rootMethods[0]!, digits = 16 } = options;
  if (!Number.isInteger(digits) || digits < 1) throw new MittagError("input", "digits must be a positive integer");
  const zeros = coefficients.findIndex((c) => !isZero(c));
  if (zeros < 0) throw new MittagError("input", "every number is a root of the zero polynomial");
  const f = trim(coefficients.slice(zeros));
  checkWork(f.length ** 2, 0, `a polynomial of degree ${f.length - 1}`);

  const spend = workMeter(method);
  const roots: Root[] = zeros > 0 ? [{ value: BigComplex.ZERO, multiplicity: zeros, error: BigFloat.ZERO }] : [];
  let longest: Omit<Roots, "roots"> = { iterations: 0, observedOrder: undefined };
  for (const { polynomial, multiplicity } of squareFreeFactors(f)) {
    const { discs, sweeps, observedOrder } = simpleRoots(polynomial, method, digits, spend);
    for (const { center, radius } of discs) {
      roots.push({ value: center, multiplicity, error: BigFloat.ONE.scale(Math.ceil(radius)) });
    }
    if (sweeps > longest.iterations) longest = { iterations: sweeps, observedOrder };
  }
  return { roots: roots.sort(compareRoots), ...longest };
}
