import type { Norms, Result, Row } from "./result.js";

interface NumericResult extends Result {
  readonly method: string;
  /** The method's options, with the defaults filled in. */
  readonly options: Readonly<Record<string, number | string>>;
  readonly title: string | null;
  /** The problem as it was read, a statement a line. */
  readonly problem: readonly string[];
}

export interface SolveResult extends NumericResult {
  readonly command: "solve";
  readonly tol: number;
  readonly rows: readonly Row[];
  /** Of the error over the interval (for a PDE, over space at its end), where `exact` applies; the largest over the values of the parameters. */
  readonly norms?: Readonly<Record<string, Norms>>;
  /** What one method alone reports. With several values of the parameters it is the first's, and `runs` lists all. */
  readonly details: Readonly<Record<string, unknown>>;
}

/** The largest error, its L2 norm, and the error at the end of the interval. For a PDE all are over space at that end. */
export interface ErrorMeasures<T = number> {
  readonly max: T;
  readonly l2: T;
  readonly end: T;
}

export interface ConvergeRow {
  /** The parameters, and the option that is varied. */
  readonly at: Readonly<Record<string, number>>;
  readonly reference: "exact" | "auto" | "finest";
  readonly errors: Readonly<Record<string, ErrorMeasures>>;
  /** Observed since the row before; null in the first row, and where an error is lost in that of the reference. */
  readonly orders: Readonly<Record<string, ErrorMeasures<number | null>>>;
  readonly seconds: number;
}

export interface ConvergeResult extends NumericResult {
  readonly command: "converge";
  readonly vary: string;
  readonly rows: readonly ConvergeRow[];
}
