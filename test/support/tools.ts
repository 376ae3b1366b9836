import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { MittagError } from "../../src/errors.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));

export const example = (name) => readFileSync(join(root, "examples", name), "utf8");

/** A folder that is removed when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "mittag-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs the built command line. */
export function mittag(args, options = {}) {
  return spawnSync(process.execPath, [join(root, "dist/cli.js"), ...args], { cwd: root, encoding: "utf8", ...options });
}

/** Tests that need an absent program are skipped, except in CI, where they run and fail. */
export function lacks(program) {
  return !process.env.CI && spawnSync(program, ["--version"]).error !== undefined;
}

/** The MittagError that `work` throws. */
export function refusal(work) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(MittagError);
    return error;
  }
  return expect.unreachable("it was not refused");
}

/** A seeded generator of numbers in [0, 1). */
export function seeded(seed) {
  let state = seed >>> 0;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export const pick = (random, items) => items[Math.floor(random() * items.length)];
