#!/usr/bin/env node
import manifest from "../../package.json" with { type: "json" };
import { MittagError, render } from "../index.js";
import { Arguments } from "./arguments.js";
import type { Command } from "./commands/command.js";
import { COMMANDS } from "./commands/index.js";
import { readInput } from "./files.js";
import { commandHelp, flagsOf, generalHelp } from "./help.js";
import { outputsOf, printed, writeOutputs } from "./outputs.js";

/** What to print on standard output. */
async function run([name, ...words]: readonly string[]): Promise<string> {
  if (name === "--version") return `${manifest.version}\n`;
  const command = COMMANDS.find((other) => other.name === (name === "help" ? words[0] : name));
  if (name === undefined || name === "help" || [name, ...words].some((word) => word === "--help" || word === "-h"))
    return command ? commandHelp(command) : generalHelp();
  if (!command)
    throw new MittagError(
      "input",
      `there is no command ${name}; the commands are ${COMMANDS.map((other) => other.name).join(", ")}`,
    );
  const args = new Arguments(words, flagsOf(command));
  return "run" in command ? runCommand(command, args) : command.perform(args);
}

async function runCommand(command: Command, args: Arguments): Promise<string> {
  const [word, extra] = args.positional;
  if (word === undefined || extra !== undefined)
    throw new MittagError(
      "input",
      `mittag ${command.name} takes one ${command.input}: a file, - for standard input, or the text in quotes${extra ? `; "${extra}" is one too many` : ""}`,
    );
  const outputs = outputsOf(args);
  const input = readInput(word);
  const result = await command.run(input.content, args);
  const [folder] = args.all("out");
  if (folder === undefined) return printed(result, args.has("json") ? "json" : (outputs[0] ?? "txt"));
  const paths = await writeOutputs(result, outputs, folder, input);
  return args.has("json")
    ? render(result, "json")
    : `${await render(result, "txt")}\nWritten\n${paths.map((path) => `  ${path}\n`).join("")}`;
}

function report(error: unknown, json: boolean): void {
  const isOurs = error instanceof MittagError;
  const code = isOurs ? error.code : "internal";
  const message = isOurs
    ? error.message
    : `an internal fault stopped the run (${String(error)}); please report it with the input`;
  process.exitCode = code === "syntax" || code === "input" ? 2 : code === "aborted" ? 130 : 3;
  if (json)
    process.stdout.write(
      `${JSON.stringify({ schema: 1, error: { code, message, ...(isOurs && error.place) } }, null, 2)}\n`,
    );
  else process.stderr.write(`mittag: ${message}\n`);
}

// A reader that closes the pipe has all that it wants.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  error.code === "EPIPE" ? process.exit() : report(error, false),
);

const commandLine = process.argv.slice(2);
try {
  process.stdout.write(await run(commandLine));
} catch (error) {
  report(error, commandLine.includes("--json"));
}
