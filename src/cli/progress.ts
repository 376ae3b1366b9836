import type { Progress } from "../index.js";

const QUIET_MILLISECONDS = 500;
const BAR = 24;

/** Runs the work so that Ctrl-C stops it cleanly, with a progress line on a terminal once it has taken a while. */
export async function watched<T>(
  work: (watch: { signal: AbortSignal; onProgress: (progress: Progress) => void }) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  const began = performance.now();
  let isShown = false;
  const onProgress = ({ stage, fraction }: Progress): void => {
    if (!process.stderr.isTTY || performance.now() - began < QUIET_MILLISECONDS) return;
    const bar = "#".repeat(Math.round(BAR * fraction)).padEnd(BAR, ".");
    const line = `[${bar}] ${Math.floor(100 * fraction)}% ${stage}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    isShown = true;
  };
  // A second Ctrl-C finds no listener, and ends the process at once.
  process.once("SIGINT", stop);
  try {
    return await work({ signal: controller.signal, onProgress });
  } finally {
    process.off("SIGINT", stop);
    if (isShown) process.stderr.write("\r\x1b[K");
  }
}
