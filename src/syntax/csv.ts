import { MittagError, type Place } from "../errors.js";
import { decodeText } from "./decode.js";

export interface Cell {
  /** Without its quotes and outer spaces. */
  readonly text: string;
  readonly place: Place;
}

/** A table of numbers. A cell is checked only when it is read, so a column that is not used may hold anything. */
export interface Csv {
  /** The lines above the first that holds a number: titles, then the names of the columns. */
  readonly headings: readonly (readonly Cell[])[];
  /** The other lines that are not blank, all of one length. */
  readonly rows: readonly (readonly Cell[])[];
  real(cell: Cell): number;
  /** Also reads 1+2i, -1.5j and (1+2j). */
  complex(cell: Cell): { re: number; im: number };
}

const DIGITS = String.raw`(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?`;
const NUMBER = new RegExp(`^(?:([+-]? ?${DIGITS})(?= ?[+-]|$))?(?: ?([+-]? ?(?:${DIGITS})?) ?\\*?[ij])?$`, "i");
/** 1,234 or 1.234, whose mark may separate thousands. */
const GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/**
 * Reads CSV as people and spreadsheets save it: in any encoding that `decodeText` knows; with commas, semicolons, tabs
 * or bars; with quotes, blank lines, # comments, and decimal points or commas.
 */
export function readCsv(input: string | Uint8Array): Csv {
  const text = decodeText(input)
    .replace(/\r\n?/g, "\n")
    // An error cell such as #DIV/0!, #N/A or ##### starts no comment.
    .replace(/^(?: *#(?![A-ZÀ-Þ/0]+[!?]|N\/?[AV]\b|#{2,}(?:[,;\t|]|$)).*|sep=.|```\w*)$/gm, "");
  const separator = separatorOf(text);
  const lines = splitCells(text, separator).filter((cells) => cells.some(isFilled));
  const start = lines.findIndex((cells) => cells.some((cell) => partsOf(cell) && /\d/.test(cell.text)));
  if (start < 0) {
    const first = lines[0]?.find(isFilled);
    const reason = first ? `the table has no row of numbers: ${notANumber(first).reason}` : "the table is empty";
    throw new MittagError("input", reason, first?.place);
  }

  // A spreadsheet pads the table with the empty columns around it.
  const own = lines.slice(start);
  const from = lines.reduce((least, cells) => Math.min(least, cells.findIndex(isFilled)), Infinity);
  const to = lines.reduce((most, cells) => Math.max(most, cells.findLastIndex(isFilled) + 1), 0);
  const rows = own.map((cells) => cells.slice(from, to));
  const ragged = rows.find((cells) => cells.length !== rows[0]!.length);
  if (ragged)
    throw new MittagError(
      "input",
      `the rows are ragged: line ${rows[0]![0]!.place.line} has ${rows[0]!.length} cells, and this one has ${ragged.length}`,
      ragged[0]!.place,
    );

  const checkMark = decimalMarkCheck(rows.flat(), separator);
  const complex = (cell: Cell): { re: number; im: number } => {
    const parts = partsOf(cell);
    if (!parts) throw notANumber(cell);
    for (const part of parts) checkMark(part, cell);
    return { re: valueOf(parts[0], cell), im: valueOf(parts[1], cell) };
  };
  const real = (cell: Cell): number => {
    const { re, im } = complex(cell);
    if (im !== 0) throw new MittagError("input", `${cell.text} is not a real number`, cell.place);
    return re;
  };
  return { headings: lines.slice(0, start).map((cells) => cells.slice(from, to)), rows, real, complex };
}

/** Which of these names heads a column. A unit in brackets is passed over, and so is letter case if that leaves one name. */
export function columnName({ text }: Cell, names: readonly string[]): string | undefined {
  const bare = text.replace(/ ?(?:\(.*\)|\[.*\])$/, "");
  const alike = names.filter((name) => name.toLowerCase() === bare.toLowerCase());
  return alike.length === 1 ? alike[0] : alike.find((name) => name === bare);
}

/** Reads a table that is not the problem, naming it in an error, whose place is then no place in the problem. */
export function inFile<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof MittagError
      ? new MittagError(error.code, `in ${file}${error.place ? "," : ":"} ${error.message}`)
      : error;
  }
}

