import { sign } from "../../index.js";
import { type Command, WITH } from "./command.js";

export const signCommand: Command = {
  name: "sign",
  input: "MATRIX.csv",
  summary: "compute the sign of a real or complex matrix",
  flags: { method: { value: "M", help: "newton (default), halley, fourth or eighth" }, ...WITH },
  run: (input, args) => sign(input, { ...args.texts("method"), with: args.pairs("with") }),
};
