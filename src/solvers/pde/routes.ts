import type { PdeMethod } from "../method.js";
import { TRANSFORM_METHODS } from "../transform/methods.js";

/**
 * The routes that need no grid. `auto` takes the first that has no objection and does not fail with `not-applicable`
 * or `not-converged`, with its default options. Each must give `errorsAt`.
 */
export const EXACT_ROUTES: readonly PdeMethod[] = TRANSFORM_METHODS;
