import { checkWork } from "../big/budget.js";
import { BigFloat } from "../big/float.js";
import { bitLength } from "../big/integer.js";

/** Bareiss's elimination, whose divisions are exact. No leading minor may be 0. */
function determinant(rows: readonly (readonly bigint[])[]): bigint {
  for (let previous = 1n; rows.length > 1;) {
    const [top, lead] = [rows[0]!, rows[0]![0]!];
    rows = rows.slice(1).map((row) => row.map((entry, j) => (entry * lead - row[0]! * top[j]!) / previous).slice(1));
    previous = lead;
  }
  return rows[0]![0]!;
}

/** The coefficients of det(diag(z^powers) − A), exactly, lowest degree first: they are its digits at z = 2^width. */
export function characteristicPolynomial(a: readonly (readonly BigFloat[])[], powers: readonly number[]): BigFloat[] {
  const point = Math.max(0, ...a.flat().map((entry) => -entry.exponent));
  const whole = a.map((row) => row.map((entry) => entry.toFixedPoint(point)));
  const one = 1n << BigInt(point);
  // No coefficient exceeds the product of the rows' absolute sums.
  const width = whole.reduce((bits, row) => bits + bitLength(row.reduce((s, x) => s + (x < 0n ? -x : x), one)), 2);
  const degree = powers.reduce((total, power) => total + power);
  checkWork(a.length ** 3 / 50, width * degree, "the characteristic polynomial");
  let rest = determinant(
    whole.map((row, i) => row.map((x, j) => (i === j ? one << BigInt(width * powers[i]!) : 0n) - x)),
  );
  return Array.from({ length: degree + 1 }, () => {
    const digit = BigInt.asIntN(width, rest);
    rest = (rest - digit) >> BigInt(width);
    return BigFloat.of(digit).scale(-point * a.length);
  });
}
