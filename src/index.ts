export { type MethodInfo, methods } from "./catalogue.js";
export { type ErrorCode, MittagError, type Place } from "./errors.js";
export { type Format, FORMATS, render } from "./report/render.js";
export type { ComplexValue, Result, Row, SeriesResult, Value, Warning } from "./result/result.js";
export type { SeriesOptions } from "./series/options.js";
export { series } from "./series/series.js";
