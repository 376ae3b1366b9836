import { attempt, hasCode } from "../errors.js";
import { Rational } from "../expr/rational.js";
import { add, number, type RelationNode } from "../expr/tree.js";
import { BigComplex } from "../numeric/big/complex.js";
import type { Assignment } from "./grid.js";
import { agree, withoutNoise } from "./precision.js";
import { isAdmitted } from "./sample.js";

/** Each name is moved by its own multiple of the step, so that no direction is special. */
function nudged(at: Assignment, stepBits: number, side: number, relations: readonly RelationNode[]): Assignment {
  const moved = new Map(at);
  [...at].forEach(([name, value], j) => {
    const step = Rational.of(side * (7 + ((5 * j + stepBits) % 11)), 8n << BigInt(stepBits));
    const admitted = [step, step.neg()]
      .map((offset) => add(value, number(offset)))
      .find((other) => isAdmitted(new Map([...moved, [name, other]]), relations));
    if (admitted) moved.set(name, admitted);
  });
  return moved;
}

/**
 * The values at a point or, where the formula is singular there, their limit: the common value at nearby admitted points
 * on either side. `bits` of each must be right. Without a limit, the singularity is the error.
 */
export function valuesOrLimit(
  at: Assignment,
  relations: readonly RelationNode[],
  bits: number,
  compute: (at: Assignment) => readonly BigComplex[],
): { values: readonly BigComplex[]; isLimit: boolean } {
  try {
    return { values: compute(at), isLimit: false };
  } catch (error) {
    if (!hasCode(error, "singular")) throw error;
    const near = (stepBits: number, side: number): readonly BigComplex[] | undefined =>
      attempt(() => compute(nudged(at, stepBits, side, relations)), "singular", "limit", "not-converged");
    const coarse = near(3 * bits, -1);
    const fine = coarse && near(5 * bits + 1, 1);
    const limits = fine?.map((value, j) => {
      if (agree(coarse![j]!, value, bits - 4)) return withoutNoise(coarse![j]!, value);
      return value.magnitude() < Math.min(coarse![j]!.magnitude() - 8, -bits) ||
        (value.isZero() && coarse![j]!.isZero())
        ? BigComplex.ZERO
        : undefined;
    });
    if (!limits?.every((limit) => limit !== undefined)) throw error;
    return { values: limits, isLimit: true };
  }
}
