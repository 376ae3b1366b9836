import { sign } from "../../index.js";
import { type Command, WITH } from "./command.js";

export const signCommand: Command = {
  name: "sign",
  input: "MATRIX.csv",
  summary: "compute the sign of a real or complex matrix",
  example: "printf '1,2\\n3,-4' | mittag sign - --method halley",
  flags: { method: { value: "M", help: "newton (default), halley, fourth or eighth" }, ...WITH },
  run: (input, args) => sign(input, { ...args.texts("method"), with: args.pairs("with") }),
};
