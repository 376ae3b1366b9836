import { fit } from "../../index.js";
import { readInput } from "../files.js";
import { watched } from "../progress.js";
import type { Command } from "./command.js";
import { solveCommand, solveOptions } from "./solve.js";

export const fitCommand: Command = {
  name: "fit",
  input: "PROBLEM DATA.csv",
  hasSecondInput: true,
  summary: "estimate parameters from measurements, with 95% intervals",
  example: String.raw`printf 't,y\n1,0.61\n2,0.36\n3,0.22\n' | mittag fit "y' = -k*y; y(0) = 1" - --free k=1`,
  flags: {
    free: { value: "NAME=START,...", repeatable: true, help: "the parameters to estimate, with their starting values" },
    ...solveCommand.flags,
  },
  run: (input, args, path) =>
    watched((watch) =>
      fit(input, readInput(args.positional[1]!).content, {
        ...solveOptions(args, path),
        free: args.pairs("free"),
        ...watch,
      }),
    ),
};
