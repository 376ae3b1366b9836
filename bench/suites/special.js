import { mittagLeffler } from "../../dist/index.js";
import { best, python } from "../measure.js";

const [COUNT, PEER_COUNT] = [10_000, 100];
const grid = (count) => Array.from({ length: count }, (_, k) => -10 + (10 * k) / count);

/** Preparation included. */
function timed(a, b, points) {
  const began = performance.now();
  const values = points.map(mittagLeffler(a, b));
  return { values, seconds: (performance.now() - began) / 1000 };
}

export default function* suite() {
  for (const [a, b] of [
    [0.5, 1],
    [0.9, 0.9],
    [0.99, 1],
    [1.5, 1],
  ]) {
    const peer = python(["mpmath"], "mlf_mpmath.py", [a, b], JSON.stringify(grid(PEER_COUNT)));
    const gaps = peer && timed(a, b, grid(PEER_COUNT)).values.map((value, k) => Math.abs(value / peer.values[k] - 1));
    yield {
      work: `one value of E(${a}, ${b}) on [−10, 0)`,
      ours: best(() => timed(a, b, grid(COUNT)), "seconds").seconds / COUNT,
      peer: "mpmath's Talbot inversion",
      theirs: peer && peer.seconds / PEER_COUNT,
      goal: 500,
      note: gaps && `the two differ by ${Math.max(...gaps).toExponential(0)}`,
    };
  }
}
