import { solve, type SolveOptions } from "../../index.js";
import type { Arguments } from "../arguments.js";
import { watched } from "../progress.js";
import { AT, type Command, SET, WITH } from "./command.js";

export function solveOptions(args: Arguments): SolveOptions {
  return { ...args.texts("method", "tol"), set: args.pairs("set"), at: args.pairs("at"), with: args.pairs("with") };
}

export const solveCommand: Command = {
  name: "solve",
  input: "PROBLEM",
  summary: "solve an ODE or a Volterra equation numerically, with error estimates",
  example: 'mittag solve "D^alpha y = 1 - y^2; y(0) = 0" --set alpha=1/2 --at t=1:1:5',
  flags: {
    method: { value: "M", help: "the method (default auto)" },
    tol: { value: "TOL", help: "the error allowed, times 1 + |value| (default 1e-10)" },
    ...AT,
    ...SET,
    ...WITH,
  },
  run: (input, args) => watched((watch) => solve(input, { ...solveOptions(args), ...watch })),
};
