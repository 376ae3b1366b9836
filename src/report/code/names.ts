import { freshName } from "../../expr/walk.js";
import type { Language } from "./language.js";
import { supportingFunctions, wordsIn } from "./support.js";

/** Hands out names that are valid in a language, and that differ from its own words and from each other. */
export class Names {
  private readonly taken: Set<string>;

  constructor(private readonly language: Language) {
    const used = wordsIn(`${language.reserved} ${Object.values(language.spellings).join(" ")}`);
    this.taken = new Set([...used, ...supportingFunctions(language).keys()]);
  }

  /** A wish that can be met as it stands comes before those that must be changed. */
  takeAll(wishes: readonly string[]): string[] {
    const kept = wishes.map((wish) => (this.valid(wish) === wish && !this.taken.has(wish) ? this.take(wish) : ""));
    return wishes.map((wish, j) => kept[j] || this.take(wish));
  }

  take(wish: string): string {
    const valid = this.valid(wish);
    const name = freshName([valid, this.valid(`${valid}_`)], this.taken);
    this.taken.add(name);
    return name;
  }

  private valid(wish: string): string {
    const plain = wish.replace(/\W/g, "_").replace(/^(?![A-Za-z])/, "v");
    return this.language.identifier?.(plain) ?? plain;
  }
}
