import { MittagError } from "../errors.js";
import type { Cell, Document } from "../result/document.js";

/** Numbers keep every digit. Text is quoted where needed, and never starts a spreadsheet formula. */
function cellCsv(cell: Cell): string {
  if (typeof cell !== "string") return String((typeof cell === "object" ? cell.rough : cell) ?? "");
  const text = /^[=+\-@\t\r]/.test(cell) && Number.isNaN(Number(cell)) ? `'${cell}` : cell;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function renderCsv(document: Document): string {
  const table = document.table();
  if (!table) throw new MittagError("input", "there is no table to write as CSV; list values for every name under at");
  return [table.columns.map(({ name }) => name), ...table.rows].map((row) => `${row.map(cellCsv).join()}\n`).join("");
}
