import { hasCode, MittagError } from "../../errors.js";
import type { Warning } from "../../result/result.js";
import type { ErrorsAt, PdeMethod, PdeOutcome, Settings } from "../method.js";
import { timedRun } from "../run.js";
import type { Site } from "../sites.js";
import { exactAt, type Report, spaceNorms, tabulate } from "../table.js";
import type { Task } from "../task.js";
import { gap } from "../values.js";
import type { Refined } from "./refine.js";

/** A reference is good enough when its own error is this share of the error that it measures. */
const SHARE = 0.03;
/** A run that misses by so many times the size of the solution is unstable. */
const UNSTABLE = 100;

/** Runs a method, and gives its rows and, where `exact` applies, the norms of its error at the final time. */
export async function reportPde(task: Task, method: PdeMethod, settings: Settings): Promise<Report> {
  const outcome = await timedRun(task, method, settings);
  const { errorsAt, warnings } = await estimateErrors(task, method, settings, outcome);
  const table = await tabulate(task, outcome, (j, site) => errorsAt(task.times[j]!, site));
  const norms = await spaceNorms(task, outcome, (site, k) => exactError(task, outcome, site, k));
  return {
    ...outcome,
    norms,
    rows: table.rows,
    warnings: [...(outcome.warnings ?? []), ...warnings, ...table.warnings],
  };
}

/** At the final time. */
export function exactError(task: Task, outcome: PdeOutcome, site: Site, unknown: number): number | undefined {
  if (task.problem.exact.size === 0) return undefined;
  const [exact, value] = [
    exactAt(task, task.pointAt(task.length), site)[unknown],
    outcome.valuesAt(task.length, site)[unknown],
  ];
  return exact === undefined || value === undefined ? undefined : gap(value, exact);
}

function distances(a: PdeOutcome, b: PdeOutcome, time: number, site: Site): number[] {
  const other = b.valuesAt(time, site);
  return a.valuesAt(time, site).map((value, k) => gap(value!, other[k]));
}

function largest({ sites, times }: Task, sizes: ErrorsAt): number {
  return sites.reduce(
    (most, site) => times.reduce((own, time) => Math.max(own, ...sizes(time, site).map((size = 0) => size)), most),
    0,
  );
}

/** The solution by `auto`, refined until it can measure this outcome; undefined if it gives up on one that may exist. */
export async function referenceFor(task: Task, outcome: PdeOutcome): Promise<Refined["outcome"] | undefined> {
  const { refined } = await import("./auto.js");
  const shareOf = ({ outcome: reference }: Refined): number =>
    largest(task, reference.errorsAt) / largest(task, (time, site) => distances(outcome, reference, time, site));
  try {
    let run = await refined(task, (own) => shareOf(own) <= SHARE || own.worst.error <= 1e-6, 1e-6);
    if (!(shareOf(run) <= SHARE) && run.worst.error <= 1e-6)
      run = await refined(task, (own) => shareOf(own) <= SHARE || own.worst.error <= 1e-10, 1e-10);
    return shareOf(run) <= 1 || run.worst.error <= 1e-6 ? run.outcome : undefined;
  } catch (error) {
    if (hasCode(error, "not-converged", "not-applicable", "limit")) return undefined;
    throw error;
  }
}

/** A scheme with a fixed resolution cannot know its own errors, so they are measured. */
async function estimateErrors(
  task: Task,
  method: PdeMethod,
  settings: Settings,
  outcome: PdeOutcome,
): Promise<{ errorsAt: ErrorsAt; warnings: Warning[] }> {
  if (outcome.errorsAt) return { errorsAt: outcome.errorsAt, warnings: [] };
  const { byExactRoute } = await import("./auto.js");
  const reference = (await byExactRoute(task)) ?? (await referenceFor(task, outcome));
  const sizeOf = (run: PdeOutcome): number =>
    largest(task, (time, site) => run.valuesAt(time, site).map((value = 0) => gap(value)));
  if (reference && sizeOf(outcome) > UNSTABLE * (1 + sizeOf(reference)))
    throw new MittagError(
      "not-converged",
      `${method.name} is unstable here: its values grow to ${sizeOf(outcome).toExponential(0)}; take more steps, or use l1 or auto`,
    );
  if (reference)
    return {
      errorsAt: (time, site) => {
        const own = reference.errorsAt!(time, site);
        return distances(outcome, reference, time, site).map((distance, k) => distance + own[k]!);
      },
      warnings: [],
    };
  const others: PdeOutcome[] = [];
  for (const halved of method.halved!(settings)) others.push(await timedRun(task, method, halved));
  const { nearbyDistances } = await import("./refine.js");
  const apart = others.map((other) => nearbyDistances(task, outcome, other));
  const message =
    "auto has no better answer here, so the error estimate is only three times the distance from runs of half the resolution.";
  return {
    errorsAt: (time, site) =>
      task.problem.unknowns.map((_, k) => apart.reduce((sum, at) => sum + 3 * at(time)(site)[k]!, 0)),
    warnings: [{ code: "rough-estimate", message }],
  };
}
