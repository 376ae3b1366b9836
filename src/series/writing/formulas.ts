import type { LinearForm } from "../../algebra/linear-form.js";
import type { Poly } from "../../algebra/poly.js";
import { present, type Presentation } from "../../algebra/present.js";
import type { Series } from "../../algebra/series.js";
import * as tree from "../../expr/tree.js";
import type { Expr } from "../../expr/tree.js";
import type { Workspace } from "../workspace.js";

/** (t − t₀)^exponent */
export function powerOfTime({ evolution }: Workspace, exponent: LinearForm): Expr {
  return tree.power(tree.subtract(tree.symbol(evolution.variable), evolution.origin), exponent.toExpr());
}

/** The series as a mathematician would write it, with each coefficient over its own power. */
export function presentSeries(workspace: Workspace, series: Series, nameRatio?: Presentation["nameRatio"]): Expr {
  const { ring } = workspace;
  const written = (coefficient: Poly, beside: Expr): Expr =>
    ring.kernel.withBudget(() => present(ring, coefficient, { beside, ...(nameRatio && { nameRatio }) }));
  return tree.sum(series.map(({ power, coefficient }) => written(coefficient, powerOfTime(workspace, power.exponent))));
}
