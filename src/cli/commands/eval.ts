import { evaluate } from "../../index.js";
import { AT, type Command, SET } from "./command.js";

export const evalCommand: Command = {
  name: "eval",
  input: "PROBLEM",
  summary: "give the closed form of the last statement, a bare expression, and its values",
  example: 'mittag eval "D^(1/2) sin(t)" --at t=1,2',
  flags: { digits: { value: "N", help: "give this many significant digits" }, ...AT, ...SET },
  run: (input, args) =>
    evaluate(input, { ...args.wholeNumbers("digits"), set: args.pairs("set"), at: args.pairs("at") }),
};
