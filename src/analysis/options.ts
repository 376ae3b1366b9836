import { noSuchChoice } from "../choices.js";

/** The row of this name; the first for "auto". */
export function rowNamed<Row extends { readonly name: string }>(
  rows: readonly Row[],
  what: string,
  name: string = "auto",
): Row {
  const wanted = String(name).trim().toLowerCase();
  const row = wanted === "auto" ? rows[0] : rows.find((other) => other.name === wanted);
  if (row) return row;
  throw noSuchChoice(
    what,
    name,
    rows.map((other) => other.name),
  );
}
