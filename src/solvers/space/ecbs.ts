import {
  compose,
  dense,
  equationAt,
  flanked,
  type Interval,
  type Line,
  type LineRow,
  type Stencil,
  times,
  uniformMesh,
  unit,
} from "./line.js";

/**
 * Extended cubic B-splines, collocated at every knot. At a value end the equation then fixes a coefficient only through
 * the time derivative, which a step of length 0 cannot do; `isNotAKnot` asks instead for no knot next to that end.
 */
export function extendedSplines(interval: Interval, cells: number, lambda: number, isNotAKnot: boolean): Line {
  const { from, to, ends, isPeriodic } = interval;
  const { h, points, nodes, locate } = uniformMesh(interval, cells);
  const spline = (j: number): Stencil => unit(isPeriodic ? (j + cells) % cells : j + 1);
  const bend = (1 + lambda / 2) / h ** 2;
  const weights = [
    [(4 - lambda) / 24, (16 + 2 * lambda) / 24, (4 - lambda) / 24],
    [-0.5 / h, 0, 0.5 / h],
    [bend, -2 * bend, bend],
  ];
  const difference = (side: number, binomials: number[]): LineRow => ({
    kind: "closure",
    weights: dense(binomials, side * (cells + 3 - binomials.length)),
  });
  const equations = times(points.length, (j) =>
    isNotAKnot && j % cells === 0 && ends[j / cells] === "value"
      ? difference(j / cells, [1, -4, 6, -4, 1])
      : equationAt(j),
  );
  const outer = (s: number): number => (4 * (1 - lambda) * s ** 3 + 3 * lambda * s ** 4) / 24;
  const inner = (s: number): number =>
    (4 - lambda + 12 * s + 6 * (2 + lambda) * s ** 2 - 12 * s ** 3 - 3 * lambda * s ** 4) / 24;
  return {
    places: flanked(points, (side) => !isPeriodic && (side === 0 ? from - h : to + h)),
    rows: flanked(
      equations,
      (side) => !isPeriodic && (ends[side] === "free" ? difference(side, [1, -3, 3, -1]) : { kind: "end", side }),
    ),
    samples: [...points, from, to],
    derivative: (order) => [...points.keys(), 0, cells].map((j) => compose(dense(weights[order]!, j - 1), spline)),
    at: (x) => {
      const [cell, s] = locate(x);
      return compose(dense([outer(1 - s), inner(1 - s), inner(s), outer(s)], cell - 1), spline);
    },
    nodes,
  };
}
