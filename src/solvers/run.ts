import { attempt, hasCode, MittagError } from "../errors.js";
import { toText } from "../expr/text.js";
import type { Value, Warning } from "../result/result.js";
import { systemOf } from "./form/system.js";
import type { AnyMethod, Method, Outcome, Settings } from "./method.js";
import { exactErrors, normsOf, type Report, tabulate } from "./table.js";
import type { Task } from "./task.js";
import { gap, unknownsIn } from "./values.js";

const REFERENCE_TOLERANCE = 1e-12;

export async function reportOde(task: Task, method: Method, settings: Settings): Promise<Report> {
  const outcome = await runMethod(task, method, settings);
  const { errors, warnings } = await estimateErrors(task, method, settings, outcome);
  const initial = outcome.samples()[0]?.node === 0 ? outcome.valuesAt(0) : [];
  const table = await tabulate(
    task,
    outcome,
    (j) => errors[j]!,
    initial.map((value) => gap(value)),
  );
  const norms = await normsOf(task, outcome.samples(), (time) => exactErrors(task, outcome, time));
  return {
    ...outcome,
    norms,
    rows: table.rows,
    warnings: [...(outcome.warnings ?? []), ...warnings, ...table.warnings],
  };
}

/** Runs a method if it applies. */
export async function timedRun<Found>(
  task: Task,
  method: AnyMethod<Settings, Found>,
  settings: Settings,
): Promise<Found & { seconds: number }> {
  const objection = method.objection(task);
  if (objection) throw new MittagError("not-applicable", `${method.name} does not apply: ${objection}. Try auto`);
  const run = await method.load();
  const began = performance.now();
  task.pace.stage = method.name;
  const outcome = await run(task, settings);
  return { ...outcome, seconds: (performance.now() - began) / 1000 };
}

/** The same for an ODE, adding what is to be said of the problem itself. */
export async function runMethod(
  task: Task,
  method: Method,
  settings: Settings,
): Promise<Outcome & { seconds: number }> {
  const outcome = await timedRun(task, method, settings);
  const form = attempt(() => task.form, "not-applicable");
  const warnings: Warning[] = (form?.unusedConditions ?? []).map(({ relation }) => ({
    code: "unused-condition",
    message: `The condition ${toText(relation)} is not an initial value that the equations need; it is neither imposed nor checked.`,
  }));
  if (!form?.mayJump.length) return { ...outcome, warnings: [...warnings, ...(outcome.warnings ?? [])] };
  const system = systemOf(form.rows);
  const given = unknownsIn(task, system, system.shape.start);
  const after = unknownsIn(task, system, system.stateAt(0, system.shape.start) ?? system.shape.start);
  const jumping = form.mayJump.filter((k) => gap(after[k]!, given[k]) > 1e-14 * (1 + gap(given[k]!)));
  if (jumping.length > 0)
    warnings.push({
      code: "initial-jump",
      message: `The right side does not vanish at ${task.describe(0)}, as an ABC or CF derivative does, so no continuous solution exists. Shown is that of the integral equation, in which ${jumping.map((k) => task.problem.unknowns[k]!.name).join(", ")} jumps at once from the initial value.`,
    });
  return {
    ...outcome,
    valuesAt: (time) =>
      outcome.valuesAt(time).map((value, k) => (time === 0 && jumping.includes(k) ? given[k]! : value)),
    warnings: [...warnings, ...(outcome.warnings ?? [])],
  };
}

/** The solution by `auto` at these times, as accurately as it goes; undefined if it gives up on one that may exist. */
export async function referenceAt(task: Task, times: readonly number[]): Promise<Outcome | undefined> {
  const { adaptive } = await import("./auto.js");
  try {
    return (await adaptive(task, times, Math.min(task.tol, task.form.hasKernel ? 1e-10 : REFERENCE_TOLERANCE))).outcome;
  } catch (error) {
    if (hasCode(error, "not-converged", "limit")) return undefined;
    throw error;
  }
}

/** The distance from a reference, plus the reference's own error. An initial value that was given is not in doubt. */
export function distanceFrom(task: Task, reference: Outcome, values: readonly Value[], time: number): number[] {
  const [truth, errors] = [reference.valuesAt(time), reference.errorsAt?.(time)];
  return values.map((value, k) =>
    time === 0 && task.form.mayJump.includes(k) ? 0 : gap(value, truth[k]) + (errors?.[k] ?? 0),
  );
}

/** The estimated errors at the task's times. A scheme with a fixed resolution cannot know its own, so they are measured. */
async function estimateErrors(
  task: Task,
  method: Method,
  settings: Settings,
  outcome: Outcome,
): Promise<{ errors: (readonly number[])[]; warnings: Warning[] }> {
  if (outcome.errorsAt) return { errors: task.times.map((time) => outcome.errorsAt!(time)), warnings: [] };
  const warnings: Warning[] = [];
  let reference = await referenceAt(task, task.times);
  if (!reference) {
    reference = await runMethod(task, method, method.coarser!(settings));
    warnings.push({
      code: "rough-estimate",
      message: "The adaptive method has no answer here, so the error estimate is only the distance from a coarser run.",
    });
  }
  const measured = task.times.map((time) => distanceFrom(task, reference, outcome.valuesAt(time), time));
  if (!outcome.indicationAt) return { errors: measured, warnings };
  const errors = task.times.map((time) => outcome.indicationAt!(time));
  const [excess] = measured
    .flatMap((row, j) => row.flatMap((error, k) => (error > 2 * errors[j]![k]! + 1e-11 ? { error, j } : [])))
    .sort((a, b) => b.error - a.error);
  if (excess)
    warnings.push({
      code: "estimate-too-small",
      message: `The method's own estimate is no bound: at ${task.describe(task.times[excess.j]!)} the error is ${excess.error.toExponential(1)}.`,
    });
  return { errors, warnings };
}
