import { parse } from "mathjs";
import { expect, it } from "vitest";
import { evaluate } from "../src/index.js";
import { fromMathjs, specialFunctions, toMathjs } from "../src/mathjs.js";
import { refusal } from "./support/tools.js";

it.each([
  "D^a sin(2*t)",
  "J^a abs(t - 1)",
  "J^a abs(t - 3)",
  "0 < a < 2; D^a (t + exp(-t))",
  "invlaplace(exp(-sqrt(s))/s)*a",
  "-a^2^t",
])("the closed form of %s has the same value in mathjs", async (text) => {
  const at = { a: 0.6, t: 1.5 };
  const { result, rows } = await evaluate(text, { at });
  expect(toMathjs(result).evaluate({ ...specialFunctions, ...at })).toBeCloseTo(rows[0].values.value, 13);
});

it.each([
  ["2 x^2 - log(x, 2)", "2*x^2 - log(x)/log(2)"],
  ["x < 0.5 ? -x : n!", "piecewise(-x, x < 0.5, gamma(n + 1))"],
  ["pow(x, -1) + mlf(a, 1e-7)", "1/x + mlf(a, 1e-7)"],
])("reads %s from mathjs", (text, formula) => expect(fromMathjs(parse(text))).toBe(formula));

it("refuses what the other side lacks", () => {
  expect(refusal(() => toMathjs("J^a tan(t)")).message).toMatch(/no counterpart in mathjs/);
  for (const text of ["[1, 2]", "x = 2", "det(x)", '"text"'])
    expect(refusal(() => fromMathjs(parse(text))).message).toMatch(/no counterpart/);
});
