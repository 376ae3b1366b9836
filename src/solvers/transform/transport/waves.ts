import { attempt } from "../../../errors.js";
import { add, type Complex, div, mul, scale, size, sqrt, sub, ZERO } from "../../../numeric/complex.js";
import { fromRows, toRows } from "../../../numeric/dense/matrix.js";
import { iterate } from "../../../numeric/sign/iterate.js";
import { newton, normScaling } from "../../../numeric/sign/methods.js";
import { identity, type Matrix, norm, product, solve, tabulated } from "../../../numeric/small-matrix.js";

/** A₀U + A₁U′ + A₂U″ */
export type Operator = readonly [Matrix, Matrix, Matrix];

/** The solutions e^(Rx)·a that decay one way. `state` takes them to the values of all unknowns, and then to their slopes. */
export interface Family {
  readonly rate: Matrix;
  readonly state: Matrix;
  /** The size of the matrix whose rounding errors the rate carries. */
  readonly scale: number;
}

/** Those that decay to the right, and those that decay to the left. */
export type Families = readonly [Family, Family];

/** The places, among values and slopes, of what is continuous: every value, and the slopes of unknowns of order 2. */
export function continuousParts(orders: readonly number[]): number[] {
  return [...orders.keys(), ...orders.flatMap((order, j) => (order === 2 ? orders.length + j : []))];
}

/** The coefficients of each unknown's highest derivative. */
export function leading(operator: Operator, orders: readonly number[]): Matrix {
  return tabulated(orders.length, orders.length, (i, j) => operator[orders[j]!]![i]![j]!);
}

/** M in Y′ = MY, where Y holds the continuous parts. */
function companion(operator: Operator, orders: readonly number[]): Matrix {
  const [n, parts] = [orders.length, continuousParts(orders)];
  const lower = tabulated(n, parts.length, (i, c) => scale(operator[parts[c]! < n ? 0 : 1][i]![parts[c]! % n]!, -1));
  const [highest, unit] = [solve(leading(operator, orders), lower).solution, identity(parts.length)];
  return parts.map((part) => (orders[part] === 2 ? unit[parts.indexOf(n + part)]! : highest[part % n]!));
}

/** For each family, the unknowns whose values fix a solution in it: those of order 2, and those that flow its way. */
export function carriersOf(operator: Operator, orders: readonly number[]): [number[], number[]] {
  const carriers: [number[], number[]] = [[], []];
  companion(operator, orders)
    .slice(0, orders.length)
    .forEach((row, j) => {
      const way = row[j]!.re === 0 ? j % 2 : Number(row[j]!.re > 0);
      for (const side of orders[j] === 2 ? [0, 1] : [way]) carriers[side]!.push(j);
    });
  return carriers;
}

export function isTriangular([plain, slope, bend]: Operator): boolean {
  return plain.every((row, i) =>
    row.every((entry, j) => j === i || size(slope[i]![j]!) + size(bend[i]![j]!) + (j > i ? size(entry) : 0) === 0),
  );
}

/** Undefined if some solution decays neither way, as happens among the singularities of the transform. */
export function familiesOf(
  operator: Operator,
  orders: readonly number[],
  carriers: readonly (readonly number[])[],
): Families | undefined {
  const n = orders.length;
  const whole = (rate: Matrix): Family => ({ rate, state: [...identity(n), ...rate], scale: norm(rate) });
  if (orders.every((order) => order === 2) && isTriangular(operator)) {
    const rates = chainRates(operator);
    return rates && [whole(rates[0]), whole(rates[1])];
  }
  const m = companion(operator, orders);
  if (carriers.every((own) => own.length > 0)) return bySign(m, n, carriers);
  const none: Family = { rate: [], state: tabulated(2 * n, 0, () => ZERO), scale: 0 };
  return carriers[0]!.length > 0 ? [whole(m), none] : [none, whole(m)];
}

/** The triangular roots of A₂R² + A₁R + A₀ = 0. Nothing cancels, and nothing is divided by a difference of rates. */
function chainRates([plain, slope, bend]: Operator): [Matrix, Matrix] | undefined {
  const n = plain.length;
  const rates = [tabulated(n, n, () => ZERO), tabulated(n, n, () => ZERO)] as const;
  for (let i = 0; i < n; i++) {
    const a = bend[i]![i]!;
    const b = div(slope[i]![i]!, a);
    const c = div(plain[i]![i]!, a);
    const root = sqrt(sub(mul(b, b), scale(c, 4)));
    const large = scale(b.re * root.re + b.im * root.im < 0 ? sub(b, root) : add(b, root), -0.5);
    const small = div(c, large);
    if (!(large.re * small.re < 0)) return undefined;
    rates[0][i]![i] = large.re < 0 ? large : small;
    rates[1][i]![i] = large.re < 0 ? small : large;
    for (const rate of rates)
      for (let j = i - 1; j >= 0; j--) {
        let known = div(plain[i]![j]!, a);
        for (let k = j + 1; k < i; k++) known = add(known, mul(rate[i]![k]!, rate[k]![j]!));
        // R_ii + b is minus the other root, which is had without cancellation.
        rate[i]![j] = div(known, sub(rates[rate === rates[0] ? 1 : 0][i]![i]!, rate[j]![j]!));
      }
  }
  return [rates[0], rates[1]];
}

/** The invariant subspaces of M, from the projectors (I ∓ sign M)/2. */
function bySign(m: Matrix, n: number, carriers: readonly (readonly number[])[]): Families | undefined {
  // Slopes are measured in a unit that balances the matrix.
  const unit = m.map((row, i) => (i < n ? 1 : Math.sqrt(norm([row.slice(0, n)])) + norm([row.slice(n)])));
  const balanced = m.map((row, i) => row.map((entry, j) => scale(entry, unit[j]! / unit[i]!)));
  if (!Number.isFinite(norm(balanced))) return undefined;
  const found = attempt(() => iterate(fromRows(balanced), newton, normScaling).sign, "not-converged", "singular");
  if (!found) return undefined;
  const sign = toRows(found).map((row) =>
    row.map((entry) => (typeof entry === "number" ? { re: entry, im: 0 } : entry)),
  );
  const trace = sign.reduce((sum, row, i) => sum + row[i]!.re, 0);
  if (Math.round(trace) !== carriers[1]!.length - carriers[0]!.length) return undefined;
  const ones = identity(m.length);
  const [left, right] = carriers.map((own, side): Family => {
    const span = sign.map((row, i) => own.map((j) => (side === 0 ? sub : add)(ones[i]![j]!, row[j]!)));
    const basis = product(
      span,
      solve(
        own.map((j) => span[j]!),
        identity(own.length),
      ).solution,
    );
    const slopes = product(balanced.slice(0, n), basis);
    return { rate: own.map((j) => slopes[j]!), state: [...basis.slice(0, n), ...slopes], scale: norm(balanced) };
  });
  return [left!, right!];
}

/** A(μ) = A₀ + μA₁ + μ²A₂, which is what the operator does to e^(μx). */
export function symbolAt([plain, slope, bend]: Operator, mu: Complex): Matrix {
  return size(mu) === 0
    ? plain
    : plain.map((row, i) => row.map((entry, j) => add(entry, mul(mu, add(slope[i]![j]!, mul(mu, bend[i]![j]!))))));
}
