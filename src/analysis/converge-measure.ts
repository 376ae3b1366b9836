import { MittagError } from "../errors.js";
import { cached } from "../lower/precision.js";
import { type Warning, warningsWhere } from "../result/result.js";
import type { ConvergeRow, ErrorMeasures } from "../result/solve-result.js";
import type { Method, Outcome, PdeMethod, PdeOutcome, Settings } from "../solvers/method.js";
import { exactError, referenceFor } from "../solvers/pde/run.js";
import { distanceFrom, referenceAt, runMethod, timedRun } from "../solvers/run.js";
import type { Site } from "../solvers/sites.js";
import { exactAt, exactErrors, normsOf, spaceNorms } from "../solvers/table.js";
import type { Task } from "../solvers/task.js";
import { gap } from "../solvers/values.js";

/** The reference of a PDE is refined at about this many of the nodes. */
const PROBES = 24;

/** The errors of a ladder of runs. */
export interface Measured {
  readonly reference: ConvergeRow["reference"];
  /** For each unknown, the error of the reference itself. */
  readonly noise: readonly number[];
  readonly runs: readonly { readonly errors: readonly ErrorMeasures[]; readonly seconds: number }[];
  readonly warnings: readonly Warning[];
}

function disagreement(applies: unknown): Warning[] {
  return warningsWhere([
    [
      applies,
      "exact-disagrees",
      "The stated exact solution is not the one that auto finds; it may not solve this problem.",
    ],
  ]);
}

function noValue(): never {
  throw new MittagError("singular", "the stated exact solution has no value at some point of the interval");
}

/** Over the interval. `auto` runs even beside an exact solution, since a scheme can step across a blow-up, and a stated solution can be wrong. */
export async function measureOde(task: Task, method: Method, ladder: readonly Settings[]): Promise<Measured> {
  const outcomes: (Outcome & { seconds: number })[] = [];
  for (const settings of ladder) outcomes.push(await runMethod(task, method, settings));
  const times = outcomes.flatMap((outcome) => outcome.samples()).map(({ node }) => node);
  const adaptive = await referenceAt(task, times);
  const exact = exactAt(task, task.pointAt(task.length));
  const reference = !exact.includes(undefined) ? "exact" : adaptive ? "auto" : "finest";
  const truth = adaptive ?? outcomes.at(-1)!;
  const [atEnd, doubts] = [truth.valuesAt(task.length), adaptive?.errorsAt!(task.length)];
  const noise = atEnd.map((value, k) =>
    reference === "auto"
      ? times.reduce((most, time) => Math.max(most, truth.errorsAt!(time)[k]!), 0)
      : 16 * Number.EPSILON * gap(value),
  );
  const runs = [];
  for (const outcome of outcomes) {
    const errorsAt = (time: number): (number | undefined)[] =>
      reference === "exact"
        ? exactErrors(task, outcome, time)
        : distanceFrom(task, { ...truth, errorsAt: () => [] }, outcome.valuesAt(time), time);
    const norms = await normsOf(task, outcome.samples(), errorsAt);
    const errors = norms.map((own, k) => ({ ...(own ?? noValue()), end: errorsAt(task.length)[k]! }));
    runs.push({ errors, seconds: outcome.seconds });
  }
  const isOff = doubts && exact.some((value, k) => value !== undefined && gap(value, atEnd[k]) > 20 * doubts[k]!);
  return { reference, noise, runs, warnings: [...outcomes[0]!.warnings!, ...disagreement(isOff)] };
}

/** Over space at the final time, on each run's own nodes. */
export async function measurePde(task: Task, method: PdeMethod, ladder: readonly Settings[]): Promise<Measured> {
  const outcomes: (PdeOutcome & { seconds: number })[] = [];
  for (const settings of ladder) outcomes.push(await timedRun(task, method, settings));
  const { length, problem } = task;
  const nodes = outcomes[0]!.samples?.(0).map(({ site }) => site) ?? task.sites;
  const sites = nodes.filter((_, j) => j % Math.ceil(nodes.length / PROBES) === 0);
  const adaptive = await referenceFor(task.atEnd(sites), outcomes.at(-1)!);
  const isExact = problem.unknowns.every((_, k) => exactError(task, outcomes[0]!, sites.at(-1)!, k) !== undefined);
  const reference = isExact ? "exact" : adaptive ? "auto" : "finest";
  const truth = adaptive ?? outcomes.at(-1)!;
  const truthAt = cached((site: Site) => truth.valuesAt(length, site));
  const largest = (of: (site: Site, k: number) => number | undefined): number[] =>
    problem.unknowns.map((_, k) => Math.max(...sites.map((site) => of(site, k) ?? 0)));
  const doubts = largest((site, k) => adaptive?.errorsAt(length, site)[k]);
  const noise = reference === "auto" ? doubts : largest((site, k) => 64 * Number.EPSILON * gap(truthAt(site)[k] ?? 0));
  const runs = [];
  for (const outcome of outcomes) {
    const norms = await spaceNorms(task, outcome, (site, k) =>
      isExact ? exactError(task, outcome, site, k) : gap(outcome.valuesAt(length, site)[k] ?? 0, truthAt(site)[k]),
    );
    runs.push({ errors: norms.map((own) => ({ ...(own ?? noValue()), end: own!.max })), seconds: outcome.seconds });
  }
  const isOff =
    adaptive && largest((site, k) => exactError(task, adaptive, site, k)).some((miss, k) => miss > 20 * doubts[k]!);
  return { reference, noise, runs, warnings: [...(outcomes[0]!.warnings ?? []), ...disagreement(isOff)] };
}
