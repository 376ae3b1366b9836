import { converge } from "../../index.js";
import { watched } from "../progress.js";
import type { Command } from "./command.js";
import { solveCommand, solveOptions } from "./solve.js";

export const convergeCommand: Command = {
  name: "converge",
  input: "PROBLEM",
  summary: "tabulate a method's errors and observed orders as one option is refined",
  example: 'mittag converge "D^(1/2) y = -y; y(0) = 1; t in [0, 1]" --method pece --vary steps=20,40,80',
  flags: {
    vary: { value: "NAME=LIST", help: "the option to refine, such as steps=10,20,40" },
    ...solveCommand.flags,
    method: { value: "M", help: "the method (default: the first that has the option and applies)" },
  },
  run: (input, args) =>
    watched((watch) => converge(input, { ...solveOptions(args), vary: args.pairs("vary"), ...watch })),
};
