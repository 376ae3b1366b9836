import { attempt } from "../errors.js";
import { type Expr, symbol, wholeValue } from "../expr/tree.js";
import { BigComplex } from "../numeric/big/complex.js";
import { Point } from "./point.js";

/** Complex values at many points. */
export interface Vector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function zeros(length: number): Vector {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

export function vectorOf(values: readonly BigComplex[]): Vector {
  return {
    re: Float64Array.from(values, ({ re }) => re.toNumber()),
    im: Float64Array.from(values, ({ im }) => im.toNumber()),
  };
}

/** Σ weights[k] · vectors[k] */
export function weightedSum(vectors: readonly Vector[], weights: readonly number[]): Vector {
  const total = zeros(vectors[0]!.re.length);
  vectors.forEach(({ re, im }, k) => {
    const weight = weights[k] ?? 1;
    for (let i = 0; i < re.length; i++) {
      total.re[i]! += weight * re[i]!;
      total.im[i]! += weight * im[i]!;
    }
  });
  return total;
}

function times(a: Vector, b: Vector): Vector {
  const product = zeros(a.re.length);
  for (let i = 0; i < a.re.length; i++) {
    product.re[i] = a.re[i]! * b.re[i]! - a.im[i]! * b.im[i]!;
    product.im[i] = a.re[i]! * b.im[i]! + a.im[i]! * b.re[i]!;
  }
  return product;
}

/** An expression at all points at once, in doubles. `known` gives the values of its leaves; a singular point gives NaN. */
export function evaluateVector(expr: Expr, known: (node: Expr) => Vector | undefined): Vector {
  const own = known(expr);
  if (own) return own;
  const args = expr.args.map((arg) => evaluateVector(arg, known));
  if (expr.kind === "add") return weightedSum(args, []);
  if (expr.kind === "mul") return args.reduce(times);
  const n = expr.kind === "pow" ? (wholeValue(expr.args[1]) ?? 0) : 0;
  if (n >= 1 && n <= 16) return Array<Vector>(n).fill(args[0]!).reduce(times);

  // Other functions go through the big-float evaluator, at a double's precision.
  const template = { ...expr, args: args.map((_, j) => symbol(`${j}`)) } as Expr;
  const result = zeros(args[0]!.re.length);
  for (let i = 0; i < result.re.length; i++) {
    const at = (): BigComplex =>
      new Point(56, new Map(args.map(({ re, im }, j) => [`${j}`, BigComplex.of(re[i]!, im[i])]))).value(template);
    const value = attempt(at, "singular", "limit");
    result.re[i] = value?.re.toNumber() ?? NaN;
    result.im[i] = value?.im.toNumber() ?? NaN;
  }
  return result;
}
