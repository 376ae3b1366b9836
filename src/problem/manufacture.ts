import { differentiate } from "../calculus/differentiate.js";
import { linearPart } from "../calculus/linear-part.js";
import { MittagError, type Place } from "../errors.js";
import * as tree from "../expr/tree.js";
import type { Expr, RelationNode } from "../expr/tree.js";
import { contains, holdsUnknown, isUnknown, rewrite, substitute } from "../expr/walk.js";
import type { Problem } from "./problem.js";

/** Replaces each manufactured source by what makes the exact solution solve its equation. */
export function withManufacturedSources(problem: Problem, sources: readonly { name: string; place: Place }[]): Problem {
  const equations = [...problem.equations];
  for (const { name, place } of sources) {
    const isSource = (node: Expr): boolean => node.kind === "function" && node.name === name;
    const [holder, second] = equations.filter((equation) => contains(equation, isSource));
    const isPlain = (node: Expr): boolean =>
      isSource(node) &&
      !(node as tree.FunctionNode).orders.some(Boolean) &&
      tree.atOwnVariables(node as tree.FunctionNode);
    const parts = holder && !second ? linearPart(tree.subtract(...holder.args), isPlain) : undefined;
    if (!holder || !parts || holdsUnknown(parts.coefficient) || contains(parts.rest, isSource))
      throw new MittagError(
        "input",
        `to be manufactured, ${name} must be a source term of exactly one equation`,
        place,
      );
    const source = tree.distribute(
      tree.divide(tree.MINUS_ONE, parts.coefficient),
      atExactSolution(problem, parts.rest, place),
    );
    equations[equations.indexOf(holder)] = rewrite(holder, (node) =>
      isSource(node) ? source : undefined,
    ) as RelationNode;
  }
  return { ...problem, equations };
}

function atExactSolution(problem: Problem, expr: Expr, place: Place): Expr {
  return rewrite(expr, (node) => {
    if (!isUnknown(node)) return undefined;
    const exact = problem.exact.get(node.name);
    if (!exact || exact.when.length > 0)
      throw new MittagError("input", `manufacture needs exact ${node.name} = ..., without when`, place);
    const slope = tree.differentiatedIn(node).reduce((slope: Expr, name) => differentiate(slope, name), exact.value);
    return tree.atOwnVariables(node)
      ? slope
      : substitute(slope, new Map(node.variables.map((name, j) => [name, node.args[j]!])));
  });
}
