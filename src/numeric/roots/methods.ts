// f is monic, sums and products run over j ≠ i, and W_i = f(x_i)/Π(x_i − x_j).
import { attempt } from "../../errors.js";
import { BigComplex } from "../big/complex.js";
import { type Arithmetic, evaluate } from "./arithmetic.js";

export interface Sweep<T> {
  readonly arithmetic: Arithmetic<T>;
  readonly coefficients: readonly T[];
  readonly points: readonly T[];
  /** f(x_i), or undefined where it is lost in rounding. Such a point counts as a root and stays put. */
  readonly values: readonly (T | undefined)[];
}

export interface RootMethod {
  readonly name: string;
  readonly summary: string;
  readonly order: number;
  /** Prepares a sweep, and returns what to subtract from an unsettled x_i. */
  readonly step: <T>(sweep: Sweep<T>) => (i: number) => T;
}

/** f(x_i)/Π(x_i − z_j) */
function quotient<T>({ arithmetic, points, values }: Sweep<T>, others: readonly T[], i: number): T {
  const { sub, mul, div, fromBig } = arithmetic;
  const product = others.reduce((p, z, j) => (j === i ? p : mul(p, sub(points[i]!, z))), fromBig(BigComplex.ONE));
  return div(values[i]!, product);
}

/** f/(f′ − f Σ 1/(x_i − x_j)) */
function aberth<T>({ arithmetic, coefficients, points, values }: Sweep<T>): (i: number) => T {
  const { sub, mul, div, fromBig } = arithmetic;
  const derivative = coefficients.slice(1).map((c, k) => mul(c, fromBig(BigComplex.of(k + 1))));
  return (i) => {
    const [x, value] = [points[i]!, values[i]!];
    const slope = evaluate(arithmetic, derivative, x);
    return div(
      value,
      points.reduce((d, other, j) => (j === i ? d : sub(d, div(value, sub(x, other)))), slope),
    );
  };
}

/** 2W_i/(G ± √(G² + 4W_i H)), with G = 1 + Σ W_j/(x_i − x_j) and H = Σ W_j/((x_i − x_j)(x_i − W_i − x_j)). */
function zph<T>(sweep: Sweep<T>): (i: number) => T {
  const { add, sub, mul, div, sqrt, fromBig, toWide } = sweep.arithmetic;
  const corrections = sweep.values.map((value, j) => value && quotient(sweep, sweep.points, j));
  return (i) => {
    const own = corrections[i]!;
    let [g, h] = [fromBig(BigComplex.ONE), fromBig(BigComplex.ZERO)];
    corrections.forEach((correction, j) => {
      if (j === i || correction === undefined) return;
      const gap = sub(sweep.points[i]!, sweep.points[j]!);
      const term = div(correction, gap);
      [g, h] = [add(g, term), add(h, div(term, sub(gap, own)))];
    });
    const twice = add(own, own);
    const root = sqrt(add(mul(g, g), mul(twice, add(h, h))));
    const [plus, minus] = [add(g, root), sub(g, root)];
    return div(twice, toWide(plus).log2Abs() >= toWide(minus).log2Abs() ? plus : minus);
  };
}

/** t = x + f(x), s = x − f(x)/f[x,t], z = s − f(s)/(f[x,s] + f[s,t] − f[x,t] + (s − x)(s − t)/2): order 4. */
function steffensen<T>({ arithmetic, coefficients }: Sweep<T>, x: T, fx: T): T {
  const { add, sub, mul, div, fromBig } = arithmetic;
  const t = add(x, fx);
  const ft = evaluate(arithmetic, coefficients, t);
  const slopeXT = div(sub(fx, ft), sub(x, t));
  const s = sub(x, div(fx, slopeXT));
  const fs = evaluate(arithmetic, coefficients, s);
  const [sx, st] = [sub(s, x), sub(s, t)];
  const slope = sub(add(div(sub(fs, fx), sx), div(sub(fs, ft), st)), slopeXT);
  return sub(s, div(fs, add(slope, mul(mul(sx, st), fromBig(BigComplex.of(0.5))))));
}

/** f(x_i)/Π(x_i − z_j). z_j is Steffensen's step from x_j, or x_j if that goes over halfway to another point. */
function mm<T>(sweep: Sweep<T>): (i: number) => T {
  const { sub, toWide } = sweep.arithmetic;
  const improved = sweep.points.map((x, j) => {
    const value = sweep.values[j];
    const z = value && attempt(() => steffensen(sweep, x, value), "singular");
    if (z === undefined) return x;
    const reach = toWide(sub(z, x)).log2Abs() + 1;
    return sweep.points.some((other, k) => k !== j && toWide(sub(x, other)).log2Abs() < reach) ? x : z;
  });
  return (i) => quotient(sweep, improved, i);
}

function weierstrass<T>(sweep: Sweep<T>): (i: number) => T {
  return (i) => quotient(sweep, sweep.points, i);
}

/** The first is the default. */
export const rootMethods: readonly RootMethod[] = [
  { name: "aberth", summary: "Newton's step, with each root repelled by the others", order: 3, step: aberth },
  { name: "mm", summary: "Weierstrass's step, with the other roots improved by Steffensen's", order: 5, step: mm },
  { name: "zph", summary: "A square-root step built from the Weierstrass corrections", order: 5, step: zph },
  { name: "weierstrass", summary: "Divides f by the distances to the other roots", order: 2, step: weierstrass },
];
