import { MittagError } from "../errors.js";
import { maxNorm } from "../numeric/newton.js";
import { prose } from "../result/document.js";
import type { Warning } from "../result/result.js";
import { breakpoints } from "./form/breakpoints.js";
import { integralForm } from "./form/integral-form.js";
import { type Row, withOrdersUpToOne } from "./form/rows.js";
import { type System, systemOf } from "./form/system.js";
import type { Outcome } from "./method.js";
import { marginOf, type Pass, type PassResult } from "./pass.js";
import { collocationPass } from "./projection/adaptive.js";
import type { Task } from "./task.js";
import { radauPass } from "./time/radau.js";
import { cellSamples, gap, unknownsIn } from "./values.js";

/** Below this working tolerance the error test sees only round-off. */
const TIGHTEST = 1e-12;
const LOOSEST = 1e-6;
const RATIO = 30;
/** A result with a larger relative error than both this and the tolerance is no answer. */
const USELESS = 1e-3;

export async function auto(task: Task): Promise<Outcome> {
  const { outcome, worst } = await adaptive(task, task.times, task.tol);
  if (worst.error <= task.tol) return outcome;
  const size = `${worst.error.toExponential(1)} at ${task.describe(worst.time)}`;
  if (!(worst.error <= USELESS))
    throw new MittagError(
      "not-converged",
      `the solution did not converge: the two most accurate runs differ by ${size}. The problem is chaotic, unstable or singular; shorten the domain`,
    );
  const warning: Warning = {
    code: "tolerance-not-met",
    message: `The tolerance ${task.tol} is out of reach in doubles: the estimated error is ${size}.`,
  };
  return { ...outcome, warnings: worst.error > 10 * task.tol ? [warning] : [] };
}

/** Tightens the working tolerance until two passes agree to `tol`, or it can go no lower. */
export async function adaptive(
  task: Task,
  wanted: readonly number[],
  tol: number,
): Promise<{ outcome: Outcome; worst: { time: number; error: number } }> {
  const { length, pace } = task;
  const form = integralForm(task.problem, "chained");
  const system = systemOf(form.hasKernel ? form.rows : withOrdersUpToOne(form.rows));
  const start = initialState(task, form.rows, system);
  if (!start && wanted.includes(0))
    throw new MittagError(
      "singular",
      `no finite value was found at ${task.describe(0)}; if the equation is singular there, list only later times under at`,
    );
  const samples = cellSamples(length, 4, 8).slice(start ? 0 : 1);
  const near = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-14 * b;
  const inner = breakpoints(form.rows, length).map((edge) => wanted.find((time) => near(time, edge)) ?? edge);
  const edges = [0, ...inner, length];
  // The edges are compared too: a pole that both sides hide from each other shows there.
  const times = [...new Set([...wanted, ...samples.map(({ node }) => node), ...edges])].sort((a, b) => a - b).slice(1);
  const finest = times.reduce(
    (least, time) => Math.min(least, time - edges.findLast((edge) => edge < time)!),
    length / 1000,
  );
  const run = async (eta: number, floor: number, isCheck: boolean): Promise<PassResult> => {
    // Rounding errors may agree by chance, so a check is given a larger one for the problem to amplify.
    const own = isCheck ? system.disturbed(16 * Number.EPSILON) : system;
    const pass: Pass = { task, system: own, eta, isCheck, edges, times, finest, floor };
    pace.stage = `solving to ${eta.toExponential(0)}`;
    const { states, steps } = await (form.hasKernel ? collocationPass : radauPass)(pass);
    return { steps, states: states.map((y, j) => (edges.includes(times[j]!) ? atEdge(pass, times[j]!, y) : y)) };
  };

  for (let eta = Math.min(LOOSEST, Math.max(TIGHTEST, tol)), floor = 1; ; eta = Math.max(TIGHTEST, eta / RATIO)) {
    const coarse = await run(RATIO * eta, floor, true);
    const size = maxNorm([system.shape.start, ...coarse.states].map(maxNorm));
    // A small solution is followed to a relative error, unless it may be nothing but round-off.
    floor = size > 1e-14 ? Math.min(1, size) : 1;
    const fine = await run(eta, floor, false);
    const errors = errorsOf(task, system, coarse, fine, eta * floor);
    const worst = { time: 0, error: 0 };
    fine.states.forEach((y, j) => {
      const error = maxNorm(unknownsIn(task, system, y).map((value, k) => errors[j]![k]! / (1 + gap(value))));
      if (!(error <= worst.error)) Object.assign(worst, { time: times[j], error });
    });
    if (worst.error > tol && eta > TIGHTEST) continue;
    const index = new Map(times.map((time, j) => [time, j]));
    const how = form.hasKernel
      ? "Gauss collocation on cells of adaptive width"
      : "Radau IIA steps of adaptive length, with each kernel replaced by a sum of exponentials";
    const account = prose`The equations were written as integral equations and solved by ${how}. Each error estimate is
      twice the distance from a coarser run, plus an allowance for round-off.`;
    const outcome: Outcome = {
      valuesAt: (time) => unknownsIn(task, system, time === 0 ? start! : fine.states[index.get(time)!]!),
      errorsAt: (time) =>
        time === 0
          ? unknownsIn(task, system, start!).map((value) => Number.EPSILON * gap(value))
          : errors[index.get(time)!]!,
      samples: () => samples,
      details: { steps: fine.steps },
      sections: [{ kind: "method", title: "The computation", blocks: [account] }],
    };
    return { outcome, worst };
  }
}

/** The state at the origin; undefined if G is singular there, or if some integral does not tend to 0. */
function initialState(task: Task, rows: readonly Row[], system: System): Float64Array | undefined {
  const start = system.stateAt(0, system.shape.start);
  const integrals = (time: number): number[] => {
    const values = system.evaluate(time, start ?? system.shape.start, 0, time);
    return system.terms.map(({ order }, k) => Math.abs(values[system.size + k]!) * time ** order);
  };
  const [near, nearer] = [integrals(1e-50), integrals(1e-100)];
  const lasting = system.terms.filter((_, k) => nearer[k]! > 0.999 * near[k]!);
  if (lasting.length === 0) return start;
  if (!lasting.some(({ row }) => rows[Math.floor(row / system.shape.compiled.width)]?.isImposed))
    return task.problem.unknowns.every((_, k) => rows[k]!.isImposed) ? start : undefined;
  throw new MittagError(
    "singular",
    `the equation is so singular at ${task.describe(0)} that no solution takes the initial values`,
  );
}

/** The distance between the passes. It may vanish by chance, so a small share of the working tolerance is added. */
function errorsOf(task: Task, system: System, coarse: PassResult, fine: PassResult, tolerance: number): number[][] {
  return fine.states.map((y, j) => {
    const other = unknownsIn(task, system, coarse.states[j]!);
    return unknownsIn(task, system, y).map(
      (value, k) => 2 * gap(value, other[k]) + tolerance / 10 + 64 * Number.EPSILON * gap(value),
    );
  });
}

/** The state at a breakpoint itself, from its limit on the left: the integrals are continuous, but G may jump. */
function atEdge(pass: Pass, time: number, left: Float64Array): Float64Array {
  const { system } = pass;
  const integrals = system.evaluate(time * (1 - marginOf(pass)), left).slice(0, system.size);
  const values = system.evaluate(time, left);
  if (integrals.every((before, i) => Math.abs(values[i]! - before) <= pass.eta * Math.abs(before))) return left;
  const y = system.stateAt(time, left, integrals);
  if (y) return y;
  throw new MittagError("singular", `the solution has no value at ${pass.task.describe(time)}`);
}
