import { inverse } from "./dense/lu.js";
import { fromRows } from "./dense/matrix.js";

/** A matrix of any shape, row by row. */
export type Rows = readonly Float64Array[];

/** The row vector times the matrix. A row of the matrix that gets the weight 0 need not be finite. */
export function rowTimes(row: ArrayLike<number>, matrix: Rows): Float64Array {
  const sum = new Float64Array(matrix[0]!.length);
  for (let i = 0; i < matrix.length; i++) {
    const [weight, own] = [row[i]!, matrix[i]!];
    if (weight !== 0) for (let j = 0; j < sum.length; j++) sum[j]! += weight * own[j]!;
  }
  return sum;
}

export function matrixTimes(a: Rows, b: Rows): Float64Array[] {
  return a.map((row) => rowTimes(row, b));
}

export function transposed(matrix: Rows): Float64Array[] {
  return Array.from(matrix[0]!, (_, j) => Float64Array.from(matrix, (row) => row[j]!));
}

export function innerProduct(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i]! * b[i]!;
  return sum;
}

export function inverted(matrix: Rows): Float64Array[] {
  const { re, size } = inverse(fromRows(matrix.map((row) => [...row])));
  return matrix.map((_, k) => re.subarray(k * size, (k + 1) * size));
}
