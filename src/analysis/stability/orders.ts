import { MittagError } from "../../errors.js";
import { toText } from "../../expr/text.js";
import type { Expr } from "../../expr/tree.js";
import { freeNames, substitute } from "../../expr/walk.js";
import { type Assignment, realValue } from "../../lower/grid.js";
import type { System } from "./system.js";

const MAX_DEGREE = 300;

/** The order of equation i is powers[i] · unit. Equal orders have powers of 1, and no unit if they have no value. */
export interface Orders {
  readonly unit: number | undefined;
  readonly powers: readonly number[];
}

export function ordersAt({ rates }: System, at: Assignment): Orders {
  const orders = rates.map(({ order }) => substitute(order, at));
  const values = orders.map((order, i) => (freeNames(order).size > 0 ? undefined : checked(order, rates[i]!.leading)));
  if (orders.every((order) => toText(order) === toText(orders[0]!)))
    return { unit: values[0], powers: orders.map(() => 1) };
  const unbound = [...new Set(orders.flatMap((order) => [...freeNames(order)]))];
  if (unbound.length > 0)
    throw new MittagError("input", `different orders need values; set ${unbound.join(", ")}, or list values under at`);

  const fractions = orders.flatMap((order) => (order.kind === "number" ? [order.value] : []));
  if (fractions.length < orders.length)
    throw new MittagError("not-applicable", "different orders must be rational; round them to two decimals");
  const unit = fractions.reduce((a, b) => a.gcd(b));
  const powers = fractions.map((order) => order.div(unit).toNumber());
  const degree = powers.reduce((total, power) => total + power);
  if (degree > MAX_DEGREE)
    throw new MittagError(
      "limit",
      `the orders ${values.join(", ")} give a characteristic polynomial of degree ${degree}, above the limit of ${MAX_DEGREE}; round them to fewer decimals`,
    );
  return { unit: unit.toNumber(), powers };
}

function checked(order: Expr, leading: Expr): number {
  const value = realValue(order, "an order");
  if (value > 0 && value < 2) return value;
  throw new MittagError(
    "not-applicable",
    `${toText(leading)} has the order ${value}, but stability needs orders above 0 and below 2; split a higher one, as in y' = v; v' = -y`,
    leading.place,
  );
}
