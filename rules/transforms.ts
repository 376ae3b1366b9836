/** s^s · v^v, where s is the transform variable and v the second variable of the two-variable transforms. */
export interface PowerOfVariables {
  readonly s: number;
  readonly v: number;
}

/** T[f] = p · L[f](q), with L the Laplace transform. */
export interface TransformRow {
  readonly name: string;
  /** Its function in the problem language; the inverse has `inv` in front. */
  readonly call: string;
  readonly title: string;
  readonly latex: string;
  readonly p: PowerOfVariables;
  readonly q: PowerOfVariables;
}

function row(name: string, title: string, latex: string, p: [number, number], q: [number, number]): TransformRow {
  return { name, call: name.replace("laplace-", ""), title, latex, p: { s: p[0], v: p[1] }, q: { s: q[0], v: q[1] } };
}

export const TRANSFORMS: readonly TransformRow[] = [
  row("laplace", "Laplace", "\\mathcal{L}", [0, 0], [1, 0]),
  row("mohand", "Mohand", "\\mathcal{M}", [2, 0], [1, 0]),
  row("aboodh", "Aboodh", "\\mathcal{A}", [-1, 0], [1, 0]),
  row("laplace-carson", "Laplace–Carson", "\\mathcal{C}", [1, 0], [1, 0]),
  row("elzaki", "Elzaki", "\\mathcal{E}", [1, 0], [-1, 0]),
  row("sumudu", "Sumudu", "\\mathcal{S}", [-1, 0], [-1, 0]),
  row("kamal", "Kamal", "\\mathcal{K}", [0, 0], [-1, 0]),
  row("sawi", "Sawi", "\\mathcal{W}", [-2, 0], [-1, 0]),
  row("shehu", "Shehu", "\\mathcal{H}", [0, 0], [1, -1]),
  row("natural", "natural", "\\mathcal{N}", [0, -1], [1, -1]),
];
