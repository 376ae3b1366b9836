import { symbol } from "../expr/tree.js";
import { inline } from "../result/document.js";
import { type Curve, type Figure, MAX_CURVES, valuesLabel } from "../result/figure.js";
import type { ConvergeResult } from "../result/solve-result.js";

/** The largest error against the option that is varied. A power law, or a geometric one in a degree, is then a line. */
export function convergeFigures({ rows, vary, method }: ConvergeResult): Figure[] {
  const othersOf = ({ at }: ConvergeResult["rows"][number]): Record<string, number> =>
    Object.fromEntries(Object.entries(at).filter(([name]) => name !== vary));
  const families = [...new Map(rows.map((row) => [JSON.stringify(othersOf(row)), othersOf(row)]))].slice(0, MAX_CURVES);
  if (rows.length < 2 || !rows.every(({ at }) => Number.isFinite(at[vary]))) return [];
  return Object.keys(rows[0]!.errors).map((name) => ({
    kind: "curves",
    name: `${name}-convergence`,
    caption: inline`The largest error of ${symbol(name)} by ${method}.`,
    x: {
      label: [vary],
      log: /^(steps|cells|threshold|regularization)$/.test(vary) && rows.every(({ at }) => at[vary]! > 0),
    },
    y: { label: ["max error"], log: true },
    curves: families.map(([key, others]): Curve => ({
      ...(families.length > 1 && { label: valuesLabel(others) }),
      style: "marked-line",
      points: rows
        .filter((row) => JSON.stringify(othersOf(row)) === key)
        .map(({ at, errors }) => (errors[name]!.max > 0 ? [at[vary]!, errors[name]!.max] : undefined)),
    })),
  }));
}
