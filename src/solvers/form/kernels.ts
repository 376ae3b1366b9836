import { linearPart } from "../../calculus/linear-part.js";
import { MittagError } from "../../errors.js";
import { Rational } from "../../expr/rational.js";
import { toText } from "../../expr/text.js";
import * as tree from "../../expr/tree.js";
import type { Expr } from "../../expr/tree.js";
import { boundVariable, dependsOn, freeNames, substitute } from "../../expr/walk.js";
import { realValue } from "../../lower/grid.js";

const MAX_ORDER = 50;

/** In an integrand, the upper limit of its integral. */
export const OUTER: string = "#outer";

/** J^order integrand = ∫ (t − s)^(order−1)/Γ(order) · integrand ds. */
export interface Term {
  readonly order: Rational;
  readonly integrand: Expr;
}

/** A constant as a fraction; an irrational one is rounded to a double. */
export function exactOrder(expr: Expr): Rational {
  if (expr.kind === "number") return expr.value;
  if (freeNames(expr).size > 0)
    throw new MittagError("not-applicable", `the order ${toText(expr)} must be a constant`, expr.place);
  return Rational.fromDecimal(String(realValue(expr, "an order")));
}

/** int(body, s, origin, t) as terms, with t renamed OUTER and s renamed t. Powers of t − s go into the orders. */
export function kernelTerms(integral: Expr, variable: string, origin: Expr): Term[] {
  const [body, , from, to] = integral.args as [Expr, Expr, Expr, Expr];
  const isFromOrigin = freeNames(from).size === 0 && realValue(tree.subtract(from, origin), "a lower limit") === 0;
  if (!isFromOrigin || !tree.isSymbol(to, variable))
    throw new MittagError(
      "not-applicable",
      `an integral must run from ${toText(origin)}, where the domain starts, to ${variable}, as in a Volterra equation`,
      integral.place,
    );
  const names = new Map([[variable, tree.symbol(OUTER)]]).set(boundVariable(integral)!, tree.symbol(variable));
  return tree.termsOf(substitute(body, names)).map((term) => {
    const { exponent, rest } = powerOfLag(term, variable);
    const order = exponent.add(Rational.ONE);
    if (order.sign() <= 0)
      throw new MittagError("input", "the kernel is not integrable at the upper limit", integral.place);
    if (order.toNumber() > MAX_ORDER)
      throw new MittagError("limit", `the kernel's power is beyond the limit of ${MAX_ORDER}`, integral.place);
    return { order, integrand: order.isOne() ? rest : tree.mul(tree.call("gamma", tree.number(order)), rest) };
  });
}

/** expr = (OUTER − variable)^exponent · rest */
function powerOfLag(expr: Expr, variable: string): { exponent: Rational; rest: Expr } {
  const none = { exponent: Rational.ZERO, rest: expr };
  if (!dependsOn(expr, OUTER)) return none;
  if (expr.kind === "mul") {
    const parts = expr.args.map((factor) => powerOfLag(factor, variable));
    const exponent = parts.reduce((total, part) => total.add(part.exponent), Rational.ZERO);
    return { exponent, rest: tree.product(parts.map(({ rest }) => rest)) };
  }
  if (expr.kind === "add") {
    const outer = linearPart(expr, (node) => tree.isSymbol(node, OUTER));
    const inner = outer && linearPart(outer.rest, (node) => tree.isSymbol(node, variable));
    if (!inner) return none;
    const leftovers = [inner.rest, tree.add(outer.coefficient, inner.coefficient)];
    const isLag = leftovers.every(tree.isZero);
    return isLag ? { exponent: Rational.ONE, rest: outer.coefficient } : none;
  }
  const name = expr.kind === "call" ? expr.name : expr.kind;
  const power = name === "pow" ? expr.args[1] : name === "sqrt" ? tree.HALF : name === "abs" ? tree.ONE : undefined;
  if (!power || freeNames(power).size > 0) return none;
  const { exponent, rest } = powerOfLag(expr.args[0]!, variable);
  if (exponent.isZero()) return none;
  return {
    exponent: exponent.mul(exactOrder(power)),
    rest: name === "abs" ? tree.call("abs", rest) : tree.power(rest, power),
  };
}
