import type { PdeMethod, PdeOutcome, Settings } from "../method.js";
import { timedRun } from "../run.js";
import { exactAt, type Report, spaceNorms, tabulate } from "../table.js";
import type { Task } from "../task.js";
import { gap } from "../values.js";

/** Runs a method, and gives its rows and, where `exact` applies, the norms of its error at the final time. */
export async function reportPde(task: Task, method: PdeMethod, settings: Settings): Promise<Report> {
  const outcome: PdeOutcome & { seconds: number } = await timedRun(task, method, settings);
  const table = await tabulate(task, outcome, (j, site) => outcome.errorsAt!(task.times[j]!, site));
  const end = task.pointAt(task.length);
  const norms = await spaceNorms(task, outcome, (site, k) => {
    const exact = exactAt(task, end, site)[k];
    return exact === undefined ? undefined : gap(outcome.valuesAt(task.length, site)[k]!, exact);
  });
  return { ...outcome, norms, rows: table.rows, warnings: [...(outcome.warnings ?? []), ...table.warnings] };
}
