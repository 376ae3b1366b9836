import { add, type Complex, div, exp, mul, ONE, scale, size, sub, ZERO } from "./complex.js";

/** A few rows of complex numbers, square or not. Large square matrices belong in `dense`. */
export type Matrix = readonly (readonly Complex[])[];

const TAYLOR_TERMS = 15;

export function tabulated(rows: number, columns: number, entry: (i: number, j: number) => Complex): Complex[][] {
  const matrix: Complex[][] = [];
  for (let i = 0; i < rows; i++) {
    const row: Complex[] = [];
    for (let j = 0; j < columns; j++) row.push(entry(i, j));
    matrix.push(row);
  }
  return matrix;
}

export function identity(n: number): Matrix {
  return tabulated(n, n, (i, j) => (i === j ? ONE : ZERO));
}

export function dot(row: readonly Complex[], vector: readonly Complex[]): Complex {
  let total = ZERO;
  for (let k = 0; k < vector.length; k++) total = add(total, mul(row[k]!, vector[k]!));
  return total;
}

export function apply(a: Matrix, vector: readonly Complex[]): Complex[] {
  return a.map((row) => dot(row, vector));
}

export function product(a: Matrix, b: Matrix): Complex[][] {
  return tabulated(a.length, b[0]?.length ?? 0, (i, j) => {
    let total = ZERO;
    for (let k = 0; k < b.length; k++) total = add(total, mul(a[i]![k]!, b[k]![j]!));
    return total;
  });
}

export function total(vector: readonly Complex[]): number {
  return vector.reduce((sum, entry) => sum + size(entry), 0);
}

export function norm(a: Matrix): number {
  return a.reduce((most, row) => Math.max(most, total(row)), 0);
}

/** A⁻¹B and det A, by Gauss–Jordan elimination with scaled pivoting. A singular A gives NaN. */
export function solve(a: Matrix, b: Matrix): { solution: Matrix; determinant: Complex } {
  const n = a.length;
  if (n === 1) return { solution: [b[0]!.map((entry) => div(entry, a[0]![0]!))], determinant: a[0]![0]! };
  const rows = a.map((row, i) => ({ entries: [...row, ...b[i]!], unit: total(row) }));
  let determinant = ONE;
  for (let k = 0; k < n; k++) {
    const merit = (i: number): number => size(rows[i]!.entries[k]!) / rows[i]!.unit;
    let best = k;
    for (let i = k + 1; i < n; i++) if (merit(i) > merit(best)) best = i;
    [rows[k], rows[best]] = [rows[best]!, rows[k]!];
    const lead = rows[k]!.entries;
    const pivot = lead[k]!;
    determinant = mul(determinant, best === k ? pivot : scale(pivot, -1));
    for (let j = k; j < lead.length; j++) lead[j] = div(lead[j]!, pivot);
    for (const { entries } of rows) {
      const factor = entries[k]!;
      if (entries !== lead) for (let j = k; j < lead.length; j++) entries[j] = sub(entries[j]!, mul(factor, lead[j]!));
    }
  }
  return { solution: rows.map(({ entries }) => entries.slice(n)), determinant };
}

export function solveVector(a: Matrix, vector: readonly Complex[]): Complex[] {
  const column = vector.map((entry) => [entry]);
  return solve(a, column).solution.map(([entry]) => entry!);
}

/** e^(Ax) by scaling, Taylor's series and squaring, which unlike eigenvectors is safe at equal eigenvalues. */
export function exponential(a: Matrix, x: number): Matrix {
  const n = a.length;
  if (n === 1) return [[exp(scale(a[0]![0]!, x))]];
  const squarings = Math.min(1100, Math.max(0, Math.ceil(Math.log2(2 * norm(a) * Math.abs(x)))));
  let power = identity(n);
  for (let k = TAYLOR_TERMS; k > 0; k--) {
    const [next, by] = [product(a, power), x / 2 ** squarings / k];
    power = tabulated(n, n, (i, j) => add(scale(next[i]![j]!, by), i === j ? ONE : ZERO));
  }
  for (let k = 0; k < squarings && norm(power) > 0; k++) power = product(power, power);
  return power;
}
