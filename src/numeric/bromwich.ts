import { MittagError } from "../errors.js";
import { type Complex, size } from "./complex.js";
import { taper } from "./taper.js";

const MAX_TERMS = 2 ** 17;
const MAX_STORED = 2 ** 23;
/** The line lies at Re s = shift + DAMPING/T and the series has period 8T, so aliasing is e^(−36)·f(t + 8T). */
const DAMPING = 4.5;
const SPACING = Math.PI / 4;
/** Terms are taken in runs of this length, whose phases are those of the first run, turned. */
const RUN = 32;

/** The transforms of several real functions at one point, and for each the size of the terms that it was summed from. */
export interface Images {
  readonly values: readonly Complex[];
  readonly sizes?: readonly number[];
}

/** Where a transform is singular. */
export interface Spectrum {
  /** Nothing lies much to the right of this. */
  readonly shift: number;
  /** Poles at shift − damping ± i·frequency. A sum that stops short of one would settle on a wrong value. */
  readonly resonances: readonly { readonly frequency: number; readonly damping: number }[];
}

export interface Inverse {
  readonly values: readonly number[];
  readonly errors: readonly number[];
}

/**
 * Inverts Laplace transforms at positive times, by the tapered trapezoid rule on a vertical line:
 *
 *     f(t) = e^(γt)/(4T) · Σ′_k taper_k · Re[F(γ + iω_k) e^(iω_k t)],    ω_k = πk/(4T)
 *
 * Times between T/2 and T share their nodes. The terms grow by factors of √2 until three sums agree to tol or to
 * round-off. Past the limit the errors say how far apart they still are. It yields between pieces of work.
 */
export function* invertOnLine(
  image: (s: Complex) => Images,
  times: readonly number[],
  { shift, resonances }: Spectrum,
  tol: number,
): Generator<void, Inverse[]> {
  const inverses = new Array<Inverse>(times.length);
  let line: Line | undefined;
  for (const j of [...times.keys()].sort((a, b) => times[b]! - times[a]!)) {
    const time = times[j]!;
    if (!line || time < line.span / 2) line = new Line(image, time, shift);
    const highest = Math.max(0, ...resonances.map(({ frequency, damping }) => (damping * time < 80 ? frequency : 0)));
    // The taper's kernel, whose width is 17/count in phase, must have died out before it reaches t = 0.
    const least = (17 * Math.sqrt(-2 * Math.log(Math.max(Math.min(tol, 1e-8), 1e-16))) * line.span) / (SPACING * time);
    const flat = RUN * Math.ceil((highest * line.span) / (SPACING * RUN));
    if (flat > MAX_TERMS)
      throw new MittagError("not-converged", "the solution oscillates too often for its transform to be inverted");
    const sums: number[][] = [];
    for (let rung = Math.ceil(2 * Math.log2(least / RUN)); !inverses[j]; rung++) {
      const count = flat + RUN * Math.round(2 ** (rung / 2));
      while (line.length < count) yield line.extend();
      const values = line.sum(time, flat, count);
      if (sums.push(values) < 3) continue;
      const [before, last] = sums.slice(-3, -1) as [number[], number[]];
      const { noise, unit } = line.noiseAt(time);
      const spreads = values.map((value, c) => Math.abs(value - last[c]!) + Math.abs(last[c]! - before[c]!));
      const isSettled = spreads.every((spread, c) => !(spread > tol * unit + noise[c]!));
      if (isSettled || count - flat >= MAX_TERMS || count * values.length > MAX_STORED)
        inverses[j] = { values, errors: spreads.map((spread, c) => 2 * spread + noise[c]!) };
    }
    yield;
  }
  return inverses;
}

/** The values of the transforms at the nodes of one line. */
class Line {
  length: number = 0;
  /** For each function, the real and imaginary parts in turn. */
  private readonly terms: number[][] = [];
  private readonly squares: number[] = [];
  private readonly abscissa: number;
  private readonly aliasing: readonly number[];

  constructor(
    private readonly image: (s: Complex) => Images,
    readonly span: number,
    shift: number,
  ) {
    this.abscissa = shift + DAMPING / span;
    // s·F(s) at a small s is a mean of f over the times that are aliased.
    const near = 0.4 / span;
    this.aliasing = image({ re: shift + near, im: 0 }).values.map(
      (value) => 60 * Math.exp(-8 * DAMPING) * near * size(value),
    );
  }

  extend(): void {
    for (const end = this.length + RUN; this.length < end; this.length++) {
      const { values, sizes } = this.image({ re: this.abscissa, im: (SPACING * this.length) / this.span });
      const weight = (this.length === 0 ? 0.5 : 1) / (4 * this.span);
      for (let c = 0; c < values.length; c++) {
        const value = values[c]!;
        (this.terms[c] ??= []).push(weight * value.re, weight * value.im);
        // The rounding of a phase grows with the phase.
        const doubt = weight * ((sizes?.[c] ?? 0) + size(value) * (2 + this.length / 8));
        this.squares[c] = (this.squares[c] ?? 0) + doubt * doubt;
      }
    }
  }

  sum(time: number, flat: number, count: number): number[] {
    const [weights, growth] = [
      taperedPhases(flat, count, (SPACING * time) / this.span),
      Math.exp(this.abscissa * time),
    ];
    return this.terms.map((terms) => growth * realSum(terms, weights, count));
  }

  /** Round-off and aliasing, and the size that stands for 1 in the tolerance if the functions are small. */
  noiseAt(time: number): { noise: number[]; unit: number } {
    const growth = Math.exp(this.abscissa * time);
    const trend = growth * Math.exp((-DAMPING * time) / this.span);
    return {
      noise: this.squares.map(
        (square, c) => 8 * Number.EPSILON * growth * Math.sqrt(square) + trend * this.aliasing[c]!,
      ),
      unit: Math.min(1, 32 * growth * this.terms.reduce((most, [first]) => Math.max(most, Math.abs(first!)), 0)),
    };
  }
}

let scratch = new Float64Array(0);

/** taper_k · e^(ik·angle), as real and imaginary parts in turn; the taper starts at `flat`. The next call overwrites them. */
function taperedPhases(flat: number, count: number, angle: number): Float64Array {
  if (scratch.length < 2 * (count + RUN)) scratch = new Float64Array(4 * count);
  const [phases, weights, first] = [scratch, taper(count - flat), 2 * count];
  for (let k = 0; k < RUN; k++) {
    phases[first + 2 * k] = Math.cos(k * angle);
    phases[first + 2 * k + 1] = Math.sin(k * angle);
  }
  for (let start = 0; start < count; start += RUN) {
    const cos = Math.cos(start * angle);
    const sin = Math.sin(start * angle);
    for (let k = start, j = first; k < start + RUN; k++, j += 2) {
      const weight = k < flat ? 1 : weights[k - flat]!;
      phases[2 * k] = weight * (cos * phases[j]! - sin * phases[j + 1]!);
      phases[2 * k + 1] = weight * (sin * phases[j]! + cos * phases[j + 1]!);
    }
  }
  return phases;
}

/** Re Σ terms · weights, from the small end. */
function realSum(terms: readonly number[], weights: Float64Array, count: number): number {
  let total = 0;
  for (let k = 2 * count - 2; k >= 0; k -= 2) total += terms[k]! * weights[k]! - terms[k + 1]! * weights[k + 1]!;
  return total;
}
