import type { Timings } from "../result/result.js";

/** From the `performance.now()` at which the call began and at which its numerics began. */
export function timingsSince(began: number, solving: number): Timings {
  const now = performance.now();
  return { derive: (solving - began) / 1000, solve: (now - solving) / 1000, total: (now - began) / 1000 };
}
