import { inverse } from "./dense/lu.js";
import { fromRows } from "./dense/matrix.js";

/** A matrix of any shape, row by row. */
export type Rows = readonly Float64Array[];

/** The row vector times the matrix. Six rows are added in each sweep, which more than halves the time. */
export function rowTimes(
  row: ArrayLike<number>,
  matrix: Rows,
  sum: Float64Array = new Float64Array(matrix[0]!.length),
): Float64Array {
  sum.fill(0);
  let i = 0;
  for (; i + 6 <= matrix.length; i += 6) {
    // prettier-ignore
    const a = matrix[i]!, b = matrix[i + 1]!, c = matrix[i + 2]!, d = matrix[i + 3]!, e = matrix[i + 4]!, f = matrix[i + 5]!,
      p = row[i]!, q = row[i + 1]!, r = row[i + 2]!, s = row[i + 3]!, t = row[i + 4]!, u = row[i + 5]!;
    for (let j = 0; j < sum.length; j++)
      sum[j]! += p * a[j]! + q * b[j]! + (r * c[j]! + s * d[j]!) + (t * e[j]! + u * f[j]!);
  }
  for (; i < matrix.length; i++) {
    const own = matrix[i]!;
    const weight = row[i]!;
    for (let j = 0; j < sum.length; j++) sum[j]! += weight * own[j]!;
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
