import { attempt, MittagError } from "../errors.js";
import type { Expr } from "../expr/tree.js";
import { exactValue } from "../lower/exact.js";
import { realValue } from "../lower/grid.js";
import { toDouble } from "../lower/precision.js";
import type { QuadratureNode } from "../numeric/quadrature.js";
import type { Norms, Row, Value, Warning } from "../result/result.js";
import type { Outcome } from "./method.js";
import type { Task } from "./task.js";
import { gap } from "./values.js";

/** A value whose error is more than this fraction of the solution's size is not to be believed. */
const TRUSTED_ERROR = 0.1;

/** The stated solution for each unknown, where it applies and has a value. */
export function exactAt(task: Task, time: Expr): (Value | undefined)[] {
  return task.problem.unknowns.map(({ name }) =>
    attempt(
      () => {
        const z = exactValue(task, name, new Map(), { space: new Map(), time });
        return z && (z.isReal() ? toDouble(z.re) : { re: toDouble(z.re), im: toDouble(z.im) });
      },
      "singular",
      "limit",
      "not-applicable",
    ),
  );
}

/** For each unknown, the norms of its error; undefined if that is missing at a sample that has weight. */
export async function normsOf(
  task: Task,
  samples: readonly QuadratureNode[],
  errorsAt: (time: number) => readonly (number | undefined)[],
): Promise<(Norms | undefined)[]> {
  let norms: (Norms | undefined)[] = task.problem.unknowns.map(() => ({ max: 0, l2: 0 }));
  task.pace.stage = "measuring the error";
  for (const [j, { node, weight }] of samples.entries()) {
    if (!norms.some(Boolean)) break;
    norms = errorsAt(node).map((error, k) => {
      const own = norms[k];
      if (!own || error === undefined) return node === 0 ? own : undefined;
      return { max: Math.max(own.max, error), l2: Math.hypot(own.l2, error * Math.sqrt(weight)) };
    });
    if (task.pace.isDue()) await task.pace.pause(j / samples.length);
  }
  return norms;
}

export function exactErrors(task: Task, outcome: Outcome, time: number): (number | undefined)[] {
  const exact = exactAt(task, task.pointAt(time));
  const values = exact.some((value) => value !== undefined) ? outcome.valuesAt(time) : [];
  return exact.map((value, k) => (value === undefined ? undefined : gap(values[k]!, value)));
}

/** The entries that are present, under the names of the unknowns. */
export function byUnknown<T>({ problem }: Task, entries: readonly (T | undefined)[]): Record<string, T> {
  return Object.fromEntries(
    problem.unknowns.flatMap(({ name }, k) => (entries[k] === undefined ? [] : [[name, entries[k]] as const])),
  );
}

export async function tabulate(
  task: Task,
  outcome: Outcome,
  estimates: readonly (readonly number[])[],
): Promise<{ rows: Row[]; warnings: Warning[] }> {
  const table = task.times.map((time) => outcome.valuesAt(time));
  // The size that the true solution has at least.
  const initial = outcome.samples()[0]?.node === 0 ? outcome.valuesAt(0) : [];
  const sizes = task.problem.unknowns.map((_, k) =>
    table.reduce((most, values, j) => Math.max(most, gap(values[k]!) - estimates[j]![k]!), gap(initial[k] ?? 0)),
  );
  const rows: Row[] = [];
  const [doubtful, disagreeing]: [number[], number[]] = [[], []];
  task.pace.stage = "tabulating";
  for (const [j, values] of table.entries()) {
    const [time, errors, exact] = [task.times[j]!, estimates[j]!, exactAt(task, task.points[j]!)];
    if (!values.every((value, k) => Number.isFinite(gap(value) + errors[k]!)))
      throw new MittagError("singular", `the solution has no finite value at ${task.describe(time)}`);
    const misses = exact.map((value, k) => (value === undefined ? undefined : gap(values[k]!, value)));
    const isDoubtful = errors.some((error, k) => error > Math.max(task.tol, TRUSTED_ERROR * sizes[k]!));
    if (isDoubtful) doubtful.push(time);
    if (!outcome.indicationAt && misses.some((miss = 0, k) => time > 0 && miss > 20 * errors[k]!))
      disagreeing.push(time);
    rows.push({
      at: { ...task.parameters, [task.variable]: realValue(task.points[j]!, task.variable) },
      values: byUnknown(task, values),
      errorEstimate: byUnknown(task, errors),
      ...(misses.some((miss) => miss !== undefined) && {
        exact: byUnknown(task, exact),
        error: byUnknown(task, misses),
      }),
      ...(isDoubtful && { outsideTrustRegion: true }),
    });
    if (task.pace.isDue()) await task.pace.pause(j / table.length);
  }
  const warning = (code: string, times: number[], reason: string): Warning[] =>
    times.length === 0
      ? []
      : [
          {
            code,
            message: `In ${times.length} of ${rows.length} rows, first at ${task.describe(times[0]!)}, ${reason}.`,
          },
        ];
  const warnings = [
    ...warning(
      "outside-trust-region",
      doubtful,
      "the error passes a tenth of the solution's size; refine, or use auto",
    ),
    ...warning(
      "exact-disagrees",
      disagreeing,
      "the stated exact solution is much further away than the error estimate allows; it may not solve this problem",
    ),
  ];
  return { rows, warnings };
}
