import { describe, expect, it } from "vitest";
import { roots } from "../../src/analysis/roots/roots.js";
import { render } from "../../src/report/render.js";
import { refusal } from "../support/tools.js";

describe("roots", () => {
  it.each(["aberth", "mm", "zph", "weierstrass"])("finds typed roots with their multiplicities by %s", (method) => {
    const result = roots("λ(λ - 0.1)^3 (3λ + i)^2 (λ² - 2λ + 5) = 0", { method });
    expect(result.roots.map(Object.values)).toEqual([
      [0, -1 / 3, 2],
      [0, 0, 1],
      [0.1, 0, 3],
      [1, -2, 1],
      [1, 2, 1],
    ]);
    expect(result.degree).toBe(8);
  });

  it("finds high multiplicities", () => {
    expect(roots("(x + 1)^200 (x - 2)^37").roots.map(Object.values)).toEqual([
      [-1, 0, 200],
      [2, 0, 37],
    ]);
  });

  it("gives digits as strings, beyond the range of doubles too", async () => {
    const result = roots("x^2 = 2e800", { digits: 30 });
    expect(result.roots[1].re).toBe("1.41421356237309504880168872421e+400");
    expect(await render(result, "csv")).toContain("\n-1.41421356237309504880168872421e+400,0,1\n");
  });

  it("warns of distinct roots that print alike", () => {
    expect(roots("(x - 1)^2 - 1e-50").warnings).toMatchObject([{ code: "close-roots" }]);
    expect(roots("(x - 1)^2 - 1e-50", { digits: 30 }).warnings).toEqual([]);
  });

  it.each([
    ["sin(x) - x", {}, /sin\(x\) is not a polynomial/],
    ["x^2/x", {}, /not a polynomial/],
    ["sqrt(x) - 1", {}, /not a polynomial/],
    ["a*x + 1", {}, /one variable/],
    ["x^2 - pi", {}, /irrational/],
    ["x - i*sqrt(2)", {}, /irrational/],
    ["x - gamma(1/3)", {}, /irrational/],
    ["x - x", {}, /zero polynomial/],
    ["5", {}, /constant/],
    ["x; x", {}, /one polynomial/],
    ["x^1000000", {}, /limit/],
    ["x - 1e-400", {}, /ask for digits/],
    ["x", { digits: 0 }, /digits/],
    ["x", { method: "newton" }, /choose from aberth/],
    ["x", { digit: 3 }, /no option digit/],
  ])("refuses %s with %j", (text, options, message) => {
    expect(refusal(() => roots(text, options)).message).toMatch(message);
  });
});
