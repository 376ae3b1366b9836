import { lagrangeBasis, lagrangeSlopes } from "../../numeric/jacobi.js";
import { gaussLegendre } from "../../numeric/quadrature.js";
import { type Side, SIDES } from "../pde/conditions.js";
import {
  combine,
  compose,
  dense,
  equationAt,
  flanked,
  type Interval,
  type Line,
  type Stencil,
  times,
  uniformMesh,
  unit,
} from "./line.js";

/** A function by its values at the Gauss points of every cell. */
type Nodal = (index: number) => Stencil;

/**
 * Galerkin's method in Alpert's interpolating scaling functions, with cells joined through values on their faces. An end
 * with a condition has one more coefficient: its face value of u, or of h·u_x.
 */
export function multiwavelets(interval: Interval, r: number, level: number): Line {
  const { from, to, ends, isPeriodic } = interval;
  const cells = 2 ** level;
  const { h, locate } = uniformMesh(interval, cells);
  const rule = gaussLegendre(r, 0, 1);
  const xi = rule.map(({ node }) => node);
  const [slopes, edges] = [lagrangeSlopes(xi), SIDES.map((side) => lagrangeBasis(xi, side))];
  const nodes = times(cells * r, (j) => ({
    node: from + (Math.floor(j / r) + xi[j % r]!) * h,
    weight: rule[j % r]!.weight * h,
  }));
  const first = Number(ends[0] !== "free");
  const extra = (side: Side): Stencil => unit(side * (first + cells * r));
  const trace = (v: Nodal, cell: number, side: Side): Stencil =>
    compose(dense(edges[side]!, ((cell + cells) % cells) * r), v);
  const ownEnd = (v: Nodal, side: Side): Stencil => trace(v, side * (cells - 1), side);

  // (Dv)_k = [Σ ℓ_j′(ξ_k) v_j + (ℓ_k(1)(v̂_right − v(1)) − ℓ_k(0)(v̂_left − v(0)))/w_k]/h
  const differentiate = (v: Nodal, leftShare: number, atEnds: readonly Stencil[]): Stencil[] => {
    const faces = times(cells + 1, (f) =>
      !isPeriodic && f % cells === 0
        ? atEnds[f / cells]!
        : combine([leftShare, 1 - leftShare], trace(v, f - 1, 1), trace(v, f, 0)),
    );
    return times(cells, (cell) => {
      const jumps = SIDES.map((side) => combine([1, -1], faces[cell + side]!, trace(v, cell, side)));
      return rule.map(({ weight }, k) =>
        combine(
          [1 / h, -edges[0]![k]! / (weight * h), edges[1]![k]! / (weight * h)],
          compose(dense(slopes[k]!, cell * r), v),
          ...jumps,
        ),
      );
    }).flat();
  };
  const u: Nodal = (j) => unit(first + j);
  const values = SIDES.map((side) => (ends[side] === "value" ? extra(side) : ownEnd(u, side)));
  const inner = differentiate(u, 1, values);
  const s: Nodal = (j) => inner[j]!;
  const fluxes = SIDES.map((side) => {
    const penalty = ((side === 0 ? 1 : -1) * r * r) / h;
    return ends[side] === "flux"
      ? combine([1 / h], extra(side))
      : combine([1, penalty, -penalty], ownEnd(s, side), ownEnd(u, side), values[side]!);
  });
  const upwind = ends.join() === "value,free" ? 1 : ends.join() === "free,value" ? 0 : 0.5;
  return {
    places: flanked(
      nodes.map(({ node }) => node),
      (side) => ends[side] !== "free" && (side === 0 ? from : to),
    ),
    rows: flanked(times(nodes.length, equationAt), (side) => ends[side] !== "free" && { kind: "end", side }),
    samples: [...nodes.map(({ node }) => node), from, to],
    derivative: (order) =>
      order === 0
        ? [...times(nodes.length, u), ...values]
        : [...(order === 1 ? differentiate(u, upwind, values) : differentiate(s, 0, fluxes)), ...fluxes],
    at: (x) => {
      const [cell, share] = locate(x);
      return dense(lagrangeBasis(xi, share), first + cell * r);
    },
    nodes,
  };
}
