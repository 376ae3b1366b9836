import { hasCode, MittagError } from "../../errors.js";
import { type PdeOutcome, settingsOf } from "../method.js";
import type { Task } from "../task.js";
import { EXACT_ROUTES } from "./routes.js";

export async function auto(task: Task): Promise<PdeOutcome> {
  const exact = await byExactRoute(task);
  if (exact) return exact;
  throw new MittagError("not-applicable", "no method applies to this PDE; try mittag series");
}

async function byExactRoute(task: Task): Promise<PdeOutcome | undefined> {
  for (const route of EXACT_ROUTES)
    try {
      if (route.objection(task)) continue;
      const derived = await route.derive?.(task.problem);
      const outcome = await (await route.load())(task, settingsOf(route));
      return {
        ...outcome,
        details: { chosen: route.name, ...derived?.details, ...outcome.details },
        warnings: [...(derived?.warnings ?? []), ...(outcome.warnings ?? [])],
        sections: [...(derived?.sections ?? []), ...(outcome.sections ?? [])],
      };
    } catch (error) {
      if (!hasCode(error, "not-applicable", "not-converged")) throw error;
    }
  return undefined;
}
