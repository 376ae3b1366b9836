import { type Result, series } from "../index.js";
import type { Arguments, Flags } from "./arguments.js";
import type { Input } from "./files.js";

/** A command that takes one input and gives a result. */
export interface Command {
  readonly name: string;
  readonly input: string;
  readonly summary: string;
  readonly flags: Flags;
  run(input: Input["content"], args: Arguments): Result;
}

const SET: Flags = { set: { value: "NAME=VALUE", repeatable: true, help: "bind or override a constant" } };
const WITH: Flags = { with: { value: "NAME=VALUE,...", repeatable: true, help: "options of the method" } };

export const COMMANDS: readonly Command[] = [
  {
    name: "series",
    input: "PROBLEM",
    summary: "derive the terms u_0 ... u_N of a series solution, check them and tabulate them",
    flags: {
      method: { value: "M[,M...]", help: "the method, or several to compare (default mrpsm)" },
      order: { value: "N", help: "the index of the last term (default 3)" },
      transform: { value: "NAME", help: "write the derivation under this transform" },
      along: { value: "VARIABLE", help: "expand in this variable in place of time" },
      pade: { value: "L/M", help: "tabulate this Pade approximant in place of the sum" },
      numeric: { help: "values only, for high orders" },
      at: { value: "NAME=LIST", repeatable: true, help: "replace that name's at list" },
      ...SET,
      ...WITH,
    },
    run: (input, args) =>
      series(input, {
        ...args.texts("method", "transform", "along", "pade"),
        ...args.wholeNumbers("order"),
        numeric: args.has("numeric"),
        set: args.pairs("set"),
        at: args.pairs("at"),
        with: args.pairs("with"),
      }),
  },
];
