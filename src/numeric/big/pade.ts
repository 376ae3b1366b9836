import { BigComplex } from "./complex.js";
import { solveLinear } from "./linear.js";

/** Coefficients, lowest degree first. */
export interface RationalFunction {
  readonly numerator: readonly BigComplex[];
  readonly denominator: readonly BigComplex[];
}

const MAX_BISECTIONS = 40;

/** A/B with B·Σ c_n z^n − A = O(z^(L+M+1)) and B(0) = 1. Where the system is singular, L and M are lowered together. */
export function padeApproximant(c: readonly BigComplex[], L: number, M: number, bits: number): RationalFunction {
  const at = (n: number): BigComplex => c[n] ?? BigComplex.ZERO;
  // Σ_{j=1..M} b_j c_{L+i−j} = −c_{L+i}, for i = 1..M
  const rows = Array.from({ length: M }, (_, i) => [
    ...Array.from({ length: M }, (_, j) => at(L + i - j)),
    at(L + i + 1).neg(),
  ]);
  const { solution, rank } = solveLinear(rows, bits);
  if (rank < M) return padeApproximant(c, Math.max(L - 1, 0), M - 1, bits);
  const denominator = [BigComplex.ONE, ...solution];
  const convolved = (n: number): BigComplex =>
    denominator.reduce((total, b, j) => total.add(b.mul(at(n - j), bits), bits), BigComplex.ZERO);
  return { numerator: Array.from({ length: L + 1 }, (_, n) => convolved(n)), denominator };
}

export function valueAtOne({ numerator, denominator }: RationalFunction, bits: number): BigComplex {
  const total = (entries: readonly BigComplex[]): BigComplex => entries.reduce((sum, entry) => sum.add(entry, bits));
  return total(numerator).div(total(denominator), bits);
}

/** By bisection of the Bernstein form: a piece has no zero if all its control points lie to one side of an axis. */
export function hasZeroInUnitInterval(coefficients: readonly BigComplex[], bits: number): boolean {
  const degree = coefficients.length - 1;
  let binomial = 1n;
  const control = coefficients.map((entry, k) =>
    entry.div(BigComplex.of((binomial = k === 0 ? 1n : (binomial * BigInt(degree - k + 1)) / BigInt(k))), bits),
  );
  for (let pass = 1; pass <= degree; pass++)
    for (let k = degree; k >= pass; k--) control[k] = control[k]!.add(control[k - 1]!, bits);

  const search = (points: readonly BigComplex[], depth: number): boolean => {
    if (
      (["re", "im"] as const).some(
        (part) => Math.abs(points.reduce((total, point) => total + point[part].sign(), 0)) === points.length,
      )
    )
      return false;
    if (depth === MAX_BISECTIONS) return true;
    const [left, right] = [[] as BigComplex[], [] as BigComplex[]];
    for (let row = points; row.length > 0; row = row.slice(1).map((point, k) => point.add(row[k]!, bits).scale(-1))) {
      left.push(row[0]!);
      right.unshift(row.at(-1)!);
    }
    return search(left, depth + 1) || search(right, depth + 1);
  };
  return search(control, 0);
}
