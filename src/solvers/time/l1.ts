import { cached } from "../../lower/precision.js";
import type { Outcome } from "../method.js";
import type { Task } from "../task.js";
import { March } from "./march.js";
import { CellWeights, Mesh } from "./mesh.js";

/** D^α of the linear interpolant equals f at each node: Σ_(j≤n) b_j (y_j − y_(j−1))/h_j = f(t_n, y_n). */
export function l1(task: Task, { steps, grading }: { steps: number; grading: number }): Promise<Outcome> {
  const mesh = new Mesh(task.length, steps, grading);
  const march = new March(task, mesh);
  const { system, states, known, weights, y } = march;
  const { size, rowOf } = system;
  const cellOf = cached((order: number) => new CellWeights(1 - order));
  const weight = (order: number, n: number, j: number): number =>
    j === 0 ? 0 : cellOf(order).whole(mesh.distance(n, j - 1), mesh.distance(j, j - 1)) / mesh.distance(j, j - 1);
  const memories = march.memories((order) => (n, j, out) => (out[0] = weight(order, n, j)));
  const increments = new Float64Array(system.values.length);
  return march.run((n) => {
    // Divided by the newest weight b, with G = y − y₀, that is G − f/b = y_(n−1) − y₀ − history/b.
    for (const { order, columns, history } of memories) {
      history.sum(n);
      const newest = weight(order, n, n);
      columns.forEach((column, k) => {
        const i = rowOf[column]!;
        weights[column] = -1 / newest;
        known[i] = y[i]! - states[i]! - history.first[k]! / newest;
      });
    }
    march.solve();
    for (let k = size; k < increments.length; k++) increments[k] = y[rowOf[k]!]! - states[(n - 1) * size + rowOf[k]!]!;
    march.remember(memories, n, increments);
  });
}
