import type { Result } from "../../index.js";
import type { Arguments, Flags } from "../arguments.js";
import type { Input } from "../files.js";

/** A command that takes one input and gives a result. */
export interface Command {
  readonly name: string;
  readonly input: string;
  readonly summary: string;
  readonly flags: Flags;
  run(input: Input["content"], args: Arguments): Result | Promise<Result>;
}

export const SET: Flags = { set: { value: "NAME=VALUE", repeatable: true, help: "bind or override a constant" } };
export const WITH: Flags = { with: { value: "NAME=VALUE,...", repeatable: true, help: "options of the method" } };

export const AT: Flags = { at: { value: "NAME=LIST", repeatable: true, help: "replace that name's at list" } };
