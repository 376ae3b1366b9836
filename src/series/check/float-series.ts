import { byPower, inWindow, lowestWeight, type Power, type SeriesRing, type Window } from "../../algebra/series.js";
import type { NumericSeries } from "../../lower/poly-values.js";
import { BigComplex } from "../../numeric/big/complex.js";

/** Σ terms + O(t^known), with weights in place of exponents. */
export interface FloatSeries {
  readonly terms: NumericSeries;
  readonly known: number;
}

/** Arithmetic of series with big-float coefficients. It shares no rule with the exact algebra that it checks. */
export class FloatSeriesRing {
  constructor(
    readonly powers: SeriesRing,
    readonly bits: number,
    readonly window: Window,
  ) {}

  term(coefficient: BigComplex, power: Power = this.powers.one): FloatSeries {
    return { terms: coefficient.isZero() ? [] : [{ power, coefficient }], known: Infinity };
  }

  /** Σ factor · series. */
  combination(parts: readonly (readonly [BigComplex, FloatSeries])[]): FloatSeries {
    const totals = new Map<Power, BigComplex>();
    for (const [factor, { terms }] of parts)
      for (const { power, coefficient } of terms) this.accumulate(totals, power, factor, coefficient);
    return collected(
      totals,
      parts.reduce((least, [, { known }]) => Math.min(least, known), Infinity),
    );
  }

  mul(a: FloatSeries, b: FloatSeries): FloatSeries {
    const totals = new Map<Power, BigComplex>();
    const lowest = ({ terms, known }: FloatSeries): number => Math.min(lowestWeight(terms), known);
    let known = Math.min(a.known + lowest(b), b.known + lowest(a));
    this.powers.ring.kernel.spend(a.terms.length * b.terms.length);
    for (const left of a.terms)
      for (const right of b.terms) {
        if (left.power.degree + right.power.degree > this.window.degree) continue;
        const power =
          left.power.weight + right.power.weight > this.window.weight
            ? undefined
            : this.powers.timesPower(left.power, right.power);
        if (power && inWindow(power, this.window)) this.accumulate(totals, power, left.coefficient, right.coefficient);
        else known = Math.min(known, this.window.weight);
      }
    return collected(totals, known);
  }

  /** Multiplies by a power without dropping anything. */
  shifted({ terms, known }: FloatSeries, by: Power): FloatSeries {
    return {
      terms: terms.map(({ power, coefficient }) => ({ power: this.powers.timesPower(power, by), coefficient })),
      known: known + by.weight,
    };
  }

  /** φ(series), for a function known only by its values. */
  compose(phi: (z: BigComplex, bits: number) => BigComplex, operand: FloatSeries): FloatSeries {
    const centre = operand.terms.find(({ power }) => power === this.powers.one)?.coefficient ?? BigComplex.ZERO;
    const rest = { ...operand, terms: operand.terms.filter(({ power }) => power !== this.powers.one) };
    const powers = [this.term(BigComplex.ONE)];
    while (powers.at(-1)!.terms.length > 0) powers.push(this.mul(powers.at(-1)!, rest));
    const coefficients = taylorByInterpolation(phi, centre, powers.length - 2, this.bits);
    return this.combination(powers.map((power, j) => [coefficients[j] ?? BigComplex.ZERO, power]));
  }

  private accumulate(totals: Map<Power, BigComplex>, power: Power, a: BigComplex, b: BigComplex): void {
    const product = a === BigComplex.ONE ? b : a.mul(b, this.bits);
    totals.set(power, totals.get(power)?.add(product, this.bits) ?? product);
  }
}

function collected(totals: ReadonlyMap<Power, BigComplex>, known: number): FloatSeries {
  return {
    terms: [...totals]
      .flatMap(([power, coefficient]) => (coefficient.isZero() ? [] : [{ power, coefficient }]))
      .sort(byPower),
    known,
  };
}

/** φ^(j)(c)/j! for j ≤ degree, from the polynomial through φ at c, c + h, …, c + 2·degree·h. The error is O(h^degree). */
function taylorByInterpolation(
  phi: (z: BigComplex, bits: number) => BigComplex,
  centre: BigComplex,
  degree: number,
  bits: number,
): BigComplex[] {
  if (degree === 0) return [phi(centre, bits)];
  const isSmall = centre.magnitude() < 0 && centre.magnitude() > -bits / 2;
  const stepBits = Math.ceil(bits / degree) + 24 - (isSmall ? centre.magnitude() : 0);
  const work = bits + degree * (stepBits + 8);
  const nodes = 2 * degree + 1;
  const differences = Array.from({ length: nodes }, (_, k) =>
    phi(centre.add(BigComplex.of(k).scale(-stepBits), work), work),
  );
  for (let order = 1; order < nodes; order++)
    for (let k = nodes - 1; k >= order; k--)
      differences[k] = differences[k]!.sub(differences[k - 1]!, work).div(BigComplex.of(order), work);
  // Horner's rule on Newton's form, in the variable (z − c)/h.
  let coefficients = Array<BigComplex>(degree + 1).fill(BigComplex.ZERO);
  for (let k = nodes - 1; k >= 0; k--) {
    const previous = coefficients;
    coefficients = previous.map((entry, j) =>
      (j === 0 ? differences[k]! : previous[j - 1]!).sub(entry.mul(BigComplex.of(k), work), work),
    );
  }
  return coefficients.map((entry, j) => entry.scale(j * stepBits).round(bits));
}
