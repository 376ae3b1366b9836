import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { run } from "../../src/web/worker/engine.js";
import { examples } from "../../src/web/worker/examples.js";
import { read } from "../../src/web/worker/reading.js";
import { example, root } from "../support/tools.js";

describe("the gallery", () => {
  it("holds every example", () =>
    expect(examples()).toHaveLength(readdirSync(join(root, "examples")).filter((name) => /\.frac$/.test(name)).length));

  it.each(examples())("has an answer for $title", async ({ problem, fitting }) => {
    expect(read(problem).html).toContain("katex");
    expect((await run({ problem, ...fitting, orders: {} }, () => {})).html).toContain("<section");
  });

  it.each([
    ["abel", "solve"],
    ["bagley-torvik", "solve"],
    ["riccati", "series"],
    ["kdv", "series"],
    ["chen", "stability"],
    ["l1-weight", "eval"],
    ["misprint-series", "check"],
  ])("gives %s to %s", (name, command) => expect(read(example(`${name}.frac`)).fitting.command).toBe(command));
});

describe("a slider", () => {
  it.each([
    ["", [0.01, 1]],
    ["1 < alpha < 2", [1.01, 1.99]],
    ["0.07 <= alpha <= 0.29", [0.07, 0.29]],
    ["1/3 < alpha <= 2/3", [0.34, 0.66]],
    ["0.995 < alpha <= 1", [0.9951, 1]],
    ["alpha > 0", [0.01, 2]],
    ["0 < alpha < b; b <= 1/2", [0.01, 0.49]],
  ])("stays within the assumption %j", (assumption, [min, max]) =>
    expect(read(`J^alpha t; ${assumption}`).orders).toMatchObject([{ name: "alpha", label: "α", min, max }]),
  );

  it("is given to each symbolic order, and to no constant", () => {
    expect(read(example("predator-prey.frac")).orders.map(({ label }) => label)).toEqual(["α", "β"]);
    expect(read(example("relaxation.frac")).orders).toEqual([]);
  });
});
