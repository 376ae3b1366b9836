import { MittagError } from "../../errors.js";

/** A square matrix, row by row. A real one has no `im`. */
export interface DenseMatrix {
  readonly size: number;
  readonly re: Float64Array;
  readonly im: Float64Array | undefined;
}

export type Entry = number | { readonly re: number; readonly im: number };

export function zeros(size: number, isComplex: boolean): DenseMatrix {
  return { size, re: new Float64Array(size * size), im: isComplex ? new Float64Array(size * size) : undefined };
}

export function identity(size: number): DenseMatrix {
  const matrix = zeros(size, false);
  for (let i = 0; i < size; i++) matrix.re[i * size + i] = 1;
  return matrix;
}

/** Real unless some entry has an imaginary part. */
export function fromRows(rows: readonly (readonly Entry[])[]): DenseMatrix {
  const size = rows.length;
  if (size === 0) throw new MittagError("input", "the matrix is empty");
  const odd = rows.findIndex((row) => row.length !== size);
  if (odd >= 0) {
    const shape = `it has ${size} rows, and row ${odd + 1} has ${rows[odd]!.length} entries`;
    throw new MittagError("input", `the matrix must be square, but ${shape}`);
  }
  const entries = rows.flat();
  const re = new Float64Array(entries.map((entry) => (typeof entry === "number" ? entry : entry.re)));
  const im = new Float64Array(entries.map((entry) => (typeof entry === "number" ? 0 : entry.im)));
  const matrix = { size, re, im: im.some((x) => x !== 0) ? im : undefined };
  if (!isFinite(matrix)) throw new MittagError("input", "every entry of the matrix must be a finite number");
  return matrix;
}

export function toRows({ size, re, im }: DenseMatrix): Entry[][] {
  const entry = (k: number): Entry => (im ? { re: re[k]!, im: im[k]! } : re[k]!);
  return Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i * size + j)));
}

export function parts({ re, im }: DenseMatrix): Float64Array[] {
  return im ? [re, im] : [re];
}

export function isFinite(matrix: DenseMatrix): boolean {
  return parts(matrix).every((part) => !part.includes(NaN) && !part.includes(Infinity) && !part.includes(-Infinity));
}

/** Σ weight·matrix, as a new matrix. */
export function combine(...terms: (readonly [number, DenseMatrix])[]): DenseMatrix {
  const sum = zeros(
    terms[0]![1].size,
    terms.some(([, matrix]) => matrix.im),
  );
  for (const [weight, matrix] of terms) {
    for (const [index, part] of parts(matrix).entries()) {
      const target = parts(sum)[index]!;
      for (let k = 0; k < part.length; k++) target[k]! += weight * part[k]!;
    }
  }
  return sum;
}

/** The conjugate transpose. */
export function adjoint({ size, re, im }: DenseMatrix): DenseMatrix {
  const result = zeros(size, im !== undefined);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) result.re[j * size + i] = re[i * size + j]!;
    for (let j = 0; im && j < size; j++) result.im![j * size + i] = -im[i * size + j]!;
  }
  return result;
}

/** The Frobenius norm, safe from overflow and underflow of the squares. */
export function norm(matrix: DenseMatrix): number {
  let [unit, sum] = [Number.MIN_VALUE, 0];
  for (const part of parts(matrix)) {
    for (let k = 0; k < part.length; k++) {
      const size = Math.abs(part[k]!);
      if (size > unit) [unit, sum] = [size, sum * (unit / size) ** 2];
      sum += (size / unit) * (size / unit);
    }
  }
  return unit * Math.sqrt(sum);
}
