import { MittagError } from "../errors.js";
import type { Expr } from "../expr/tree.js";
import { withoutPlaces } from "../expr/walk.js";
import { EMPTY_SCOPE, type Scope } from "../syntax/scope.js";
import { type ListItem, parseExpression, parseList } from "../syntax/statements.js";
import { tokenize } from "../syntax/tokenize.js";

/** Changes to a problem from outside its text. A string is read in the problem language: "1/3", "0:0.1:1". */
export interface Overrides {
  /** Binds or overrides constants. */
  readonly set?: Readonly<Record<string, number | string>>;
  /** Replaces the `at` lists of these names. */
  readonly at?: Readonly<Record<string, number | string | readonly (number | string)[]>>;
}

/** The same entries, with α spelled alpha. */
export function normalizeNames<T>(record: Readonly<Record<string, T>> = {}): Map<string, T> {
  return new Map(
    Object.entries(record).map(([key, value]) => {
      const [token, more] = outsideText(`the name ${key}`, () => tokenize(key).flat());
      if (token?.kind !== "name" || more) throw new MittagError("input", `"${key}" is not a name`);
      return [token.text, value];
    }),
  );
}

export function readValue(name: string, value: number | string, scope: Scope = EMPTY_SCOPE): Expr {
  return withoutPlaces(outsideText(`the value of ${name}`, () => parseExpression(asText(value), scope)));
}

export function readList(name: string, list: number | string | readonly (number | string)[], scope: Scope): ListItem[] {
  const items = outsideText(`the values of ${name}`, () => parseList([list].flat().map(asText).join(", "), scope));
  return items.map((item) => item.map(withoutPlaces) as unknown as ListItem);
}

function asText(value: number | string): string {
  if (typeof value !== "string" && !Number.isFinite(value))
    throw new MittagError("input", `${value} is not a finite number`);
  return String(value);
}

/** An error in text that is no part of the problem names that text in place of a line. */
function outsideText<T>(what: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof MittagError ? new MittagError(error.code, `in ${what}: ${error.reason}`) : error;
  }
}
