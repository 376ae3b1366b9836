import type { Document, Section } from "../../result/document.js";
import type { Figure } from "../../result/figure.js";
import { hasContent } from "./scale.js";

const made = new WeakMap<Document, Promise<readonly Figure[]>>();

/** The document's figures, which are computed once for all the formats. */
export function figuresOf(document: Document): Promise<readonly Figure[]> {
  if (!made.has(document))
    made.set(
      document,
      Promise.resolve(document.figures?.() ?? []).then((all) => all.filter(hasContent)),
    );
  return made.get(document)!;
}

/** The document with its figures in a section, before the warnings. */
export async function illustrated(document: Document): Promise<Document> {
  const blocks = (await figuresOf(document)).map((figure) => ({ kind: "figure", figure }) as const);
  if (blocks.length === 0) return document;
  const sections = (): Section[] => {
    const all = document.sections();
    const [warnings, others] = [true, false].map((wanted) =>
      all.filter(({ kind }) => (kind === "warnings") === wanted),
    );
    return [...others!, { kind: "figures", title: "Figures", blocks }, ...warnings!];
  };
  return { ...document, sections };
}
