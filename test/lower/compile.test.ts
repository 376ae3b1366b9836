import * as math from "mathjs";
import { describe, expect, it, vi } from "vitest";
import { compile } from "../../src/lower/compile.js";
import { parseExpression } from "../../src/syntax/statements.js";
import { refusal, seeded } from "../support/tools.js";
import { distance, evaluate, mittagLefflerSeries } from "../support/truth.js";

const compiled = (...texts) =>
  compile(
    texts.map((text) => parseExpression(text)),
    ["u", "v"],
    ["t"],
  );

function valuesOf({ evaluate: routine }, input, count) {
  const out = new Float64Array(count);
  routine(Float64Array.from(input), out);
  return [...out];
}

const FORMULAS = [
  "u^3*v - t/(1 + u^2)",
  "sin(u*v) + cos(t)*tan(v) - exp(-u)*log(2 + v)",
  "sqrt(u + t)*tanh(v) + sinh(u)/cosh(v) + sech(u)",
  "u^v + 2^u + t^(1/3)*v^(-2)",
  "asin(u/2) + acos(v/2)*atan(u) + abs(u - 2)",
  "conj(u)*re(v) + im(u*v)",
];

describe.each([1, 2])("with %i places a value", (width) => {
  it.each(FORMULAS)("gives the value and the Jacobian of %s", (formula) => {
    const random = seeded(7);
    const text = width === 1 ? formula : `i*(${formula})`;
    const program = compiled(text);
    expect(program.width).toBe(width);
    const input = Array.from({ length: 2 * width + 1 }, () => 0.2 + 0.7 * random());
    const state = (x, k) => math.complex(x[k * width], width === 2 ? x[2 * k + 1] : 0);
    const truth = (x) => math.complex(evaluate(text, { u: state(x, 0), v: state(x, 1), t: x.at(-1) }));
    const [re, im = 0] = valuesOf(program, input, width);
    expect(distance({ re, im }, truth(input))).toBeLessThan(1e-14);

    const jacobian = program.jacobian(input.length);
    const slopes = valuesOf(jacobian, input, jacobian.rows.length);
    input.forEach((x, column) => {
      const entry = (row) => slopes.find((_, e) => jacobian.rows[e] === row && jacobian.columns[e] === column) ?? 0;
      const change = math.subtract(truth(input.with(column, x + 1e-6)), truth(input.with(column, x - 1e-6)));
      expect(distance({ re: entry(0), im: entry(1) }, math.divide(change, 2e-6))).toBeLessThan(1e-7);
    });
  });
});

it("evaluates and differentiates special functions", () => {
  const program = compiled("erf(u)", "mlf(1/2, v)", "gamma(t)");
  const [erf, mlf, gamma] = valuesOf(program, [0.3, -0.4, 2.5], 3);
  expect(erf).toBeCloseTo(math.erf(0.3), 14);
  expect(mlf).toBeCloseTo(mittagLefflerSeries(0.5, 1, -0.4), 13);
  expect(gamma).toBeCloseTo(0.75 * Math.sqrt(Math.PI), 14);
  const slopes = valuesOf(program.jacobian(2), [0.3, -0.4, 2.5], 2);
  expect(slopes[0]).toBeCloseTo((2 * Math.exp(-0.09)) / Math.sqrt(Math.PI), 14);
  expect(slopes[1]).toBeCloseTo(2 * mittagLefflerSeries(0.5, 0.5, -0.4), 13);
});

it("ignores a branch that is switched off, even where it has no value", () => {
  const program = compiled("step(t - 1)*sqrt(t - 1)*u", "piecewise(log(v), 0 < v < 3, 7)");
  expect(valuesOf(program, [2, -1, 0], 2)).toEqual([0, 7]);
  expect(valuesOf(program.jacobian(2), [2, -1, 0], 2)).toEqual([0, 0]);
  expect(valuesOf(program, [2, 1, 5], 2)).toEqual([4, 0]);
});

it("lists only the entries of the Jacobian that can be nonzero", () => {
  const { rows, columns } = compiled("sin(t)", "v^2", "u + t").jacobian(2);
  expect([[...rows], [...columns]]).toEqual([
    [1, 2],
    [1, 0],
  ]);
});

it("computes a repeated part once, and puts no name of the problem into the code", () => {
  const exp = vi.spyOn(Math, "exp");
  const texts = ["exp(secret*t) + 1", "2*exp(t*secret)"];
  const program = compile(
    texts.map((text) => parseExpression(text)),
    ["secret"],
    ["t"],
  );
  exp.mockClear();
  expect(valuesOf(program, [0, 1], 2)).toEqual([2, 2]);
  expect(exp).toHaveBeenCalledTimes(1);
  exp.mockRestore();
  expect(String(program.evaluate)).not.toContain("secret");
});

it("refuses what has no value", () => {
  expect(refusal(() => compiled("k*u")).message).toMatch(/k has no value/);
  expect(refusal(() => compiled("delta(t)")).code).toBe("not-applicable");
});
