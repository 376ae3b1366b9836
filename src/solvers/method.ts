import { noSuchChoice, refuseStrayOptions } from "../choices.js";
import { MittagError } from "../errors.js";
import { realValue } from "../lower/grid.js";
import type { QuadratureNode } from "../numeric/quadrature.js";
import { readValue } from "../problem/overrides.js";
import type { Problem } from "../problem/problem.js";
import type { Section } from "../result/document.js";
import type { Value, Warning } from "../result/result.js";
import type { Task } from "./task.js";

/** What a method found. Every time is counted from the task's origin. */
export interface Outcome {
  /** The unknowns, in the problem's order, at one of the task's times or of `samples`. */
  valuesAt(time: number): readonly Value[];
  /** Their estimated errors. Without it, they are measured against `auto`. */
  errorsAt?(time: number): readonly number[];
  /** A published estimate, to be shown in place of that measurement, which then only checks it. */
  indicationAt?(time: number): readonly number[];
  /** The rule with which the norms of the error are taken. */
  samples(): readonly QuadratureNode[];
  readonly details?: Readonly<Record<string, unknown>>;
  readonly warnings?: readonly Warning[];
  readonly sections?: readonly Section[];
}

/** What a method derives once, from the problem as typed. */
export type Derived = Required<Pick<Outcome, "details" | "warnings" | "sections">>;

export interface Option<T> {
  readonly summary: string;
  readonly default: T;
  read(name: string, given: number | string): T;
}

export type Settings = Readonly<Record<string, number | string | undefined>>;
export type Run<S> = (task: Task, settings: S) => Promise<Outcome>;

export interface Method<S = Settings> {
  readonly name: string;
  readonly summary: string;
  readonly appliesTo: string;
  /** The order of convergence, in words. */
  readonly accuracy: string;
  readonly options: { readonly [Name in keyof S]: Option<S[Name]> };
  /** Why the method does not apply; undefined if it does. */
  objection(task: Task): string | undefined;
  /** The order of the error at the end of the interval, for a solution that starts like t^alpha. */
  order?(alpha: number, settings: S): number;
  /** About half the resolution: the error is judged from such a run where `auto` has no answer. */
  coarser?(settings: S): S;
  /** A closed form and its derivation, with the parameters symbolic. Such a method needs no values to give an answer. */
  derive?(problem: Problem): Promise<Derived>;
  /** The numerics are loaded when first used. */
  load(): Promise<Run<S>>;
}

/** Checks a method against the type of its own settings, and then hides that type. */
export function method<S>(definition: Method<S>): Method {
  return definition as unknown as Method;
}

export function numberOption<Default extends number | undefined>(
  summary: string,
  fallback: Default,
  [least, most]: readonly [number, number],
  kind: "whole number" | "number" = "whole number",
): Option<number | Default> {
  const read = (name: string, given: number | string): number => {
    const value = typeof given === "number" ? given : realValue(readValue(name, given), name);
    if (value >= least && value <= most && (kind === "number" || Number.isInteger(value))) return value;
    throw new MittagError("input", `${name} must be a ${kind} from ${least} to ${most}, not ${given}`);
  };
  return { summary, default: fallback, read };
}

/** The first choice is the default. */
export function choiceOption<Choice extends string>(choices: readonly Choice[]): Option<Choice> {
  const read = (name: string, given: number | string): Choice => {
    const choice = choices.find((other) => other === String(given).trim().toLowerCase());
    if (choice) return choice;
    throw noSuchChoice(name, String(given), choices);
  };
  return { summary: choices.join(", "), default: choices[0]!, read };
}

export function settingsOf({ name, options }: Method, given: Readonly<Record<string, number | string>> = {}): Settings {
  refuseStrayOptions(given, Object.keys(options), name);
  return Object.fromEntries(
    Object.entries(options).map(([key, option]) => [
      key,
      given[key] === undefined ? option.default : option.read(key, given[key]),
    ]),
  );
}
