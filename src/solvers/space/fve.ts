import { gaussLegendre } from "../../numeric/quadrature.js";
import {
  combine,
  compose,
  dense,
  flanked,
  type Interval,
  type Line,
  type LineRow,
  type Stencil,
  times,
  uniformMesh,
  unit,
  withConditions,
} from "./line.js";

/** Finite volume elements: u is piecewise linear, and row j is the mean of the equation over the volume round node j. */
export function finiteVolumeElements(interval: Interval, cells: number): Line {
  const { from, to, ends, isPeriodic } = interval;
  const { h, points, nodes, locate } = uniformMesh(interval, cells);
  const first = Number(ends[0] === "flux");
  const node = (j: number): Stencil => unit(isPeriodic ? (j + cells) % cells : first + j);
  const value = (cell: number, share: number): Stencil => compose(dense([1 - share, share], cell), node);
  // The slope outside a flux end is a coefficient, kept as h times the slope; outside any other end it is the inner one.
  const slope = (cell: number): Stencil => {
    if (isPeriodic || (cell >= 0 && cell < cells)) return compose(dense([-1 / h, 1 / h], cell), node);
    if (ends[Number(cell > 0)] !== "flux") return slope(cell < 0 ? 0 : cells - 1);
    return [[cell < 0 ? 0 : first + cells + 1, 1 / h]];
  };
  const widthOf = (j: number): number => nodes[j % points.length]!.weight;
  const bend = (j: number): Stencil => combine([1 / widthOf(j), -1 / widthOf(j)], slope(j), slope(j - 1));
  const rule = [...gaussLegendre(2, 0, 0.5), ...gaussLegendre(2, 0.5, 1)];
  const inner = times(4 * cells, (s) => ({ cell: s >> 2, share: rule[s % 4]!.node, volume: (s + 2) >> 2 }));
  const sampled = [...inner, { cell: -1, share: 1, volume: 0 }, { cell: cells, share: 0, volume: cells }];
  const volumes = times(points.length, (j): LineRow => {
    const own = times(4, (k) => 4 * j - 2 + k).filter((s) => isPeriodic || (s >= 0 && s < inner.length));
    return { kind: "equation", weights: own.map((s) => [(s + inner.length) % inner.length, 1 / own.length]) };
  });
  return {
    places: flanked(points, (side) => ends[side] === "flux" && (side === 0 ? from - h : to + h)),
    rows: withConditions(interval, volumes),
    samples: [...inner.map(({ cell, share }) => from + (cell + share) * h), from, to],
    derivative: (order) =>
      sampled.map(({ cell, share, volume }) =>
        order === 0 ? value(cell, share) : order === 1 ? slope(cell) : bend(volume),
      ),
    at: (x) => value(...locate(x)),
    nodes,
    interpolatesStart: true,
  };
}
