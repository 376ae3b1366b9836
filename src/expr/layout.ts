import { type Expr, isOne, negate, number, type NumberNode, power, product } from "./tree.js";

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
      below.push(power(factor.args[0], negate(factor.args[1])));
    else if (factor.kind === "mul" && isNegative(factor)) {
      negative = !negative;
      const positive = product([number(-1), factor]);
      if (!isOne(positive)) above.push(positive);
    } else above.push(factor);
  }
  return { negative, above, below };
}

export function isNegative(expr: Expr): boolean {
  if (expr.kind === "number") return expr.value.sign() < 0;
  return expr.kind === "mul" && expr.args.filter(isNegative).length % 2 === 1;
}

/** True if it is written with a sign, a fraction bar or several factors. */
export function isProduct(expr: Expr): boolean {
  if (expr.kind === "number") return isNegative(expr) || (!expr.value.isInteger() && !decimalDigits(expr));
  return expr.kind === "mul" || (expr.kind === "pow" && expr.args[1].kind === "number" && isNegative(expr.args[1]));
}

/** The digits of |value|, for a number that the user wrote with a decimal point and that still has a short decimal form. */
export function decimalDigits({ value, decimal }: NumberNode): string | undefined {
  if (!decimal || value.isInteger()) return undefined;
  for (let places = 1; places <= 24; places++) {
    const scaled = value.abs().numerator * 10n ** BigInt(places);
    if (scaled % value.denominator !== 0n) continue;
    const digits = `${scaled / value.denominator}`.padStart(places + 1, "0");
    return `${digits.slice(0, -places)}.${digits.slice(-places)}`;
  }
  return undefined;
}
