export type CodeFormat = "py" | "sympy" | "m" | "wl" | "js";

/** A module called numpy.py or sympy.py would hide the package, and Node reads .mjs as a module in any folder. */
const ENDINGS: Readonly<Record<CodeFormat, string>> = {
  py: "_numpy.py",
  sympy: "_sympy.py",
  m: ".m",
  wl: ".wl",
  js: ".mjs",
};

export const CODE_FORMATS: readonly CodeFormat[] = Object.keys(ENDINGS) as CodeFormat[];

export function isCodeFormat(format: string): format is CodeFormat {
  return Object.hasOwn(ENDINGS, format);
}

/** A name for a Python module or a MATLAB function, which may have 63 characters. The end, with the method, is kept. */
export function moduleName(stem: string): string {
  return stem
    .replace(/\W/g, "_")
    .slice(-62)
    .replace(/^(?![A-Za-z])/, "f");
}

export function codeFileName(stem: string, format: CodeFormat): string {
  return moduleName(stem) + ENDINGS[format];
}
