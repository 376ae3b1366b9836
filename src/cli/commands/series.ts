import { compareSeries, series } from "../../index.js";
import { watched } from "../progress.js";
import { AT, type Command, SET, WITH } from "./command.js";

export const seriesCommand: Command = {
  name: "series",
  input: "PROBLEM",
  summary: "derive the terms u_0 ... u_N of a series solution, check them and tabulate them",
  example: 'mittag series "D^alpha y = 1 - y^2; y(0) = 0" --order 5 --at alpha=0.5,1 --at t=0.2',
  flags: {
    method: { value: "M[,M...]", help: "the method, or several to compare (default mrpsm)" },
    order: { value: "N", help: "the index of the last term (default 3)" },
    transform: { value: "NAME", help: "write the derivation under this transform" },
    along: { value: "VARIABLE", help: "expand in this variable in place of time" },
    pade: { value: "L/M", help: "tabulate this Pade approximant in place of the sum" },
    numeric: { help: "values only, for high orders" },
    compare: { help: "put the numeric solution beside the series, and say how long the series is good" },
    tol: { value: "TOL", help: "what counts as good; implies --compare (default 1e-6)" },
    ...AT,
    ...SET,
    ...WITH,
  },
  run: (input, args) => {
    const options = {
      ...args.texts("method", "transform", "along", "pade"),
      ...args.wholeNumbers("order"),
      numeric: args.has("numeric"),
      set: args.pairs("set"),
      at: args.pairs("at"),
      with: args.pairs("with"),
    };
    if (!args.has("compare") && !args.has("tol")) return series(input, options);
    return watched((watch) => compareSeries(input, { ...options, ...args.texts("tol"), ...watch }));
  },
};
