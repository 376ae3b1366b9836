export { check, type CheckOptions, type CheckResult, type ClaimResult } from "./analysis/check/check.js";
export { type EvalOptions, type EvalResult, evaluate } from "./analysis/eval/eval.js";
export { roots, type RootsOptions, type RootsResult } from "./analysis/roots/roots.js";
export { sign, type SignOptions, type SignResult } from "./analysis/sign/sign.js";
export {
  type Equilibrium,
  stability,
  type StabilityOptions,
  type StabilityResult,
} from "./analysis/stability/stability.js";
export { type MethodInfo, methods } from "./catalogue.js";
export { type ErrorCode, MittagError, type Place } from "./errors.js";
export { mittagLefflerReal as mittagLeffler } from "./numeric/mittag-leffler.js";
export { figures, fileName, type Format, FORMATS, render } from "./report/render.js";
export type { ComplexValue, Result, Row, SeriesResult, Value, Warning } from "./result/result.js";
export type { SeriesOptions } from "./series/options.js";
export { series } from "./series/series.js";
export { type ComparedSeries, type CompareOptions, compareSeries, type Horizon } from "./analysis/compare.js";
export { converge, type ConvergeOptions } from "./analysis/converge.js";
export type { ConvergeResult, ConvergeRow, SolveResult } from "./result/solve-result.js";
export type { SolveOptions } from "./solvers/options.js";
export type { Progress } from "./solvers/pace.js";
export { solve } from "./solvers/solve.js";
