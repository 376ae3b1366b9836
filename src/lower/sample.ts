import { Assumptions } from "../algebra/assumptions.js";
import { LinearForm } from "../algebra/linear-form.js";
import { attempt } from "../errors.js";
import { Rational } from "../expr/rational.js";
import { decimal, type Expr, number, type RelationNode } from "../expr/tree.js";
import { freeNames, mapChildren, substitute } from "../expr/walk.js";
import { type Assignment, realValue } from "./grid.js";
import { Point } from "./point.js";

/** Where in its range the j-th name is put. */
export interface Placement {
  /** From 0 at the lower end to 1 at the upper; an end that is not admitted is approached. */
  readonly share: Rational;
  /** The length that stands for an endless range. */
  readonly reach: Rational;
  /** For a name with no bound at all. */
  readonly negative?: boolean;
}

const NEAR_END = Rational.of(1, 997);

/** Values for the names, one after another, within what the relations leave them. They may still break a nonlinear one. */
export function pointWithin(
  names: readonly string[],
  relations: readonly RelationNode[],
  place: (j: number) => Placement,
  fixed: Assignment = new Map(),
): Assignment {
  const point = new Map<string, Expr>(fixed);
  const asNumber = (side: Expr): Expr =>
    (side.kind !== "number" &&
      freeNames(side).size === 0 &&
      attempt(() => decimal(realValue(side, ""), 15), "input")) ||
    side;
  for (const name of names.filter((other) => !fixed.has(other))) {
    const open = relations
      .map((relation) => mapChildren(substitute(relation, point), asNumber) as RelationNode)
      .filter((relation) => freeNames(relation).size > 0);
    const { low, high } = attempt(() => new Assumptions(open).range(LinearForm.symbol(name)), "input") ?? {};
    const { share: wanted, reach, negative } = place(point.size);
    const share =
      wanted.isZero() && (low?.strict ?? true)
        ? NEAR_END
        : wanted.isOne() && high?.strict
          ? Rational.ONE.sub(NEAR_END)
          : wanted;
    const offset = share.mul(low && high ? high.value.sub(low.value) : reach);
    const value = low ? low.value.add(offset) : high ? high.value.sub(offset) : negative ? offset.neg() : offset;
    point.set(name, { ...number(value), decimal: true });
  }
  return point;
}

/** Values that obey the linear assumptions and are special in no way. Each seed gives another such point. */
export function genericPoint(
  names: readonly string[],
  relations: readonly RelationNode[],
  seed: number,
  fixed?: Assignment,
  reach: number = 1,
): Assignment {
  return pointWithin(
    names,
    relations,
    (j) => ({ share: Rational.of(5501 + ((2713 * (j + 1) + 1931 * seed) % 3607), 10007), reach: Rational.of(reach) }),
    fixed,
  );
}

/** Whether the point obeys every relation that holds only its names. */
export function isAdmitted(point: Assignment, relations: readonly RelationNode[]): boolean {
  const values = new Point(128, point);
  const applies = (relation: RelationNode): boolean => [...freeNames(relation)].every((name) => point.has(name));
  return relations.every(
    (relation) => !applies(relation) || attempt(() => values.holds(relation), "singular", "not-applicable", "limit"),
  );
}
