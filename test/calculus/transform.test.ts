import { gamma } from "mathjs";
import { describe, expect, it } from "vitest";
import { TRANSFORMS } from "../../rules/transforms.js";
import { LinearForm } from "../../src/algebra/linear-form.js";
import { Transform } from "../../src/calculus/transform.js";
import { toText } from "../../src/expr/text.js";
import { symbol } from "../../src/expr/tree.js";
import { evaluate, quadrature } from "../support/truth.js";

const [s, v, a] = [1.3, 0.8, 0.6];
const integral = (integrand) => quadrature(integrand, 0, 60);

// Each transform as its literature defines it, not through p and q.
const DEFINITIONS = {
  laplace: (f) => integral((t) => f(t) * Math.exp(-s * t)),
  mohand: (f) => s * s * integral((t) => f(t) * Math.exp(-s * t)),
  aboodh: (f) => integral((t) => f(t) * Math.exp(-s * t)) / s,
  "laplace-carson": (f) => s * integral((t) => f(t) * Math.exp(-s * t)),
  elzaki: (f) => s * integral((t) => f(t) * Math.exp(-t / s)),
  sumudu: (f) => integral((t) => f(s * t) * Math.exp(-t)),
  kamal: (f) => integral((t) => f(t) * Math.exp(-t / s)),
  sawi: (f) => integral((t) => f(t) * Math.exp(-t / s)) / (s * s),
  shehu: (f) => integral((t) => f(t) * Math.exp((-s * t) / v)),
  natural: (f) => integral((t) => f(v * t) * Math.exp(-s * t)),
};

describe.each(TRANSFORMS)("the $name transform", (row) => {
  const transform = new Transform(row);
  const apply = DEFINITIONS[row.name];

  it("has the image of a power that its integral gives", () => {
    expect(evaluate(toText(transform.ofPower(LinearForm.symbol("a"))), { s, v, a })).toBeCloseTo(
      apply((t) => t ** a / gamma(a + 1)),
      10,
    );
  });

  it("has the rule for a Caputo derivative of order above 1", () => {
    const rule = transform.ofDerivative(LinearForm.symbol("a").add(1), symbol("F"), [symbol("f0"), symbol("f1")]);
    const F = apply((t) => 2 + 3 * t + t * t);
    expect(evaluate(toText(rule), { s, v, a, F, f0: 2, f1: 3 })).toBeCloseTo(
      apply((t) => (2 * t ** (1 - a)) / gamma(2 - a)),
      9,
    );
  });
});
