import type { BandedMatrix } from "../../numeric/banded.js";
import { lagrangeBasis } from "../../numeric/jacobi.js";
import { Newton } from "../../numeric/newton.js";
import { gaussJacobi, gaussLegendre, type QuadratureNode } from "../../numeric/quadrature.js";
import { realGamma } from "../../numeric/real-gamma.js";
import type { System } from "../form/system.js";

/** A polynomial on [from, to], held as the states at its Gauss nodes. */
export interface Cell {
  readonly from: number;
  readonly to: number;
  readonly states: Float64Array;
}

/** A place in a cell, as a fraction of it, with the Lagrange polynomials there. */
interface Probe extends QuadratureNode {
  readonly basis: Float64Array;
}

/** Gets each term of an equation in turn: the system has been evaluated, at a state that is `basis` times the cell's. */
type Visitor = (weights: Float64Array, basis: Float64Array) => void;

/** Collocation at r Gauss nodes a cell, which is Galerkin's method in piecewise polynomials with that quadrature. */
export class Collocation {
  readonly rule: readonly QuadratureNode[];
  readonly cells: Cell[] = [];
  private readonly nodes: readonly number[];
  private readonly far: readonly Probe[];
  /** For each node, G there, and for each order the Gauss–Jacobi rule from the start of the cell up to it. */
  private readonly own: readonly { readonly basis: Float64Array; readonly rules: readonly Probe[][] }[];
  private readonly scales: readonly number[];
  private readonly local: Float64Array;
  private readonly weights: Float64Array;
  private readonly state: Float64Array;
  private readonly newton: Newton;

  constructor(
    private readonly system: System,
    points: number,
  ) {
    this.rule = gaussLegendre(points, 0, 1);
    this.nodes = this.rule.map(({ node }) => node);
    this.far = gaussLegendre(points + 6, 0, 1).map((point) => this.probe(point));
    const singular = system.orders.map((order) => gaussJacobi(points + 6, order - 1, 0, 0, 1));
    this.own = this.nodes.map((c) => ({
      basis: lagrangeBasis(this.nodes, c),
      rules: singular.map((rule) => rule.map(({ node, weight }) => this.probe({ node: c * node, weight }))),
    }));
    this.scales = system.orders.map((order) => 1 / realGamma(order));
    this.local = system.localWeights();
    this.weights = new Float64Array(system.values.length);
    this.state = new Float64Array(system.size);
    this.newton = new Newton(points * system.size);
  }

  private probe({ node, weight }: QuadratureNode): Probe {
    return { node, weight, basis: lagrangeBasis(this.nodes, node) };
  }

  private combine({ states }: Cell, basis: Float64Array, out: Float64Array): Float64Array {
    for (let i = 0; i < out.length; i++) {
      let total = 0;
      for (let k = 0; k < basis.length; k++) total += basis[k]! * states[k * out.length + i]!;
      out[i] = total;
    }
    return out;
  }

  stateIn(cell: Cell, time: number): Float64Array {
    return this.combine(
      cell,
      lagrangeBasis(this.nodes, (time - cell.from) / (cell.to - cell.from)),
      this.state.slice(),
    );
  }

  private setWeight(order: number, weight: number): void {
    const { terms, size } = this.system;
    for (let k = 0; k < terms.length; k++) if (terms[k]!.order === order) this.weights[size + k] = -weight;
  }

  /** The part of the equation at node p of `cell` that comes from `source`, which is that cell or an earlier one. */
  private visit(cell: Cell, p: number, source: Cell, visitor: Visitor): void {
    const { system, weights } = this;
    const { orders } = system;
    const reach = this.nodes[p]! * (cell.to - cell.from);
    const width = source.to - source.from;
    const use = (node: number, basis: Float64Array, shares: Float64Array): void => {
      system.evaluate(source.from + node * width, this.combine(source, basis, this.state), 0, cell.from + reach);
      visitor(shares, basis);
    };
    if (source === cell) {
      use(this.nodes[p]!, this.own[p]!.basis, this.local);
      orders.forEach((order, m) => {
        weights.fill(0);
        for (const { node, weight, basis } of this.own[p]!.rules[m]!) {
          this.setWeight(order, weight * this.scales[m]! * reach ** order);
          use(node, basis, weights);
        }
      });
      return;
    }
    const gap = (cell.from - source.to + reach) / width;
    for (const { node, weight, basis } of gap >= 1 || orders.every(Number.isInteger) ? this.far : this.near(gap)) {
      for (let m = 0; m < orders.length; m++) {
        const kernel = orders[m] === 1 ? 1 : ((gap + (1 - node)) * width) ** (orders[m]! - 1);
        this.setWeight(orders[m]!, weight * width * this.scales[m]! * kernel);
      }
      use(node, basis, weights);
    }
  }

  /** A cell that ends `gap` widths before the singularity is cut where the distance doubles. */
  private near(gap: number): Probe[] {
    const probes: Probe[] = [];
    for (let distance = gap; distance < gap + 1; distance *= 2) {
      const [right, piece] = [1 + gap - distance, Math.min(distance, 1 + gap - distance)];
      for (const { node, weight } of this.far)
        probes.push(this.probe({ node: right - node * piece, weight: weight * piece }));
    }
    return probes;
  }

  /** Adds what `source` gives to the equations of `cell`. */
  addResidual(cell: Cell, source: Cell, out: Float64Array, firstRow: number = 0): void {
    const { system } = this;
    for (let p = 0; p < this.nodes.length; p++)
      this.visit(cell, p, source, (weights) => system.addValues(weights, out, firstRow + p * system.size));
  }

  /** Adds the derivatives of that in the states of `source`. */
  addJacobian(cell: Cell, source: Cell, matrix: BandedMatrix, firstRow: number = 0, firstColumn: number = 0): void {
    const { system } = this;
    for (let p = 0; p < this.nodes.length; p++)
      this.visit(cell, p, source, (weights, basis) => {
        system.linearize();
        for (let k = 0; k < basis.length; k++)
          system.addSlopes(weights, matrix, basis[k], firstRow + p * system.size, firstColumn + k * system.size);
      });
  }

  /** The solution on the cell after `cells`, which the caller may add to them; undefined if Newton's method fails. */
  solve(from: number, to: number): Cell | undefined {
    const { size, shape } = this.system;
    const guess = this.cells.at(-1)?.states.subarray(-size) ?? this.system.stateAt(0, shape.start) ?? shape.start;
    const cell = { from, to, states: new Float64Array(this.nodes.length * size).map((_, j) => guess[j % size]!) };
    const history = new Float64Array(cell.states.length);
    for (const source of this.cells) this.addResidual(cell, source, history);
    const isSolved = this.newton.solve(
      {
        residual: (_, out) => {
          out.set(history);
          this.addResidual(cell, cell, out);
        },
        jacobian: (_, matrix) => this.addJacobian(cell, cell, matrix),
      },
      cell.states,
    );
    return isSolved ? cell : undefined;
  }
}
