import { BigComplex } from "../big/complex.js";
import { BigFloat } from "../big/float.js";
import { log2Abs } from "../big/summation.js";
import { roundingNoise } from "./arithmetic.js";
import { type ExactPolynomial, polynomialGcd } from "./square-free.js";
import { WideComplex } from "./wide.js";

/** A disc that holds a root. Lengths are given as their log₂. */
export interface Disc {
  readonly center: BigComplex;
  readonly radius: number;
  /** The distance to 0 or to the nearest other centre. */
  readonly room: number;
}

/** Discs of radius n|W_i| hold one root each if they are disjoint; at a settled point |f(x_i)| ≤ 2η. */
export function inclusionDiscs(f: readonly BigComplex[], points: readonly BigComplex[], bits: number): Disc[] {
  const moduli = f.map((c) => WideComplex.from(c).abs());
  const discs = points.map((center) => ({
    center,
    radius: Math.log2(2 * points.length) + roundingNoise(moduli, WideComplex.from(center), bits),
    room: log2Abs(center),
  }));
  discs.forEach((disc, i) => {
    for (const other of discs.slice(0, i)) {
      const distance = log2Abs(disc.center.sub(other.center, 53));
      for (const end of [disc, other]) [end.radius, end.room] = [end.radius - distance, Math.min(end.room, distance)];
    }
  });
  return discs;
}

type Part = "re" | "im";

/** The number of roots whose mirror image, with `part` negated, is a root too: the degree of gcd(f, mirrored f). */
export function countMirroredRoots(f: ExactPolynomial, part: Part): number {
  const mirrored = f.map(({ re, im }, k) => (part === "re" && k % 2 === 1 ? { re: -re, im } : { re, im: -im }));
  return polynomialGcd(f, mirrored).length - 1;
}

/**
 * Sets `part` to 0 where the root lies exactly on the axis; undefined if these discs cannot tell.
 * When no more discs meet a mirror image than there are mirrored roots, every meeting is a true one,
 * and a disc that meets its own image holds a root on the axis.
 */
export function snapToAxis(discs: readonly Disc[], part: Part, mirroredRoots: () => number): Disc[] | undefined {
  const meetsImage = (a: Disc, b: Disc): boolean => {
    const image = part === "im" ? b.center.conj() : b.center.conj().neg();
    return a.center.sub(image, 8).magnitude() <= Math.max(a.radius, b.radius) + 3;
  };
  if (!discs.some((disc) => meetsImage(disc, disc))) return [...discs];
  if (discs.filter((a) => discs.some((b) => meetsImage(a, b))).length !== mirroredRoots()) return undefined;
  return discs.map((disc) => {
    const { re, im } = disc.center;
    const center = part === "im" ? new BigComplex(re) : new BigComplex(BigFloat.ZERO, im);
    return meetsImage(disc, disc) ? { ...disc, center } : disc;
  });
}

/**
 * A value that prints like every number within 2^radius of x, or undefined if they print differently.
 * No precision settles an exact tie, so what matches one to 2·digits + 40 digits is rounded as one, away from zero.
 */
export function printable(x: BigFloat, radius: number, digits: number): BigFloat | undefined {
  if (x.isZero()) return x;
  const outward = BigFloat.of(x.sign()).scale(Math.ceil(radius));
  const correctBits = Math.ceil(x.magnitude() - radius);
  if (correctBits < (digits + 2) * Math.log2(10)) return undefined;
  const [inner, outer] = [x.sub(outward, correctBits + 16), x.add(outward, correctBits + 16)];
  if (inner.toDecimal(digits) === outer.toDecimal(digits)) return x;
  return correctBits > (2 * digits + 40) * Math.log2(10) ? outer : undefined;
}
