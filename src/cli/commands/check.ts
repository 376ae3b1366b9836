import { check } from "../../index.js";
import { type Command, SET } from "./command.js";

const REFUTED = 1;

export const checkCommand: Command = {
  name: "check",
  input: "PROBLEM",
  summary: "give a verdict on each claim: an identity, a solution or a series",
  example: 'mittag check "claim D^(1/2) t = 2*sqrt(t/pi)"',
  flags: SET,
  run: async (input, args) => {
    const result = await check(input, { set: args.pairs("set") });
    if (result.claims.some(({ verdict }) => verdict === "refuted")) process.exitCode = REFUTED;
    return result;
  },
};
