import type { Language } from "./language.js";

const DEFINITION = /^(?:def |class |function (?:\w+ = )?)?(\w+)[([]/m;
const COMMENT_OR_STRING = /^ *(\/[/*]|[#%]|"""|\(\*).*|".*?"/gm;

/** The names in code, but for those behind a dot. */
export function wordsIn(code: string): Set<string> {
  const words = new Set<string>();
  for (const [word] of code.matchAll(/(?<!\w|[A-Za-z]\.)[A-Za-z_]\w*/g)) words.add(word);
  return words;
}

/** The source text of each function of the language's runtime, by name. */
export function supportingFunctions({ runtime }: Language): Map<string, string> {
  return new Map(
    runtime.split(/(?:\r?\n){2,}/).flatMap((text): [string, string][] => {
      const name = DEFINITION.exec(text)?.[1];
      return name ? [[name, text.trim()]] : [];
    }),
  );
}

/** Those that `code` uses, directly or through others. */
export function supportFor(code: string, language: Language): string[] {
  const functions = supportingFunctions(language);
  const used = wordsIn(code);
  for (const name of used)
    for (const word of wordsIn(functions.get(name)?.replace(COMMENT_OR_STRING, "") ?? "")) used.add(word);
  return [...functions].flatMap(([name, text]) => (used.has(name) ? [text] : []));
}
