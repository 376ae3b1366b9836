import { switchesOf } from "../calculus/closed/switches.js";
import { attempt } from "../errors.js";
import type { Expr } from "../expr/tree.js";
import { BigComplex } from "../numeric/big/complex.js";
import { BigFloat } from "../numeric/big/float.js";
import type { Point } from "./point.js";

const CELLS = 64;

/** Where the switches of an expression change sign between two ends, in rising order. The upper end may be infinite. */
export function knotsOf(
  expr: Expr,
  variable: string,
  point: Point,
  from: BigFloat,
  to: BigFloat | undefined,
): BigFloat[] {
  const { bits } = point;
  const grid = Array.from({ length: CELLS + 1 }, (_, j) =>
    from.add(
      to
        ? to.sub(from, bits).mul(BigFloat.of(j / CELLS), bits)
        : BigFloat.of(j <= CELLS / 2 ? j / 2 : 2 ** (j - CELLS / 2 + 4)),
      bits,
    ),
  );
  const roots = switchesOf(expr, variable).flatMap((argument) => {
    const at = (x: BigFloat): BigFloat | undefined =>
      attempt(() => point.with([[variable, new BigComplex(x)]]).value(argument).re, "singular", "limit");
    const values = grid.map(at);
    return grid.slice(1).flatMap((right, j) => {
      const [low, high] = [values[j], values[j + 1]];
      if (high?.isZero() && j + 1 < CELLS) return [right];
      return low && high && low.sign() * high.sign() < 0 ? [refined(at, grid[j]!, right, low, high, bits)] : [];
    });
  });
  return roots
    .sort((a, b) => a.compare(b))
    .filter((root, j) => j === 0 || root.sub(roots[j - 1]!, bits).magnitude() > root.magnitude() - bits + 24);
}

/** The Illinois variant of false position, which is exact at once for a line. */
function refined(
  f: (x: BigFloat) => BigFloat | undefined,
  a: BigFloat,
  b: BigFloat,
  atA: BigFloat,
  atB: BigFloat,
  bits: number,
): BigFloat {
  for (let step = 0; step < 2 * bits && b.sub(a, bits).magnitude() > b.magnitude() - bits + 4; step++) {
    const x = b.sub(atB.mul(b.sub(a, bits), bits).div(atB.sub(atA, bits), bits), bits);
    const value = f(x);
    if (!value || value.isZero()) return x;
    [a, atA] = value.sign() === atB.sign() ? [a, atA.scale(-1)] : [b, atB];
    [b, atB] = [x, value];
  }
  return b;
}
