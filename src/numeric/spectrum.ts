import type { Spectrum } from "./bromwich.js";
import { type Complex, complex, div, log, size, sub } from "./complex.js";

const DECADES = 14;
const STEPS_A_DECADE = 3;
const ARC_STEPS = 8;
const MAX_GROWTH = 700;

/** Functions whose zeros are the singularities of a transform. Each is real on the real axis, and analytic to the right of the zeros of those before. */
export interface Denominators {
  /** A zero of one of these near the line is a lasting oscillation. */
  readonly sharp: readonly Complex[];
  /** These may have zeros all along the line, as the modes of a string do; only growth is sought. */
  readonly blunt: readonly Complex[];
}

/**
 * Finds the rate of growth, to within 1/span, and the resonances, by the argument principle.
 * `at` gives undefined or NaN at a point that it knows to lie among the singularities. Undefined if growth has no bound.
 */
export function findSpectrum(at: (s: Complex) => Denominators | undefined, span: number): Spectrum | undefined {
  const clear = (shift: number): Spectrum | undefined => {
    const resonances = scan(at, shift + 0.25 / span, span);
    return resonances && { shift, resonances };
  };
  let [low, found] = [0, clear(0)];
  for (let shift = 1 / span; !found && shift < 2 * (MAX_GROWTH / span); shift *= 2)
    if (!(found = clear(shift))) low = shift;
  while (found && found.shift - low > 0.6 / span) {
    const middle = (low + found.shift) / 2;
    const closer = clear(middle);
    if (closer) found = closer;
    else low = middle;
  }
  return found;
}

/** Goes up the line and back to the real axis along a far arc. Undefined if some function winds around 0. */
function scan(
  at: (s: Complex) => Denominators | undefined,
  abscissa: number,
  span: number,
): Spectrum["resonances"] | undefined {
  const top = DECADES * STEPS_A_DECADE;
  const height = (p: number): number => (10 ** (Math.min(p, top) / STEPS_A_DECADE) - 1) / (4 * span);
  let sharpCount = 0;
  const valuesAt = (p: number): readonly Complex[] | undefined => {
    const angle = (Math.PI / 2) * Math.max(0, (p - top) / ARC_STEPS);
    const found = at(complex(abscissa + height(p) * Math.sin(angle), height(p) * Math.cos(angle)));
    const values = found?.sharp.concat(found.blunt);
    sharpCount = found?.sharp.length ?? sharpCount;
    return values?.every((value) => size(value) > 0 && size(value) < Infinity) ? values : undefined;
  };
  const turns: number[] = [];
  const resonances: { frequency: number; damping: number }[] = [];
  const follow = (p: number, q: number, from: readonly Complex[], to: readonly Complex[], depth: number): boolean => {
    const middle = valuesAt((p + q) / 2);
    if (!middle) return false;
    const changes = middle.map((value, j) => [log(div(value, from[j]!)), log(div(to[j]!, value))] as const);
    const isRough = changes.some(([a, b], j) =>
      j < sharpCount
        ? Math.abs(a.im) + Math.abs(b.im) > 1 || size(sub(a, b)) > 0.5
        : depth < 4 && Math.max(Math.abs(a.im), Math.abs(b.im)) > 2,
    );
    if (isRough && depth < 40 && resonances.length < 4000)
      return follow(p, (p + q) / 2, from, middle, depth + 1) && follow((p + q) / 2, q, middle, to, depth + 1);
    changes.forEach(([a, b], j) => (turns[j] = (turns[j] ?? 0) + a.im + b.im));
    // A pole at distance d turns the phase by at most 1/d for each unit of height.
    const steepest = Math.max(0, ...changes.slice(0, sharpCount).map(([a, b]) => Math.abs(a.im + b.im)));
    const damping = (height(q) - height(p)) / steepest;
    if (depth > 1 && q < top && damping < height(q) / 2) resonances.push({ frequency: height(q), damping });
    return true;
  };
  for (let p = 0, from = valuesAt(0); p < top + ARC_STEPS; p++) {
    const to = valuesAt(p + 1);
    if (!from || !to || !follow(p, p + 1, from, to, 0)) return undefined;
    from = to;
  }
  return turns.every((turn) => Math.abs(turn) < Math.PI / 2) ? resonances : undefined;
}
