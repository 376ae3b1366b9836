import { attempt, MittagError } from "../errors.js";
import type { Expr } from "../expr/tree.js";
import { exactValue } from "../lower/exact.js";
import { realValue } from "../lower/grid.js";
import { toDouble } from "../lower/precision.js";
import type { QuadratureNode } from "../numeric/quadrature.js";
import type { Norms, Row, Value, Warning } from "../result/result.js";
import type { Outcome, PdeOutcome } from "./method.js";
import { exactSite, type Site } from "./sites.js";
import type { Task } from "./task.js";
import { gap } from "./values.js";

/** A value whose error is more than this fraction of the solution's size is not to be believed. */
const TRUSTED_ERROR = 0.1;

/** One task, solved and tabulated. */
export interface Report extends Pick<Outcome, "details" | "sections"> {
  readonly rows: Row[];
  readonly norms: readonly (Norms | undefined)[];
  readonly warnings: Warning[];
  readonly seconds: number;
}

/** The stated solution for each unknown, where it applies and has a value. */
export function exactAt(task: Task, time: Expr, site: Site = {}): (Value | undefined)[] {
  return task.problem.unknowns.map(({ name }) =>
    attempt(
      () => {
        const z = exactValue(task, name, new Map(), { space: exactSite(site), time });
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

/** The same over space, for a PDE. */
export async function spaceNorms(
  task: Task,
  outcome: PdeOutcome,
  errorAt: (site: Site, unknown: number) => number | undefined,
): Promise<(Norms | undefined)[]> {
  const norms: (Norms | undefined)[] = [];
  for (const k of task.problem.unknowns.keys()) {
    const samples = outcome.samples?.(k) ?? task.sites.map((site) => ({ site, weight: 1 / task.sites.length }));
    const numbered = samples.map(({ weight }, j) => ({ node: j + 1, weight }));
    const errorsAt = (node: number): (number | undefined)[] => [errorAt(samples[node - 1]!.site, k)];
    norms.push((await normsOf(task, numbered, errorsAt))[0]);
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

/** A row for each site and time. `estimateAt` takes the index of the time; `least` is what each unknown is known to reach. */
export async function tabulate(
  task: Task,
  outcome: Pick<PdeOutcome, "valuesAt"> & Pick<Outcome, "indicationAt">,
  estimateAt: (j: number, site: Site) => readonly (number | undefined)[],
  least: readonly number[] = [],
): Promise<{ rows: Row[]; warnings: Warning[] }> {
  const table = task.sites.flatMap((site) =>
    task.times.map((time, j) => ({ site, time, j, values: outcome.valuesAt(time, site), errors: estimateAt(j, site) })),
  );
  // The size that the true solution has at least.
  const sizes = task.problem.unknowns.map((_, k) =>
    table.reduce((most, { values, errors }) => Math.max(most, gap(values[k] ?? 0) - (errors[k] ?? 0)), least[k] ?? 0),
  );
  const rows: Row[] = [];
  const [doubtful, disagreeing]: [typeof table, typeof table] = [[], []];
  task.pace.stage = "tabulating";
  for (const entry of table) {
    const { site, time, j, values, errors } = entry;
    const exact = exactAt(task, task.points[j]!, site).map((value, k) => (values[k] === undefined ? undefined : value));
    if (!values.every((value, k) => value === undefined || Number.isFinite(gap(value) + errors[k]!)))
      throw new MittagError("singular", `the solution has no finite value at ${task.describe(time, site)}`);
    const misses = exact.map((value, k) => (value === undefined ? undefined : gap(values[k]!, value)));
    const isDoubtful = errors.some((error = 0, k) => error > Math.max(task.tol, TRUSTED_ERROR * sizes[k]!));
    if (isDoubtful) doubtful.push(entry);
    if (!outcome.indicationAt && misses.some((miss = 0, k) => time > 0 && miss > 20 * errors[k]!))
      disagreeing.push(entry);
    rows.push({
      at: { ...task.parameters, ...site, [task.variable]: realValue(task.points[j]!, task.variable) },
      values: byUnknown(task, values),
      errorEstimate: byUnknown(task, errors),
      ...(misses.some((miss) => miss !== undefined) && {
        exact: byUnknown(task, exact),
        error: byUnknown(task, misses),
      }),
      ...(isDoubtful && { outsideTrustRegion: true }),
    });
    if (task.pace.isDue()) await task.pace.pause(rows.length / table.length);
  }
  const warning = (code: string, entries: typeof table, reason: string): Warning[] =>
    entries.slice(0, 1).map(({ time, site }) => ({
      code,
      message: `In ${entries.length} of ${rows.length} rows, first at ${task.describe(time, site)}, ${reason}.`,
    }));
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
