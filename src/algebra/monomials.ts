import { MittagError } from "../errors.js";
import { Rational } from "../expr/rational.js";
import { PairIndex } from "./pair-index.js";

/** A product of atoms to rational powers, by its number in a `Monomials` table. */
export type Monomial = number;
export const UNIT: Monomial = 0;

export interface Factor {
  readonly atom: number;
  readonly exponent: Rational;
}

/** Interns monomials, so that a polynomial holds only their numbers and each product is worked out once. */
export class Monomials {
  /** Triples (atom, numerator, denominator), by rising atom. */
  private readonly triples: number[][] = [[]];
  private readonly byHash: Map<number, Monomial> = new Map([[0, UNIT]]);
  private readonly factorLists: (readonly Factor[] | undefined)[] = [[]];
  private readonly wholePowers: PairIndex = new PairIndex();
  private readonly wholeFactors: Factor[] = [];
  private readonly pairs: PairIndex = new PairIndex();
  private readonly products: Monomial[] = [];

  get count(): number {
    return this.triples.length;
  }

  of(factors: readonly Factor[]): Monomial {
    const kept = factors.filter(({ exponent }) => !exponent.isZero()).sort((a, b) => a.atom - b.atom);
    return this.intern(
      kept.flatMap(({ atom, exponent }) => [atom, safe(exponent.numerator), safe(exponent.denominator)]),
    );
  }

  single(atom: number, exponent: Rational = Rational.ONE): Monomial {
    return this.of([{ atom, exponent }]);
  }

  factors(monomial: Monomial): readonly Factor[] {
    const triples = this.triples[monomial]!;
    if (!this.factorLists[monomial]) {
      const list: Factor[] = [];
      for (let j = 0; j < triples.length; j += 3) list.push(this.factor(triples[j]!, triples[j + 1]!, triples[j + 2]!));
      this.factorLists[monomial] = list;
    }
    return this.factorLists[monomial];
  }

  /** Whole powers are few and recur in very many monomials, so each is one shared object. */
  private factor(atom: number, numerator: number, denominator: number): Factor {
    if (denominator !== 1 || Math.abs(numerator) > 1e6) return { atom, exponent: Rational.of(numerator, denominator) };
    return (this.wholeFactors[this.wholePowers.indexOf(atom, numerator)] ??= {
      atom,
      exponent: Rational.of(numerator),
    });
  }

  exponent(monomial: Monomial, atom: number): Rational {
    return this.factors(monomial).find((factor) => factor.atom === atom)?.exponent ?? Rational.ZERO;
  }

  multiply(a: Monomial, b: Monomial): Monomial {
    if (a === UNIT) return b;
    if (b === UNIT) return a;
    const index = this.pairs.indexOf(a, b);
    return (this.products[index] ??= this.intern(merge(this.triples[a]!, this.triples[b]!)));
  }

  divide(a: Monomial, b: Monomial): Monomial {
    return this.intern(
      merge(
        this.triples[a]!,
        this.triples[b]!.map((entry, j) => (j % 3 === 1 ? -entry : entry)),
      ),
    );
  }

  power(monomial: Monomial, by: Rational): Monomial {
    return this.of(this.factors(monomial).map(({ atom, exponent }) => ({ atom, exponent: exponent.mul(by) })));
  }

  /** No atom has a lower exponent in `monomial` than in `divisor`, among those that `divisor` holds. */
  divides(divisor: Monomial, monomial: Monomial): boolean {
    return this.factors(divisor).every(({ atom, exponent }) => this.exponent(monomial, atom).compare(exponent) >= 0);
  }

  private intern(triples: number[]): Monomial {
    let hash = 0;
    for (const entry of triples) hash = (Math.imul(hash, 0x2c9277b5) + (hash >>> 13) + entry + 1) & 0x3fffffff;
    for (; ; hash = (hash + 1) & 0x3fffffff) {
      const found = this.byHash.get(hash);
      if (found === undefined) break;
      const other = this.triples[found]!;
      if (other.length === triples.length && other.every((entry, j) => entry === triples[j])) return found;
    }
    this.byHash.set(hash, this.triples.length);
    this.factorLists.push(undefined);
    return this.triples.push(triples) - 1;
  }
}

function safe(value: bigint | number): number {
  if (!Number.isSafeInteger(Number(value)))
    throw new MittagError("limit", "an exponent is too large or has too many digits; round the constants in it");
  return Number(value);
}

function merge(a: readonly number[], b: readonly number[]): number[] {
  const merged: number[] = [];
  let [i, j] = [0, 0];
  while (i < a.length || j < b.length) {
    const [left, right] = [i < a.length ? a[i]! : Infinity, j < b.length ? b[j]! : Infinity];
    if (left < right) merged.push(left, a[i + 1]!, a[i + 2]!);
    else if (right < left) merged.push(right, b[j + 1]!, b[j + 2]!);
    else if (a[i + 2] === 1 && b[j + 2] === 1) {
      if (a[i + 1] !== -b[j + 1]!) merged.push(left, safe(a[i + 1]! + b[j + 1]!), 1);
    } else {
      const total = Rational.of(a[i + 1]!, a[i + 2]).add(Rational.of(b[j + 1]!, b[j + 2]));
      if (!total.isZero()) merged.push(left, safe(total.numerator), safe(total.denominator));
    }
    if (left <= right) i += 3;
    if (right <= left) j += 3;
  }
  return merged;
}
