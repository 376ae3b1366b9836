import { Rational } from "./rational.js";
import { type Expr, isOne, negate, number, type NumberNode, power, type PowerNode, product } from "./tree.js";

const MAX_PLACES = 340;

/** A product as it is written: a sign, what stands above the fraction bar, and what stands below. */
export interface Fraction {
  readonly negative: boolean;
  readonly above: readonly Expr[];
  readonly below: readonly Expr[];
}

export function asFraction(expr: Expr): Fraction {
  const above: Expr[] = [];
  const below: Expr[] = [];
  let negative = false;
  for (const factor of expr.kind === "mul" ? expr.args : [expr]) {
    if (factor.kind === "number") {
      const { numerator, denominator } = factor.value.abs();
      negative = negative !== factor.value.sign() < 0;
      if (decimalDigits(factor) !== undefined) above.push({ ...factor, value: factor.value.abs() });
      else {
        if (numerator !== 1n) above.push(number(numerator));
        if (denominator !== 1n) below.push(number(denominator));
      }
    } else if (factor.kind === "pow" && factor.args[1].kind === "number" && factor.args[1].value.sign() < 0)
      below.push(reciprocalOf(factor));
    else if (factor.kind === "mul" && isNegative(factor)) {
      negative = !negative;
      const positive = product([number(-1), factor]);
      if (!isOne(positive)) above.push(positive);
    } else above.push(factor);
  }
  return { negative, above, below };
}

const reciprocals = new WeakMap<Expr, Expr>();

/** The same object each time, so that a printer can remember what it wrote for it. */
function reciprocalOf(factor: PowerNode): Expr {
  if (!reciprocals.has(factor)) reciprocals.set(factor, power(factor.args[0], negate(factor.args[1])));
  return reciprocals.get(factor)!;
}

export function isNegative(expr: Expr): boolean {
  if (expr.kind === "number") return expr.value.sign() < 0;
  return expr.kind === "mul" && expr.args.reduce((odd, factor) => odd !== isNegative(factor), false);
}

/** True if it is written with a sign, a fraction bar or several factors. */
export function isProduct(expr: Expr): boolean {
  if (expr.kind === "number") return isNegative(expr) || (!expr.value.isInteger() && !decimalDigits(expr));
  return expr.kind === "mul" || (expr.kind === "pow" && expr.args[1].kind === "number" && isNegative(expr.args[1]));
}

/** The digits of |value|, for a number that the user wrote with a decimal point and that still has a decimal form. */
export function decimalDigits({ value, decimal }: NumberNode): string | undefined {
  if (!decimal || value.isInteger()) return undefined;
  const scaled = value.abs().mul(Rational.of(10n ** BigInt(MAX_PLACES)));
  if (!scaled.isInteger()) return undefined;
  const all = scaled.toString();
  const digits = all.replace(/0+$/, "");
  const exponent = all.length - 1 - MAX_PLACES;
  if (exponent < -4) return `${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${exponent}`;
  const padded = "0".repeat(Math.max(0, -exponent)) + digits;
  return `${padded.slice(0, Math.max(exponent, 0) + 1)}.${padded.slice(Math.max(exponent, 0) + 1)}`;
}
