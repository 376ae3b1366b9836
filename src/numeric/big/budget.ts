import { MittagError } from "../../errors.js";

/** About three seconds, in units of one short multiplication. */
const BUDGET = 1e7;

/** Refuses work of so many big-float `operations`. It counts and never times, so every machine refuses the same. */
export function checkWork(operations: number, bits: number, what: string): void {
  if (!(operations * (1 + (bits / 512) ** 1.6) <= BUDGET)) {
    throw new MittagError("limit", `${what} would take too long; try a smaller argument or fewer digits`);
  }
}
