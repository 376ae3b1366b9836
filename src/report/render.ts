import { MittagError } from "../errors.js";
import { type Document, documentOf } from "../result/document.js";
import type { Result } from "../result/result.js";

export type Format = "tex" | "html" | "md" | "csv" | "json" | "txt";

/** Each is loaded when first used; the HTML one brings KaTeX and its fonts. */
const RENDERERS: Readonly<Record<Exclude<Format, "json">, () => Promise<(document: Document) => string>>> = {
  tex: async () => (await import("./tex.js")).renderTex,
  html: async () => (await import("./html.js")).renderHtml,
  md: async () => (await import("./markdown.js")).renderMarkdown,
  csv: async () => (await import("./csv.js")).renderCsv,
  txt: async () => (await import("./terminal.js")).renderTerminal,
};

export const FORMATS: readonly Format[] = ["tex", "html", "md", "csv", "json", "txt"];

/**
 * A result as a LaTeX document, a self-contained web page, Markdown, CSV, JSON, or plain text as the terminal shows it.
 * The derivation is kept with the object that Mittag returned, so a copy of that object renders only as JSON.
 */
export async function render(result: Result, format: Format): Promise<string> {
  if (!FORMATS.includes(format))
    throw new MittagError("input", `there is no format ${format}; choose from ${FORMATS.join(", ")}`);
  if (format === "json") return `${JSON.stringify(result, null, 2)}\n`;
  const document = documentOf(result);
  if (!document) throw new MittagError("input", "only a result as Mittag returned it can be rendered, not a copy");
  return (await RENDERERS[format]())(document);
}
