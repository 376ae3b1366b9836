import { MittagError, type Place } from "../index.js";

export const BAD_INPUT = 2;
export const NO_ANSWER = 3;
const INTERRUPTED = 130;

/** An error as plain data. */
export interface Failure extends Partial<Place> {
  readonly code: string;
  readonly message: string;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof MittagError) return { code: error.code, message: error.message, ...error.place };
  return {
    code: "internal",
    message: `an internal fault stopped the run (${String(error)}); please report it with the input`,
  };
}

export function exitStatusOf({ code }: Failure): number {
  return code === "syntax" || code === "input" ? BAD_INPUT : code === "aborted" ? INTERRUPTED : NO_ANSWER;
}
