import { stability } from "../../index.js";
import { AT, type Command, SET } from "./command.js";

export const stabilityCommand: Command = {
  name: "stability",
  input: "PROBLEM",
  summary: "find the equilibria of a system, their stability and the critical order",
  example: 'mittag stability "D^alpha x = y; D^alpha y = y/2 - x" --set alpha=0.8',
  flags: { ...AT, ...SET },
  run: (input, args) => stability(input, { set: args.pairs("set"), at: args.pairs("at") }),
};
