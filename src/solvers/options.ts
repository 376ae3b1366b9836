import type { Overrides } from "../problem/overrides.js";
import { numberOption } from "./method.js";
import type { Watch } from "./pace.js";

export interface SolveOptions extends Overrides, Watch {
  /** Default: "auto". */
  readonly method?: string;
  /** What `auto` keeps the error below, times 1 + |value|, and where `fixed-point` stops. Default: 1e-10. */
  readonly tol?: number | string;
  /** Options of the method, such as { steps: 200 }. */
  readonly with?: Readonly<Record<string, number | string>>;
}

export const SOLVE_OPTIONS: readonly string[] = ["method", "tol", "with", "set", "at", "signal", "onProgress"];

export function readTolerance(given: number | string | undefined, fallback: number = 1e-10): number {
  return numberOption("", fallback, [1e-16, 0.1], "number").read("tol", given ?? fallback);
}
