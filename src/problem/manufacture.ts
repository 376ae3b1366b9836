import { closedForm } from "../calculus/closed/closed-form.js";
import { linearPart } from "../calculus/linear-part.js";
import { MittagError, type Place } from "../errors.js";
import * as tree from "../expr/tree.js";
import type { Expr } from "../expr/tree.js";
import { contains, holdsUnknown } from "../expr/walk.js";
import type { Problem } from "./problem.js";
import { atSolution, settingOf } from "./setting.js";

/** Replaces each manufactured source by what makes the exact solution solve its equation. */
export function withManufacturedSources(problem: Problem, sources: readonly { name: string; place: Place }[]): Problem {
  for (const { name, place } of sources) {
    const isSource = (node: Expr): boolean => node.kind === "function" && node.name === name;
    const [holder, second] = problem.equations.filter((equation) => contains(equation, isSource));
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
    const derived = tree.distribute(
      tree.divide(tree.MINUS_ONE, parts.coefficient),
      atSolution(parts.rest, exactSolutions(problem, place)),
    );
    const { result: closed } = closedForm(settingOf(problem), derived);
    // A solver carries an operator along more cheaply than it sums a series at every step.
    const source = contains(closed, (node) => node.kind === "call" && node.name === "sum") ? derived : closed;
    const put = <T extends Expr>(expr: T): T => atSolution(expr, new Map([[name, source]])) as T;
    problem = {
      ...problem,
      equations: problem.equations.map(put),
      claims: problem.claims.map(put),
      expressions: problem.expressions.map(put),
    };
  }
  return problem;
}

function exactSolutions({ unknowns, exact }: Problem, place: Place): Map<string, Expr> {
  const lacking = unknowns.find(({ name }) => exact.get(name)?.when.length !== 0);
  if (lacking) throw new MittagError("input", `manufacture needs exact ${lacking.name} = ..., without when`, place);
  return new Map([...exact].map(([name, { value }]) => [name, value]));
}
