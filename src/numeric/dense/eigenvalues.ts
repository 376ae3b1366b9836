// The shifted QR iteration, by plane rotations. ml-matrix's has no step limit, and cycles on some sparse patterns.
import { MittagError } from "../../errors.js";
import type { Complex } from "../complex.js";
import { type DenseMatrix, norm } from "./matrix.js";

const MAX_SIZE = 400;
const STEPS_PER_EIGENVALUE = 40;

type Work = DenseMatrix & { readonly im: Float64Array };
/** The unitary [[ā, b̄], [−b, a]], as Re a, Im a, Re b, Im b. */
type Rotation = readonly [number, number, number, number];

/** The rotation that takes (x, y) to (r, 0). */
function rotationOf(x: Complex, y: Complex): Rotation {
  const r = Math.hypot(x.re, x.im, y.re, y.im);
  return r < 1e-290 ? [1, 0, 0, 0] : [x.re / r, x.im / r, y.re / r, y.im / r];
}

/** Rotates `count` pairs of entries, from the places p and q on. */
function rotate({ re, im }: Work, by: Rotation, p: number, q: number, stride: number, count: number): void {
  const [ar, ai, br, bi] = by;
  for (; count > 0; count--, p += stride, q += stride) {
    const xr = re[p]!;
    const xi = im[p]!;
    re[p] = ar * xr + ai * xi + br * re[q]! + bi * im[q]!;
    im[p] = ar * xi - ai * xr + br * im[q]! - bi * re[q]!;
    const yr = ar * re[q]! - ai * im[q]! - br * xr + bi * xi;
    im[q] = ar * im[q]! + ai * re[q]! - br * xi - bi * xr;
    re[q] = yr;
  }
}

/** H ← GHGᴴ for a rotation G in the plane (i, i + 1), within the block of the indices first … last. */
function transform(h: Work, by: Rotation, i: number, first: number, last: number): void {
  const [n, count] = [h.size, last - first + 1];
  rotate(h, by, i * n + first, (i + 1) * n + first, 1, count);
  rotate(h, [by[0], -by[1], by[2], -by[3]], first * n + i, first * n + i + 1, n, count);
}

/** The eigenvalue of [[a, b], [c, d]] nearer to d: d + t − √(t² + bc), with t = (a − d)/2. */
function wilkinsonShift(a: Complex, b: Complex, c: Complex, d: Complex): Complex {
  const [tr, ti] = [(a.re - d.re) / 2, (a.im - d.im) / 2];
  const [x, y] = [tr * tr - ti * ti + b.re * c.re - b.im * c.im, 2 * tr * ti + b.re * c.im + b.im * c.re];
  const [size, angle] = [Math.sqrt(Math.hypot(x, y)), Math.atan2(y, x) / 2];
  const root = tr * Math.cos(angle) + ti * Math.sin(angle) < 0 ? -size : size;
  return { re: d.re + tr - root * Math.cos(angle), im: d.im + ti - root * Math.sin(angle) };
}

/** The eigenvalues of a matrix within a few rounding errors, in norm, of this one. */
export function eigenvalues(matrix: DenseMatrix): Complex[] {
  const n = matrix.size;
  const unit = norm(matrix) || 1;
  if (n > MAX_SIZE || !Number.isFinite(unit)) {
    throw new MittagError("limit", `this ${n}×${n} matrix is too large for its eigenvalues to be found`);
  }
  const scaled = (part: Float64Array = new Float64Array(n * n)): Float64Array => part.map((x) => x / unit);
  const h: Work = { size: n, re: scaled(matrix.re), im: scaled(matrix.im) };
  const at = (i: number, j: number): Complex => ({ re: h.re[i * n + j]!, im: h.im[i * n + j]! });
  const leftOfDiagonal = (i: number): number => Math.hypot(at(i, i - 1).re, at(i, i - 1).im);
  const eliminateBelow = (i: number, j: number, first: number, last: number): void => {
    transform(h, rotationOf(at(i, j), at(i + 1, j)), i, first, last);
    h.re[(i + 1) * n + j] = h.im[(i + 1) * n + j] = 0;
  };
  // To Hessenberg form.
  for (let j = 0; j < n; j++) for (let i = n - 2; i > j; i--) eliminateBelow(i, j, 0, n - 1);

  for (let last = n - 1, steps = 0; last > 0;) {
    let first = last;
    while (first > 0 && leftOfDiagonal(first) > Number.EPSILON) first--;
    if (first === last) {
      last--;
      continue;
    }
    if (++steps > STEPS_PER_EIGENVALUE * n) throw new MittagError("not-converged", "the eigenvalues were not found");
    const [corner, top, kick] = [at(last, last), at(first, first), leftOfDiagonal(last)];
    // Every tenth shift is arbitrary, to break a cycle.
    const shift =
      steps % 10 === 0
        ? { re: corner.re + kick * Math.cos(steps), im: corner.im + kick * Math.sin(steps) }
        : wilkinsonShift(at(last - 1, last - 1), at(last - 1, last), at(last, last - 1), corner);
    transform(
      h,
      rotationOf({ re: top.re - shift.re, im: top.im - shift.im }, at(first + 1, first)),
      first,
      first,
      last,
    );
    for (let i = first + 1; i < last; i++) eliminateBelow(i, i - 1, first, last);
  }
  return Array.from({ length: n }, (_, i) => ({ re: at(i, i).re * unit, im: at(i, i).im * unit }));
}
