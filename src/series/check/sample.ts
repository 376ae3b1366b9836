import { Assumptions } from "../../algebra/assumptions.js";
import { LinearForm } from "../../algebra/linear-form.js";
import { Rational } from "../../expr/rational.js";
import { type Expr, number, type RelationNode } from "../../expr/tree.js";
import { freeNames, substitute } from "../../expr/walk.js";
import type { Assignment } from "../../lower/grid.js";

/** Values that obey the linear assumptions and are special in no way. Each seed gives another such point. */
export function genericPoint(
  names: readonly string[],
  relations: readonly RelationNode[],
  seed: number,
  fixed: Assignment = new Map(),
): Assignment {
  const point = new Map<string, Expr>(fixed);
  for (const name of names.filter((other) => !fixed.has(other))) {
    const open = relations
      .map((relation) => substitute(relation, point) as RelationNode)
      .filter((relation) => freeNames(relation).size > 0);
    const { low, high } = new Assumptions(open).range(LinearForm.symbol(name));
    const share = Rational.of(5501 + ((2713 * (point.size + 1) + 1931 * seed) % 3607), 10007);
    const [from, to] = [low?.value ?? high?.value.sub(Rational.ONE) ?? Rational.ZERO, high?.value];
    point.set(name, number(from.add(share.mul(to ? to.sub(from) : Rational.ONE))));
  }
  return point;
}
