import { readProblem } from "../../problem/read.js";
import { prose } from "../../result/document.js";
import type { Choice } from "../settings.js";
import { fittingChoice } from "./fitting.js";
import { blocksHtml } from "./reading.js";

const FILES = import.meta.glob<string>("../../../examples/*.frac", { query: "?raw", import: "default", eager: true });

export interface Example {
  readonly title: string;
  readonly problem: string;
  readonly fitting: Choice;
  /** Its first formula, from the report's renderer. */
  readonly html: string;
}

export function examples(): Example[] {
  return Object.entries(FILES).map(([path, text]) => {
    const problem = readProblem(text);
    const first = [...problem.equations, ...problem.claims, ...problem.expressions].slice(0, 1);
    return {
      title: problem.title ?? path.split("/").at(-1)!,
      problem: text,
      fitting: fittingChoice(problem),
      html: blocksHtml([prose`${first}`]),
    };
  });
}
