import { NO_ANSWER } from "../failure.js";
import type { Finished } from "./entry.js";
import type { Plan } from "./plan.js";

const SHOWN_FAILURES = 5;

export interface Summary {
  readonly log: string;
  /** Of this shard. */
  readonly runs: number;
  /** Those that were in the log already. */
  readonly resumed: number;
  readonly answered: number;
  readonly withWarnings: number;
  readonly refuted: number;
  readonly failed: number;
}

export function summaryOf(log: string, finished: readonly Finished[], resumed: number): Summary {
  const answers = finished.filter(({ failure }) => failure === undefined);
  return {
    log,
    runs: finished.length,
    resumed,
    answered: answers.length,
    withWarnings: answers.filter(({ hasWarnings }) => hasWarnings).length,
    refuted: answers.filter(({ exit }) => exit !== 0).length,
    failed: finished.length - answers.length,
  };
}

export function sweepStatus({ failed, refuted }: Summary): number {
  return failed > 0 ? NO_ANSWER : Math.min(refuted, 1);
}

export function summaryText(summary: Summary, finished: readonly Finished[], plan: Plan): string {
  const { log, runs, resumed, answered, withWarnings, refuted, failed } = summary;
  const ifAny = (count: number, words: string): string => (count > 0 ? `, ${count} ${words}` : "");
  const failures = finished
    .filter(({ failure }) => failure !== undefined)
    .slice(0, SHOWN_FAILURES)
    .map(({ run, failure }) => {
      const point = plan.pointOf(run);
      const values = [point.set, point.with, point.flags].flatMap((part) => Object.entries(part));
      return `  run ${run} (${values.map((pair) => pair.join(" = ")).join(", ")}): ${failure}\n`;
    });
  return [
    `${runs} ${runs === 1 ? "run" : "runs"} in ${log}${ifAny(resumed, "of them from before")}: ${answered} answered`,
    `${ifAny(withWarnings, "with warnings")}${ifAny(refuted, "with a refuted claim")}${ifAny(failed, "failed")}\n`,
    ...failures,
    failed > SHOWN_FAILURES ? `  and ${failed - SHOWN_FAILURES} more\n` : "",
  ].join("");
}
