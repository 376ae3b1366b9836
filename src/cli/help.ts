import { FORMATS, type MethodInfo } from "../index.js";
import type { Flags } from "./arguments.js";
import type { Command } from "./commands/command.js";
import { COMMANDS } from "./commands/index.js";

export const OUTPUT_FLAGS: Flags = {
  json: { help: "print the result as one JSON object" },
  out: { value: "DIR", help: "write the reports into this folder" },
  format: { value: "F[,F...]", repeatable: true, help: `${FORMATS.join(", ")}; without --out, print this one format` },
};

function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join("");
}

export function generalHelp(): string {
  const commands = columns([
    ...COMMANDS.map(({ name, input, summary }) => [`${name} ${input}`, summary] as const),
    ["methods", "list the methods, their options, and what each applies to"],
  ]);
  const example = `  mittag series "D^alpha y = 1 - y^2; y(0) = 0" --order 5 --at alpha=0.5,1 --at t=0.2\n`;
  return `Usage: mittag COMMAND ...\n\n${commands}\nAn input is a file, - for standard input, or the text itself:\n\n${example}\nmittag COMMAND --help lists a command's flags.\n`;
}

export function commandHelp({ name, input, summary, flags }: Command): string {
  const rows = Object.entries({ ...flags, ...OUTPUT_FLAGS }).map(
    ([flag, { value = "", help }]) => [`--${flag} ${value}`, help] as const,
  );
  return `Usage: mittag ${name} ${input} [flags]\n\n${summary[0]!.toUpperCase()}${summary.slice(1)}.\n\n${columns(rows)}`;
}

export function methodsText(methods: readonly MethodInfo[]): string {
  const sections = [...new Set(methods.map(({ command }) => command))].map((command) => {
    const own = methods.filter((method) => method.command === command);
    const rows = own.flatMap(({ name, summary, appliesTo, accuracy, options }) => [
      [name, summary] as const,
      ["", `  for ${appliesTo}`] as const,
      ["", `  accuracy: ${accuracy}`] as const,
      ...options.map(
        (option) => ["", `  --with ${option.name}: ${option.summary} (default ${option.default})`] as const,
      ),
    ]);
    const transforms = [...new Set(own.flatMap((method) => method.transforms))];
    return `mittag ${command} --method\n${columns(rows)}${transforms.length > 0 ? `\nmittag ${command} --transform\n  ${transforms.join(", ")}\n` : ""}`;
  });
  return sections.join("\n");
}
