import { GREEK, LETTER_NAMES, TILDE } from "./names.js";

const ESCAPES: Readonly<Record<string, string>> = {
  ...Object.fromEntries([..."#$%&_{}"].map((mark) => [mark, `\\${mark}`])),
  ...{
    "\\": "\\textbackslash{}",
    "^": "\\textasciicircum{}",
    "~": "\\textasciitilde{}",
    "<": "\\textless{}",
    ">": "\\textgreater{}",
  },
  ...{
    "|": "\\textbar{}",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "−": "$-$",
    "×": "$\\times$",
    "÷": "$\\div$",
  },
  ...{
    "≤": "$\\leq$",
    "≥": "$\\geq$",
    "·": "$\\cdot$",
    "²": "$^2$",
    "³": "$^3$",
    "°": "$^\\circ$",
    "∞": "$\\infty$",
    "∂": "$\\partial$",
  },
};
/** The accented letters that pdflatex can set in the T1 encoding. */
const SETTABLE = /[ -~À-ÿĀ-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž]/;

/** Any text as LaTeX that prints it and does nothing else. A character that no standard font has shows as its code point. */
export function latexText(text: string): string {
  return [...text.normalize("NFC")]
    .map((character) => {
      const greek = GREEK.get(character);
      if (greek) return `$${latexName(greek)}$`;
      if (Object.hasOwn(ESCAPES, character)) return ESCAPES[character]!;
      return /\s/.test(character)
        ? " "
        : SETTABLE.test(character)
          ? character
          : `[U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}]`;
    })
    .join("");
}

function latexWord(word: string, style: "mathit" | "mathrm"): string {
  if (word.endsWith(TILDE)) return `\\tilde{${latexWord(word.slice(0, -1), style)}}`;
  if (LETTER_NAMES.has(word)) return `\\${word}`;
  return /^[A-Za-z]{2}/.test(word) ? `\\${word === "Res" ? "mathrm" : style}{${word}}` : word;
}

/** alpha is α, gamma0 is γ₀, and u_k_1 has the subscripts k and 1. */
export function latexName(name: string): string {
  if (name === "…") return "\\cdots";
  const [first = "", ...subscripts] = name.replace(TILDE, "").split("_");
  const [, letters = first, digits] = /^([A-Za-z]+)(\d+)$/.exec(first) ?? [];
  const all = [...(digits ? [digits] : []), ...subscripts].map((part) => latexWord(part, "mathrm"));
  return (
    latexWord(letters + (name.includes(TILDE) ? TILDE : ""), "mathit") + (all.length > 0 ? `_{${all.join(",")}}` : "")
  );
}
