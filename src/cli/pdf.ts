import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MittagError } from "../index.js";

const FLAGS = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"];

/** Compiles a report with the user's pdflatex, in a folder of its own. */
export function compiled(latex: string): Uint8Array {
  const folder = mkdtempSync(join(tmpdir(), "mittag-"));
  try {
    writeFileSync(join(folder, "report.tex"), latex);
    // Long tables learn their widths in the first pass.
    for (const pass of [["-draftmode"], []]) {
      const { error, status, stdout } = spawnSync("pdflatex", [...FLAGS, ...pass, "report.tex"], {
        cwd: folder,
        encoding: "utf8",
        maxBuffer: 2 ** 28,
      });
      if (error || status !== 0)
        throw new MittagError(
          "not-applicable",
          `${error ? "pdflatex could not be run; install TeX Live or MiKTeX" : `pdflatex stopped: ${/^! (.*)/m.exec(stdout)?.[1] ?? "it gave no reason"}`}. The .tex file is written, and compiles anywhere that has pgfplots`,
        );
    }
    return readFileSync(join(folder, "report.pdf"));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
