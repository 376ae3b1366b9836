import type { Expr } from "../expr/tree.js";
import { dependsOn, isUnknown, nodesOf } from "../expr/walk.js";
import type { Condition } from "./problem.js";

/** The time at which a condition holds, if it holds at one time. */
export function instantOf({ relation }: Condition, time: string): Expr | undefined {
  const node = nodesOf(relation).find(isUnknown);
  const instant = node?.args[node.variables.indexOf(time)];
  return instant && !dependsOn(instant, time) ? instant : undefined;
}
