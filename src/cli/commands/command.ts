import type { Result } from "../../index.js";
import type { Arguments, Flags } from "../arguments.js";
import type { Input } from "../files.js";

interface Described {
  readonly name: string;
  /** What stands after the name in the usage line. */
  readonly input: string;
  readonly summary: string;
  /** A whole command line, which works in any folder. */
  readonly example: string;
  readonly flags: Flags;
}

/** A command that takes one input and gives a result. */
export interface Command extends Described {
  run(input: Input["content"], args: Arguments): Result | Promise<Result>;
}

/** A command that gives no report. It reads its own arguments, and returns what to print. */
export interface Utility extends Described {
  /** The flags that it also takes on this command line, to pass on to another command. */
  passedFlags?(words: readonly string[]): Flags;
  perform(args: Arguments): string | Promise<string>;
}

export const SET: Flags = { set: { value: "NAME=VALUE", repeatable: true, help: "bind or override a constant" } };
export const WITH: Flags = { with: { value: "NAME=VALUE,...", repeatable: true, help: "options of the method" } };

export const AT: Flags = { at: { value: "NAME=LIST", repeatable: true, help: "replace that name's at list" } };
