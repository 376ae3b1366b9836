import { MittagError } from "../errors.js";

export function refuseStrayOptions(options: object, known: readonly string[]): void {
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray) throw new MittagError("input", `there is no option ${stray}; the options are ${known.join(", ")}`);
}

/** The row of this name; the first for "auto". */
export function rowNamed<Row extends { readonly name: string }>(
  rows: readonly Row[],
  what: string,
  name: string = "auto",
): Row {
  const wanted = String(name).trim().toLowerCase();
  const row = wanted === "auto" ? rows[0] : rows.find((other) => other.name === wanted);
  if (row) return row;
  throw new MittagError(
    "input",
    `there is no ${what} ${name}; choose from ${rows.map((other) => other.name).join(", ")}`,
  );
}
