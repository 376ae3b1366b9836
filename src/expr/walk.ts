import { MittagError } from "../errors.js";
import { type Expr, type FunctionNode, located, power, product, sum, symbol } from "./tree.js";

/** `expr` with `change` applied to each child; the same object if none changed. */
export function mapChildren(expr: Expr, change: (child: Expr) => Expr): Expr {
  const args = expr.args.map(change);
  if (args.every((arg, j) => arg === expr.args[j])) return expr;
  if (expr.kind === "add") return located(sum(args), expr.place);
  if (expr.kind === "mul") return located(product(args), expr.place);
  if (expr.kind === "pow") return located(power(args[0]!, args[1]!), expr.place);
  return { ...expr, args } as Expr;
}

/** Replaces, from the top down, every node for which `rule` gives a replacement. */
export function rewrite(expr: Expr, rule: (node: Expr) => Expr | undefined): Expr {
  return rule(expr) ?? mapChildren(expr, (child) => rewrite(child, rule));
}

export function contains(expr: Expr, test: (node: Expr) => boolean): boolean {
  return test(expr) || expr.args.some((child) => contains(child, test));
}

/** Every node, parents first. */
export function nodesOf(expr: Expr, found: Expr[] = []): Expr[] {
  found.push(expr);
  for (const child of expr.args) nodesOf(child, found);
  return found;
}

/** The outermost nodes that pass `test`. */
export function outermost(expr: Expr, test: (node: Expr) => boolean): Expr[] {
  return test(expr) ? [expr] : expr.args.flatMap((child) => outermost(child, test));
}

export function isUnknown(node: Expr): node is FunctionNode & { role: "unknown" } {
  return node.kind === "function" && node.role === "unknown";
}

export function holdsUnknown(expr: Expr): boolean {
  return contains(expr, isUnknown);
}

/** The dummy variable of int(f, s, a, b) and sum(f, k, a, b). */
export function boundVariable(expr: Expr): string | undefined {
  const dummy = expr.kind === "call" && (expr.name === "int" || expr.name === "sum") ? expr.args[1] : undefined;
  return dummy?.kind === "symbol" ? dummy.name : undefined;
}

export function freeNames(expr: Expr, names: Set<string> = new Set()): Set<string> {
  const dummy = boundVariable(expr);
  if (expr.kind === "symbol") names.add(expr.name);
  else if (expr.kind === "operator") names.add(expr.variable);
  if (dummy !== undefined) for (const name of freeNames(expr.args[0])) if (name !== dummy) names.add(name);
  for (const child of dummy === undefined ? expr.args : expr.args.slice(2)) freeNames(child, names);
  return names;
}

export function dependsOn(expr: Expr, name: string): boolean {
  return freeNames(expr).has(name);
}

/** The first of `wishes` that is not taken, or else the first with a number after it. */
export function freshName(wishes: readonly string[], taken: ReadonlySet<string>): string {
  let name = wishes.find((wish) => !taken.has(wish));
  for (let n = 1; name === undefined || taken.has(name); n++) name = `${wishes[0]}${n}`;
  return name;
}

/** Replaces free names all at once, renaming a dummy variable that would capture one. */
export function substitute(expr: Expr, values: ReadonlyMap<string, Expr>): Expr {
  return rewrite(expr, (node) => {
    if (node.kind === "symbol") {
      const value = values.get(node.name);
      return value && located(value, node.place);
    }
    const acting = node.kind === "derivative" ? node.variables : node.kind === "operator" ? [node.variable] : [];
    const fixed = acting.find((name) => values.has(name));
    if (fixed !== undefined)
      throw new MittagError("input", `${fixed} is the variable of a derivative, so it cannot take a value`, node.place);
    const dummy = boundVariable(node);
    if (dummy === undefined) return undefined;
    const incoming = new Set<string>();
    for (const name of freeNames(node)) if (values.has(name)) freeNames(values.get(name)!, incoming);
    const inner = new Map(values);
    inner.delete(dummy);
    if (incoming.has(dummy)) inner.set(dummy, symbol(freshName([dummy], freeNames(node, incoming))));
    return { ...node, args: node.args.map((arg, j) => substitute(arg, j < 2 ? inner : values)) } as Expr;
  });
}

/** For a tree parsed from text other than the problem's, whose places would mislead. */
export function withoutPlaces(expr: Expr): Expr {
  return { ...expr, place: undefined, args: expr.args.map(withoutPlaces) } as Expr;
}
