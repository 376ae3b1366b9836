import { MittagError, type Place } from "../errors.js";
import { GREEK } from "../expr/names.js";

export interface Token {
  readonly kind: "number" | "name" | "mark" | "string" | "title";
  readonly text: string;
  readonly place: Place;
  /** White space stands before it. */
  readonly spaced: boolean;
}

const MAX_CHARACTERS = 20_000_000;
const MAX_NESTING = 100;

const SYNONYMS: Readonly<Record<string, string>> = {
  ...{ "**": "^", "==": "=", "−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "∗": "*", "÷": "/" },
  ...{ "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "′": "'", "’": "'" },
};
const WORDS: Readonly<Record<string, string>> = { "∞": "inf", "∈": "in" };
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const GREEK_CLASS = `[${[...GREEK.keys()].join("")}]`;

const SPACE = /[^\S\n]+|[\u200b\u2060]+|#.*/y;
const NUMBER = /(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?/y;
const NAME = new RegExp(`([A-Za-z][A-Za-z0-9]*|${GREEK_CLASS}\\d*|∂(?=_))(_([A-Za-z0-9]|${GREEK_CLASS})+)*`, "y");
const SUBSCRIPT = new RegExp(`_([A-Za-z0-9]|${GREEK_CLASS})+`, "y");
const MARK = /\*\*|[<>!=]=|[-+*/^()[\],:=<>'|√−–·⋅×∗÷≤⩽≥⩾≠′’]/y;
const STRING = /"[^"\n]*"/y;
const TITLE = /title(?![^\s#])[^\n#]*/y;
const SUPERSCRIPT = new RegExp(`⁻?[${SUPERSCRIPTS.slice(0, 10)}]+`, "y");

const CONTINUES = new Set(["+", "-", "*", "/", "^", "=", ",", "<", "<=", ">", ">=", ":"]);

export function isMark(token: Token | undefined, ...marks: string[]): boolean {
  return token?.kind === "mark" && marks.includes(token.text);
}

export function isWord(token: Token | undefined, word: string): boolean {
  return token?.kind === "name" && token.text === word;
}

/** Splits text into statements, each a list of tokens with balanced brackets. */
export function tokenize(source: string): Token[][] {
  if (source.length > MAX_CHARACTERS)
    throw new MittagError("limit", `the problem is longer than the limit of ${MAX_CHARACTERS} characters`);
  const text = source.replace(/^\ufeff/, "").replace(/\r\n?|[\u2028\u2029\u0085]/g, "\n");
  const statements: Token[][] = [];
  const open: Token[] = [];
  let tokens: Token[] = [];
  let [index, line, lineStart, spaced] = [0, 1, 0, true];
  let place: Place = { line, column: 1 };

  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = index;
    const found = pattern.exec(text)?.[0];
    index += found?.length ?? 0;
    return found;
  };
  const emit = (kind: Token["kind"], word: string): void => {
    const token = { kind, text: word, place, spaced };
    tokens.push(token);
    spaced = false;
    if (isMark(token, "(", "[") && open.push(token) > MAX_NESTING)
      throw new MittagError("input", `brackets are nested more deeply than the limit of ${MAX_NESTING}`, place);
    if (isMark(token, ")", "]") && !open.pop())
      throw new MittagError("syntax", `the bracket ${word} closes nothing`, place);
  };
  const endStatement = (): void => {
    const unclosed = open.at(-1);
    if (unclosed) throw new MittagError("syntax", `the bracket ${unclosed.text} is never closed`, unclosed.place);
    if (tokens.length > 0) statements.push(tokens);
    tokens = [];
  };

  while (index < text.length) {
    place = { line, column: index - lineStart + 1 };
    const character = text[index]!;
    let found: string | undefined;
    if (character === "\n" || character === ";") {
      const last = tokens.at(-1);
      if (character === ";" || (open.length === 0 && !(last?.kind === "mark" && CONTINUES.has(last.text))))
        endStatement();
      index += 1;
      spaced = true;
      if (character === "\n") [line, lineStart] = [line + 1, index];
    } else if (take(SPACE)) spaced = true;
    else if (tokens.length === 0 && (found = take(TITLE))) emit("title", found.slice("title".length).trim());
    else if ((found = take(NUMBER))) emit("number", found);
    else if ((found = take(NAME) ?? take(SUBSCRIPT))) emit("name", spelledOut(found));
    else if ((found = take(MARK))) emit("mark", SYNONYMS[found] ?? found);
    else if ((found = take(STRING))) emit("string", found.slice(1, -1));
    else if ((found = take(SUPERSCRIPT))) {
      emit("mark", "^");
      emit("mark", "(");
      if (found.startsWith("⁻")) emit("mark", "-");
      emit("number", [...found.replace("⁻", "")].map((digit) => SUPERSCRIPTS.indexOf(digit)).join(""));
      emit("mark", ")");
    } else if (character in WORDS) {
      index += 1;
      emit("name", WORDS[character]!);
    } else throw new MittagError("syntax", unreadable(text.slice(index, index + 40)), place);
  }
  endStatement();
  return statements;
}

function spelledOut(name: string): string {
  return [...name].map((letter) => (letter === "∂" ? "D" : (GREEK.get(letter) ?? letter))).join("");
}

function unreadable(rest: string): string {
  const latex = /^(\\[A-Za-z]*|[{}$]|_\{)/.exec(rest)?.[0];
  if (latex) return `${latex} is LaTeX, which cannot be read; write the plain form, such as D_t^alpha u + u*u_x = u_xx`;
  const code = rest.codePointAt(0)!;
  const character = String.fromCodePoint(code);
  const shown = /\p{C}/u.test(character) ? `U+${code.toString(16).toUpperCase().padStart(4, "0")}` : character;
  return `the character ${shown} has no meaning here${character === "∂" ? "; write a derivative as u_x or D_t^alpha u" : ""}`;
}

/** The index of the bracket that closes the one at `start`. */
export function closingIndex(tokens: readonly Token[], start: number): number {
  let depth = 0;
  for (let j = start; ; j++) {
    if (isMark(tokens[j], "(", "[")) depth += 1;
    else if (isMark(tokens[j], ")", "]") && --depth === 0) return j;
  }
}

/** The comma-separated lists of tokens inside the bracket at `start`. */
export function bracketArguments(tokens: readonly Token[], start: number): Token[][] {
  const end = closingIndex(tokens, start);
  const lists: Token[][] = [];
  let from = start + 1;
  for (let j = from; j <= end; j++) {
    if (j === end || isMark(tokens[j], ",")) {
      lists.push(tokens.slice(from, j));
      from = j + 1;
    } else if (isMark(tokens[j], "(", "[")) j = closingIndex(tokens, j);
  }
  return lists;
}
