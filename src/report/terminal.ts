import { toText } from "../expr/text.js";
import { type Block, type Document, plainText, type Table } from "../result/document.js";
import { cellText, splitColumns } from "./parts.js";

const WIDTH = 100;
const LONGEST_FORMULA = 1500;

/** Breaks at spaces; in a formula, only before a + or − so that each line starts with its sign. */
function wrap(text: string, breaks: RegExp, indent: string): string {
  const lines = [""];
  for (const part of text.split(breaks)) {
    if (lines.at(-1) !== "" && 2 + lines.at(-1)!.length + part.length >= WIDTH) lines.push(indent + part);
    else lines[lines.length - 1] += (lines.at(-1) === "" ? "" : " ") + part;
  }
  return lines.map((line) => `  ${line}`).join("\n");
}

function tableText(table: Table): string {
  const { columns, caption } = table;
  const cells = [
    columns.map(({ heading }) => plainText(heading)),
    ...table.rows.map((row) => row.map((cell, j) => cellText(cell, columns[j]!.key))),
  ];
  const widths = columns.map((_, j) => 2 + cells.reduce((widest, row) => Math.max(widest, row[j]!.length), 0));
  const parts = splitColumns(widths, table, WIDTH).map((group) =>
    cells
      .map((row) =>
        group
          .map((j) => row[j]!.padStart(widths[j]!))
          .join("")
          .trimEnd(),
      )
      .join("\n"),
  );
  return `${wrap(plainText(caption), / /, "")}\n${parts.join("\n\n")}\n`;
}

function blockText(block: Block): string {
  if (block.kind === "prose") return wrap(plainText(block.text), / /, "");
  if (block.kind === "table") return tableText(block.table);
  if (block.kind === "figure") return "";
  const text = block.sides.map((side) => (side.kind === "string" ? side.value : toText(side))).join(" = ");
  const shown =
    text.length > LONGEST_FORMULA
      ? `${text.slice(0, 300)} ... (${text.length} characters; the JSON result has them all)`
      : text;
  return wrap(shown, / (?=[-+] |\.\.\. )/, "      ");
}

export function renderTerminal(document: Document): string {
  const sections = document
    .summary()
    .map(({ title, blocks }) =>
      [title, ...(blocks.length > 0 ? blocks.map(blockText) : ["-".repeat(title.length)])].join("\n").trimEnd(),
    );
  // Control characters in a title would be commands to the terminal.
  return `${[`${document.title.replace(/\p{Cc}/gu, " ")}\n${document.subtitle}`, ...sections].join("\n\n")}\n`;
}
