import { roots } from "../../index.js";
import type { Command } from "./command.js";

export const rootsCommand: Command = {
  name: "roots",
  input: "POLYNOMIAL",
  summary: "find all roots of a polynomial, with their multiplicities",
  example: 'mittag roots "x^3 - 2*x - 5" --digits 30',
  flags: {
    method: { value: "M", help: "aberth (default), mm, zph or weierstrass" },
    digits: { value: "N", help: "give this many correctly rounded digits" },
  },
  run: (input, args) => roots(input, { ...args.texts("method"), ...args.wholeNumbers("digits") }),
};
