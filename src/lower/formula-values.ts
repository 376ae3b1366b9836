import type { Setting } from "../calculus/closed/context.js";
import type { Expr } from "../expr/tree.js";
import type { BigComplex } from "../numeric/big/complex.js";
import { Definitions, needsDefinitions } from "./definitions.js";
import type { Assignment } from "./grid.js";
import { valuesOrLimit } from "./limit.js";
import { type Aim, toDoublePrecision } from "./precision.js";

/** The values of integrands that one value may take. */
const BUDGET = 400_000;

/** The value of a formula to `bits` bits: what is not in closed form by quadrature, and a removable singularity by its limit. */
export function valueOfFormula(
  setting: Setting,
  expr: Expr,
  at: Assignment,
  bits: number = 56,
): { value: BigComplex; isLimit: boolean } {
  const aim: Aim = needsDefinitions(expr)
    ? { bits, firstBits: Math.ceil((bits + 8) / 0.6), doublingsForZero: 2, maxDoublings: 3 }
    : { bits, doublingsForZero: 4 };
  const compute = (point: Assignment): BigComplex[] => {
    const definitions = new Definitions(setting, BUDGET);
    return toDoublePrecision((precision) => [definitions.at(point, precision).value(expr)], aim).values;
  };
  const { values, isLimit } = valuesOrLimit(at, setting.relations, bits, compute);
  return { value: values[0]!, isLimit };
}
