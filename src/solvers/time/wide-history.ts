import { lagrangeBasis } from "../../numeric/jacobi.js";
import { type Rows, rowTimes } from "../../numeric/rows.js";

/** Nodes are gathered in blocks of this many, and a block far enough away counts as so many points. */
const BLOCK = 24;
const POINTS = 15;
const SHARES = Array.from({ length: POINTS }, (_, k) => Math.sin((Math.PI * (2 * k + 1)) / (4 * POINTS)) ** 2);

/** The nodes first … first + length − 1, as masses at some points among them. */
interface Block {
  readonly first: number;
  readonly length: number;
  readonly points: readonly number[];
  readonly masses: Rows;
}

const pointsIn = (first: number, length: number): number[] => SHARES.map((share) => first + share * (length - 1));

/** Moves the masses of neighbouring blocks to the Chebyshev points of their union, keeping the first moments. */
function merged(...parts: Block[]): Block {
  const [first, length] = [parts[0]!.first, parts.reduce((sum, part) => sum + part.length, 0)];
  const points = pointsIn(first, length);
  const bases = parts.flatMap((part) => part.points.map((point) => lagrangeBasis(points, point)));
  const sources = parts.flatMap(({ masses }) => masses);
  return {
    first,
    length,
    points,
    masses: points.map((_, k) =>
      rowTimes(
        bases.map((basis) => basis[k]!),
        sources,
      ),
    ),
  };
}

/**
 * The sums Σ_(0<j<n) w(n − j) v_j for vectors v, where w is smooth away from 0. A block that is as far away as it is long
 * sees w as a polynomial, to about 1e-12. Unlike `History` it keeps O(log N) vectors, and so stays in the cache on a grid.
 */
export class WideHistory {
  /** After `sum`. */
  readonly first: Float64Array;
  private readonly far: Block[] = [];
  /** What the far blocks give at the points of the present block, and then the nodes since. */
  private rows: Float64Array[];
  private readonly near: Float64Array;
  private readonly bases: Rows;

  constructor(
    private readonly weight: (distance: number) => number,
    count: number,
  ) {
    this.first = new Float64Array(count);
    this.rows = Array.from({ length: POINTS + 2 * BLOCK }, () => new Float64Array(count));
    this.near = Float64Array.from({ length: 2 * BLOCK }, (_, distance) => weight(distance));
    this.bases = Array.from({ length: BLOCK }, (_, j) => lagrangeBasis(pointsIn(0, BLOCK), j));
  }

  set(sequence: number, n: number, value: number): void {
    this.rows[POINTS + BLOCK + (n % BLOCK)]![sequence] = value;
  }

  /** To be called once for each n = 1, 2, …, when the nodes before n are set. */
  sum(n: number): void {
    const offset = n % BLOCK;
    if (offset === 0) this.advance(n);
    const weights = new Float64Array(POINTS + BLOCK + offset);
    weights.set(this.bases[offset]!);
    for (let j = 0; j < BLOCK + offset; j++) weights[POINTS + j] = this.near[BLOCK + offset - j]!;
    rowTimes(weights, this.rows.slice(0, weights.length), this.first);
  }

  private advance(n: number): void {
    const { far, rows } = this;
    const [older, newer] = [rows.slice(POINTS, POINTS + BLOCK), rows.slice(POINTS + BLOCK)];
    this.rows = [...rows.slice(0, POINTS), ...newer, ...older];
    const first = n - 2 * BLOCK;
    if (first < 0) return;
    far.push(merged({ first, length: BLOCK, points: older.map((_, j) => first + j), masses: older }));
    for (let k = 0; k + 1 < far.length; k++) {
      const [a, b] = [far[k]!, far[k + 1]!];
      if (a.length === b.length && n - b.first >= 3 * b.length) far.splice(k, 2, merged(a, b));
    }
    const [points, masses] = [far.flatMap((block) => block.points), far.flatMap((block) => block.masses)];
    for (const [k, target] of pointsIn(n, BLOCK).entries())
      rowTimes(
        points.map((point) => this.weight(target - point)),
        masses,
        rows[k],
      );
  }
}
