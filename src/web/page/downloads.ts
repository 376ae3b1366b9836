import type { Format } from "../../index.js";
import type { Download, Report } from "../worker/engine.js";
import { FORMATS } from "./catalogue.js";
import type { Channel } from "./channel.js";
import { button, byId, element, sentence } from "./dom.js";

/** Long enough for a browser to start any download. */
const KEEP_MILLISECONDS = 60_000;

const LABELS: Readonly<Partial<Record<Format, string>>> = {
  tex: "LaTeX",
  md: "Markdown",
  txt: "Text",
  py: "NumPy",
  sympy: "SymPy",
  m: "MATLAB",
  wl: "Mathematica",
  js: "JavaScript",
};

function labelOf(format: Format): string {
  return LABELS[format] ?? format.toUpperCase();
}

function save({ name, text }: Download): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
}

/** A button for each format and each plot of the result that `engine` holds. */
export function offerDownloads(engine: Channel, figures: Report["figures"]): void {
  const message = byId("download-message");
  const download = async (format: Format): Promise<void> => {
    message.textContent = "";
    const answer = await engine.ask("render", format);
    if ("value" in answer) save(answer.value);
    else if (answer.failure.code !== "aborted")
      message.textContent = `No ${labelOf(format)} file: ${sentence(answer.failure.reason)}`;
  };
  message.textContent = "";
  byId("files").replaceChildren(
    ...FORMATS.map((format) =>
      Object.assign(
        button(labelOf(format), () => void download(format)),
        { value: format },
      ),
    ),
    ...figures.map(({ name, svg }) => button(`${name}.svg`, () => save({ name: `mittag-${name}.svg`, text: svg }))),
  );
}
