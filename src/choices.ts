import { MittagError } from "./errors.js";

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b. */
function editDistance(a: string, b: string): number {
  const d = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++)
    for (let j = 1; j <= b.length; j++)
      d[i]![j] = Math.min(
        d[i - 1]![j]! + 1,
        d[i]![j - 1]! + 1,
        d[i - 1]![j - 1]! + Number(a[i - 1] !== b[j - 1]),
        a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] && i > 1 && j > 1 ? d[i - 2]![j - 2]! + 1 : Infinity,
      );
  return d[a.length]![b.length]!;
}

/** The nearest choices within one slip for every three letters; failing that, those that extend or shorten the word. */
function likelyMeant(given: string, choices: readonly string[]): string[] {
  const bare = (word: string): string => word.toLowerCase().replace(/^-+/, "");
  const word = bare(given);
  const slips = Math.max(1, Math.floor(word.length / 3));
  const distances = choices
    .map(bare)
    .map((choice) => (Math.abs(choice.length - word.length) > slips ? Infinity : editDistance(word, choice)));
  const least = Math.min(...distances);
  if (least <= slips && least < word.length) return choices.filter((_, j) => distances[j] === least);
  const starts = (whole: string, part: string): boolean => part.length >= 3 && whole.startsWith(part);
  return choices.filter((choice) => starts(bare(choice), word) || starts(word, bare(choice)));
}

/** The error for a word that is none of the choices. `owner` is what the choices belong to, such as a method. */
export function noSuchChoice(what: string, given: string, choices: readonly string[], owner?: string): MittagError {
  const meant = likelyMeant(String(given), choices);
  const subject = owner === undefined ? "there is" : `${owner} has`;
  const hint = meant.length > 0 ? ` (did you mean ${meant.slice(0, 3).join(" or ")}?)` : "";
  const offer = choices.length > 0 ? `choose from ${choices.join(", ")}` : "it takes none";
  return new MittagError("input", `${subject} no ${what} ${given === "" ? '""' : given}${hint}; ${offer}`);
}

export function refuseStrayOptions(options: object, known: readonly string[], owner?: string): void {
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray !== undefined) throw noSuchChoice("option", stray, known, owner);
}