function isFilled({ text }: Cell): boolean {
  return text !== "";
}

/** A comma may be a decimal mark, so any other separator that most lines hold comes first. */
function separatorOf(text: string): string {
  const lines = text
    .replace(/"[^"]*"/g, "x")
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  const isUsual = (mark: string): boolean => 2 * lines.filter((line) => line.includes(mark)).length > lines.length;
  return [";", "\t", "|"].find(isUsual) ?? ",";
}

function splitCells(text: string, separator: string): Cell[][] {
  const space = `[^\\S\\n${separator}]*`;
  const field = new RegExp(
    `(?:${space}"([^"]*(?:""[^"]*)*)"${space}|(?!${space}")([^\\n${separator}]*))([\\n${separator}]|$)`,
    "y",
  );
  const lines: Cell[][] = [[]];
  for (let line = 1, lineStart = 0; ;) {
    const at = field.lastIndex;
    const place = { line, column: at - lineStart + 1 };
    const [whole, quoted, bare, end] = field.exec(text) ?? [];
    if (whole === undefined) throw new MittagError("input", "a quote is not closed at the end of its cell", place);
    const content = quoted?.replaceAll('""', '"') ?? bare!;
    lines.at(-1)!.push({
      text: content
        .replace(/[\u200b\ufeff]/g, "")
        .replace(/\s+/g, " ")
        .trim(),
      place,
    });
    if (end === "") return lines;
    if (end === "\n") lines.push([]);
    if (whole.includes("\n"))
      [line, lineStart] = [line + whole.split("\n").length - 1, at + whole.lastIndexOf("\n") + 1];
  }
}

/** The real and imaginary parts as typed, or undefined if the cell is no number. */
function partsOf({ text }: Cell): [string, string] | undefined {
  const plain = text.replace(/[−–]/g, "-").replace(/^\((.*[ij])\)$/, "$1");
  const [whole, re = "0", im = "0"] = NUMBER.exec(plain) ?? [];
  return whole ? [re.replace(" ", ""), im.replace(" ", "").replace(/^[+-]?$/, "$&1")] : undefined;
}

function valueOf(part: string, { text, place }: Cell): number {
  const value = Number(part.replace(",", "."));
  if (Number.isFinite(value) && (value !== 0 || !/^[^e]*[1-9]/i.test(part))) return value;
  throw new MittagError("input", `${text} is outside the range of double precision`, place);
}

function notANumber({ text, place }: Cell): MittagError {
  if (text === "") return new MittagError("input", "this cell is empty; write 0 if that is meant", place);
  const advice = /\d[ .,']\d{3}\b/.test(text) ? "write it without a thousands separator" : "write one such as -1.5e3";
  const shown = JSON.stringify(text.slice(0, 40));
  return new MittagError(
    "input",
    `${shown} is not a number; ${advice}, and separate cells by commas, semicolons or tabs`,
    place,
  );
}

/** A table has one decimal mark: the one that some number shows beyond doubt, or else the usual one for its separator. */
function decimalMarkCheck(cells: readonly Cell[], separator: string): (part: string, cell: Cell) => void {
  const markOf = (part: string): string | undefined => /[.,]/.exec(part)?.[0];
  const isSure = (part: string): boolean => markOf(part) !== undefined && !GROUPED.test(part);
  const witness = cells.find((cell) => partsOf(cell)?.some(isSure));
  const mark = witness ? markOf(partsOf(witness)!.find(isSure)!) : separator === ";" ? "," : ".";
  return (part, { text, place }) => {
    if ((markOf(part) ?? mark) === mark) return;
    const reason = witness
      ? `${text} and ${witness.text} on line ${witness.place.line} differ in their decimal mark; use one mark, and no thousands separator`
      : `${text} is ambiguous; write ${part.replace(/[.,]/, "")} or ${part.replace(/[.,]/, mark!)}`;
    throw new MittagError("input", reason, place);
  };
}
