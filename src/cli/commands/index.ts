import { checkCommand } from "./check.js";
import type { Command, Utility } from "./command.js";
import { convergeCommand } from "./converge.js";
import { evalCommand } from "./eval.js";
import { fitCommand } from "./fit.js";
import { methodsCommand } from "./methods.js";
import { rootsCommand } from "./roots.js";
import { seriesCommand } from "./series.js";
import { serveCommand } from "./serve.js";
import { signCommand } from "./sign.js";
import { solveCommand } from "./solve.js";
import { stabilityCommand } from "./stability.js";
import { sweepCommand } from "./sweep.js";

export const COMMANDS: readonly (Command | Utility)[] = [
  seriesCommand,
  evalCommand,
  checkCommand,
  solveCommand,
  convergeCommand,
  fitCommand,
  rootsCommand,
  signCommand,
  stabilityCommand,
  sweepCommand,
  serveCommand,
  methodsCommand,
];
