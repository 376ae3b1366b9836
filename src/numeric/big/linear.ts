import { BigComplex } from "./complex.js";

/**
 * Solves the square system with the rows [A | b] by Gauss–Jordan elimination; an unknown without a pivot is set to 0.
 * An entry that cancels to half the precision counts as 0, whatever the scale of its row and column.
 */
export function solveLinear(
  system: readonly (readonly BigComplex[])[],
  bits: number,
): { solution: BigComplex[]; rank: number } {
  let rows = [...system];
  const pivotColumns: number[] = [];
  for (let column = 0; column < rows.length; column++) {
    const rank = pivotColumns.length;
    let best = rank;
    for (let i = rank + 1; i < rows.length; i++)
      if (rows[i]![column]!.magnitude() > rows[best]![column]!.magnitude()) best = i;
    const lead = rows[best]![column]!;
    if (lead.isZero()) continue;
    const pivot = rows[best]!.map((entry, j) => (j === column ? BigComplex.ONE : entry.div(lead, bits)));
    rows[best] = rows[rank]!;
    const reduced = (row: readonly BigComplex[]): BigComplex[] =>
      row.map((entry, j) => {
        const rest = entry.sub(row[column]!.mul(pivot[j]!, bits), bits);
        return rest.magnitude() < entry.magnitude() - bits / 2 ? BigComplex.ZERO : rest;
      });
    rows = rows.map((row, i) => (i === rank ? pivot : row[column]!.isZero() ? row : reduced(row)));
    pivotColumns.push(column);
  }
  const solution = rows.map((_, column) => rows[pivotColumns.indexOf(column)]?.at(-1) ?? BigComplex.ZERO);
  return { solution, rank: pivotColumns.length };
}
