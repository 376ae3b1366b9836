import type { LinearForm } from "../../algebra/linear-form.js";
import { MittagError } from "../../errors.js";
import { agree, cached, size, toDoublePrecision } from "../../lower/precision.js";
import { BigComplex } from "../../numeric/big/complex.js";
import { hasZeroInUnitInterval, padeApproximant, type RationalFunction, valueAtOne } from "../../numeric/big/pade.js";
import type { State, Workspace } from "../workspace.js";
import type { Approximant } from "./approximant.js";
import type { Site } from "./sums.js";

export interface PadeDegrees {
  readonly numerator: number;
  readonly denominator: number;
}

export interface PadeValue {
  readonly value: BigComplex;
  /** The distance to the neighbouring approximants of lower degree. */
  readonly estimate: number;
  readonly hasPole: boolean;
}

export function readPadeDegrees(text: string, order: number): PadeDegrees {
  const [, numerator, denominator] = (/^\s*\[?(\d+)\s*\/\s*(\d+)\]?\s*$/.exec(text) ?? []).map(Number);
  if (numerator === undefined || denominator === undefined)
    throw new MittagError("input", `pade takes two degrees, as in 3/2, not "${text}"`);
  const needed = numerator + denominator;
  if (needed > order)
    throw new MittagError(
      "input",
      `the Padé approximant ${numerator}/${denominator} needs the terms up to order ${needed}, but the order is ${order}`,
    );
  return { numerator, denominator };
}

/** The n with exponent = n·a, for the leading order a. */
function latticeIndex(exponent: LinearForm, order: LinearForm, variable: string): number {
  const index = exponent.ratioTo(order);
  if (index?.isInteger() && index.sign() >= 0) return index.toNumber();
  const reason = `a Padé approximant needs a series in whole powers of ${variable}^(${order.toString()}), but this one has ${variable}^(${exponent.toString()})`;
  throw new MittagError(
    "not-applicable",
    `${reason}; leave out pade, or set the order to a number such as 1/2 that divides the other exponents`,
  );
}

export function refuseOffLattice({ equations, evolution }: Workspace, terms: readonly State[]): void {
  for (const state of terms)
    state.forEach((series, j) =>
      series.forEach(({ power }) => latticeIndex(power.exponent, equations[j]!.order, evolution.variable)),
    );
}

/** The approximants at a site. The variable is scaled so that the site is at z = 1. */
export function padeAt(approximant: Approximant, site: Site, { numerator, denominator }: PadeDegrees): PadeValue[] {
  const { equations, evolution } = approximant.solution.task.workspace;
  return equations.map(({ order }, j) => {
    const rawAt = cached((bits: number): BigComplex[] => {
      const { summation, terms } = approximant.level(bits);
      const coefficients = Array<BigComplex>(numerator + denominator + 1).fill(BigComplex.ZERO);
      for (const term of terms.flatMap((state) => state[j]!)) {
        const n = latticeIndex(term.power.exponent, order, evolution.variable);
        if (n < coefficients.length) coefficients[n] = coefficients[n]!.add(summation.sum([term], site), bits);
      }
      return coefficients;
    });
    const fit = (bits: number, lowerTop: number, lowerBottom: number): RationalFunction => {
      const coefficients = rawAt(2 * bits).map((fine, n) => (agree(rawAt(bits)[n]!, fine, 8) ? fine : BigComplex.ZERO));
      return padeApproximant(coefficients, numerator - lowerTop, denominator - lowerBottom, 2 * bits);
    };
    const main = cached((bits: number) => fit(bits, 0, 0));
    const { values, bits } = toDoublePrecision((precision) => [valueAtOne(main(precision), 2 * precision)]);
    const value = values[0]!;
    const lowerings = [
      [1, 0],
      [0, 1],
      [1, 1],
    ].filter(([top, bottom]) => top! <= numerator && bottom! <= denominator);
    const distances = lowerings.map(([top, bottom]) => {
      const other = fit(bits, top!, bottom!);
      const below = other.denominator.reduce((total, entry) => total.add(entry, bits));
      return below.isZero() ? Number.MAX_VALUE : size(valueAtOne(other, bits).sub(value, bits));
    });
    return {
      value,
      estimate: distances.length > 0 ? Math.max(...distances) : Infinity,
      hasPole: hasZeroInUnitInterval(main(bits).denominator, bits),
    };
  });
}
