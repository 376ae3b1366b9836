import { Matrix, QrDecomposition } from "ml-matrix";
import { MittagError } from "../errors.js";

const MAX_ITERATIONS = 400;
const STEP_TOLERANCE = 1e-10;
const GAIN_TOLERANCE = 1e-12;
const MAX_DAMPING = 1e12;

export interface Minimum {
  readonly point: readonly number[];
  /** The sum of the squared residuals there. */
  readonly cost: number;
  readonly converged: boolean;
}

export function sumOfSquares(values: Float64Array): number {
  let total = 0;
  for (const value of values) total += value * value;
  return total;
}

/** Levenberg–Marquardt, with central differences for the Jacobian. Its tests are relative, so a tiny cost is no obstacle. */
export function leastSquares(residuals: (point: readonly number[]) => Float64Array, start: readonly number[]): Minimum {
  let point = start;
  let current = residuals(point);
  let cost = sumOfSquares(current);
  if (!Number.isFinite(cost))
    throw new MittagError("not-converged", "the residual is not finite at the starting values");
  let damping = 1e-3;
  for (let iteration = 0; iteration < MAX_ITERATIONS && point.length > 0 && cost > 0; iteration++) {
    const columns = point.map((value, j) => {
      const h = 1e-5 * Math.max(1, Math.abs(value));
      const behind = residuals(point.with(j, value - h));
      return residuals(point.with(j, value + h)).map((ahead, i) => (ahead - behind[i]!) / (2 * h));
    });
    for (let accepted = false; !accepted;) {
      const step = dampedStep(columns, current, damping);
      const next = point.map((value, j) => value + step[j]!);
      const trial = residuals(next);
      const gain = cost - sumOfSquares(trial);
      accepted = gain > 0;
      const isSmall = Math.hypot(...step) <= STEP_TOLERANCE * (1 + Math.hypot(...point));
      if (accepted) [point, current, cost] = [next, trial, sumOfSquares(trial)];
      if (accepted ? damping < 1 && (isSmall || gain <= GAIN_TOLERANCE * cost) : isSmall || damping > MAX_DAMPING)
        return { point, cost, converged: true };
      damping = accepted ? Math.max(damping / 10, 1e-24) : damping * 4;
    }
  }
  return { point, cost, converged: point.length === 0 || cost === 0 };
}

/** Minimises |J δ + r|² + damping · |diag(column norms) δ|² by QR, which does not square the condition number. */
function dampedStep(columns: readonly Float64Array[], residual: Float64Array, damping: number): number[] {
  const system = new Matrix(residual.length + columns.length, columns.length);
  const scales = columns.map((column) => Math.sqrt(sumOfSquares(column)) || 1);
  columns.forEach((column, j) => {
    column.forEach((entry, i) => system.set(i, j, entry / scales[j]!));
    system.set(residual.length + j, j, Math.sqrt(damping));
  });
  const right = Matrix.columnVector([...residual, ...columns.map(() => 0)]);
  return new QrDecomposition(system)
    .solve(right)
    .getColumn(0)
    .map((entry, j) => -entry / scales[j]!);
}
