import { describe, expect, it } from "vitest";
import { methods, series } from "../../src/index.js";
import { example } from "../support/tools.js";

const valueOf = (result, name = "u") => result.rows[0].values[name];

describe("the coupled KdV system", () => {
  const problem = example("coupled-kdv.frac");
  const at = { alpha: 0.7, t: 0.1, x: 0.1 };

  it("has its first terms as a mathematician writes them", () => {
    expect(series(problem, { order: 1, at }).terms.u).toEqual([
      "4*c^2*exp(c*x)/(exp(c*x) + 1)^2",
      "4*c^5*exp(c*x)*(exp(c*x) - 1)/(exp(c*x) + 1)^3*t^alpha/gamma(alpha + 1)",
    ]);
  });

  it("has the published values", () => {
    expect(valueOf(series(problem, { method: "mrpsm", order: 2, at }))).toBeCloseTo(0.2499527853, 9);
    expect(valueOf(series(problem, { method: "mtim", order: 2, at }))).toBeCloseTo(0.2499526861, 9);
  });

  it("has the same terms under every transform", () => {
    const { terms } = series(problem, { method: "nim", order: 2, at });
    for (const transform of methods()[0].transforms)
      expect(series(problem, { method: "nim", transform, order: 2, at }).terms).toEqual(terms);
  });
});

it("has the published value for the backward heat equation", () => {
  expect(valueOf(series(example("backward-heat.frac"), { order: 3, at: { t: 0.01, x: 0.1 } }))).toBeCloseTo(
    1.30996440544749,
    12,
  );
});

describe("the optimal parameters", () => {
  it.each([
    ["advection-diffusion.frac", 5, { alpha: 0.5 }, [-1.47194, 0.0113722, 0.00230399], 1.025087e-5],
    ["advection-diffusion.frac", 5, { alpha: 1 }, [-1.107682], 8.85307e-10],
    ["swift-hohenberg.frac", 3, { alpha: 0.5, l: 6, mu: 0.9 }, [-0.623909, -0.50858, 0.361561], 3.693339e-7],
  ])("of %s at order %d and %j are the published ones", (file, order, set, gammas, residual) => {
    const { details } = series(example(file), { method: "ovam", order, set });
    gammas.forEach((gamma, j) => expect(Math.abs(details.gamma[j] - gamma)).toBeLessThan(1e-5));
    expect(details.residual / residual).toBeCloseTo(1, 4);
  });

  it("include the hbar whose residual is least", () => {
    // For y' = -y, S_1 = 1 + hbar t, and the integral of (1 + hbar + hbar t)^2 is least at hbar = -9/14.
    const { details } = series("y' = -y; y(0) = 1", { method: "ham", order: 1, with: { hbar: "optimal" } });
    expect(details.hbar).toBeCloseTo(-9 / 14, 8);
    expect(details.residual).toBeCloseTo(1 / 28, 12);
  });
});
