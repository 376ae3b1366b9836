import { availableParallelism } from "node:os";
import { noSuchChoice } from "../../choices.js";
import { hasCode } from "../../errors.js";
import { MittagError } from "../../index.js";
import type { Arguments } from "../arguments.js";
import { readInput } from "../files.js";
import { watched } from "../progress.js";
import { Log } from "../sweep/log.js";
import { GRID_FLAGS, Plan } from "../sweep/plan.js";
import { completeRuns } from "../sweep/pool.js";
import { summaryOf, summaryText, sweepStatus } from "../sweep/summary.js";
import type { Command, Utility } from "./command.js";
import { COMMANDS } from "./index.js";

const DEFAULT_COMMAND = "solve";
const MAX_JOBS = 512;
const MAX_TIMEOUT = 1_000_000;

export const sweepCommand: Utility = {
  name: "sweep",
  input: "[COMMAND] PROBLEM",
  summary: "run a command (default solve), with any of its own flags, over a grid of values",
  example: 'mittag sweep "D^alpha y = -k*y; y(0) = 1" --at t=1 --over alpha=0.2:0.2:1 --over k=1,2 --log decay.jsonl',
  flags: {
    ...GRID_FLAGS,
    log: { value: "FILE", help: "add one JSON line a run to this file; the same command resumes it" },
    jobs: { value: "N", help: "the number of workers (default: one a core)" },
    timeout: { value: "SECONDS", help: "give up a run after this long" },
    shard: { value: "I/N", help: "do only the runs I, I + N, I + 2N, ..." },
    json: { help: "print the summary as one JSON object" },
  },
  passedFlags: (words) => sweptCommand(commandWord(words)).flags,
  perform: sweep,
};

export function sweepableCommands(): Command[] {
  return COMMANDS.filter((command): command is Command => "run" in command && command.input === "PROBLEM");
}

function sweptCommand(name: string = DEFAULT_COMMAND): Command {
  const commands = sweepableCommands();
  const names = commands.map((command) => command.name);
  if (!names.includes(name)) throw noSuchChoice("sweepable command", name, names);
  return commands[names.indexOf(name)]!;
}

async function sweep(args: Arguments): Promise<string> {
  const name = commandWord(args.words);
  const [word, extra] = args.positional.slice(name === undefined ? 0 : 1);
  if (word === undefined || extra !== undefined)
    throw new MittagError(
      "input",
      "mittag sweep takes the command first, if any, and one PROBLEM: a file, - for standard input, or the text in quotes",
    );
  const { log: path, shard, timeout } = args.texts("log", "shard", "timeout");
  if (!path) throw new MittagError("input", "name a file for the results, as in --log runs.jsonl");
  const { jobs = Math.min(availableParallelism(), MAX_JOBS) } = args.wholeNumbers("jobs");
  if (jobs < 1 || jobs > MAX_JOBS) throw new MittagError("input", `--jobs must be from 1 to ${MAX_JOBS}`);
  const limits = { jobs, timeout: readTimeout(timeout) };
  const input = readInput(word);
  const plan = new Plan(sweptCommand(name), input, args);
  const runs = runsOfShard(plan.runs, shard);

  const log = await Log.open(path, plan, input);
  const resumed = runs.filter((run) => log.finished.has(run)).length;
  try {
    await watched((watch) => completeRuns(plan, runs, log, { ...limits, ...watch }));
  } catch (error) {
    log.close(hasCode(error, "syntax", "input"));
    throw error;
  }
  log.close(false);

  const finished = runs.map((run) => log.finished.get(run)!);
  const summary = summaryOf(path, finished, resumed);
  process.exitCode = sweepStatus(summary);
  return args.has("json")
    ? `${JSON.stringify({ schema: 1, command: "sweep", ...summary }, null, 2)}\n`
    : summaryText(summary, finished, plan);
}

/** The first word, if it is meant as a command: it is the name of one, or a bare word with a problem after it. */
function commandWord([first = "", second = "--"]: readonly string[]): string | undefined {
  const isCommand = COMMANDS.some(({ name }) => name === first) || (/^\w+$/.test(first) && !second.startsWith("--"));
  return isCommand ? first : undefined;
}

function readTimeout(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (Number(text) > 0 && Number(text) <= MAX_TIMEOUT) return Number(text);
  throw new MittagError("input", `--timeout takes a number of seconds above 0 and up to ${MAX_TIMEOUT}, not "${text}"`);
}

/** Runs are dealt out in turn, since neighbours cost about the same. */
function runsOfShard(runs: number, shard: string = "1/1"): number[] {
  const [, index = 0, count = 0] = /^(\d{1,9})\/(\d{1,9})$/.exec(shard)?.map(Number) ?? [];
  if (index < 1 || index > count)
    throw new MittagError("input", `--shard takes I/N with I from 1 to N, such as 1/8, not "${shard}"`);
  return Array.from({ length: Math.floor((runs - index) / count) + 1 }, (_, k) => index + k * count);
}
