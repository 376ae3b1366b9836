import { gcd, lcm, Rational, roughBits } from "../expr/rational.js";
import { type Monomial, UNIT } from "./monomials.js";

export interface Term {
  readonly coefficient: Rational;
  readonly gamma: Monomial;
  readonly monomial: Monomial;
}

let created = 0;

/**
 * An immutable sparse polynomial, Σ numerators[j] · gammas[j] · monomials[j] / denominator, in no particular order.
 * The Γ factors of a term are kept apart from its other generators: each part then comes from a small set, although
 * their combinations grow by a factor of about 2.3 an order.
 */
export class Poly {
  static readonly ZERO: Poly = new Poly([], [], [], 1n);
  static readonly ONE: Poly = Poly.constant(Rational.ONE);

  readonly id: number = created++;
  private cachedKey: string | undefined;
  private cachedWords: number | undefined;

  private constructor(
    readonly gammas: readonly Monomial[],
    readonly monomials: readonly Monomial[],
    readonly numerators: readonly bigint[],
    readonly denominator: bigint,
  ) {}

  /** Drops zero terms and cancels the denominator. No two terms may have the same Γ and monomial. */
  static of(
    gammas: readonly Monomial[],
    monomials: readonly Monomial[],
    numerators: readonly bigint[],
    denominator: bigint,
  ): Poly {
    if (numerators.includes(0n)) {
      const kept = (_: unknown, j: number): boolean => numerators[j] !== 0n;
      return Poly.of(gammas.filter(kept), monomials.filter(kept), numerators.filter(kept), denominator);
    }
    if (numerators.length === 0) return Poly.ZERO;
    // Rounded coefficients have long powers of two below the bar, on which Euclid's algorithm is slow.
    let twos = denominator & -denominator;
    let odd = denominator / twos;
    for (let j = 0; j < numerators.length && (twos !== 1n || odd !== 1n); j++) {
      const numerator = numerators[j]!;
      if (odd !== 1n) odd = gcd(numerator, odd);
      if (twos !== 1n && (numerator & (twos - 1n)) !== 0n) twos = numerator & -numerator;
    }
    const common = twos * odd;
    return new Poly(
      gammas,
      monomials,
      common === 1n ? numerators : numerators.map((n) => n / common),
      denominator / common,
    );
  }

  static fromTerms(terms: readonly Term[]): Poly {
    const denominator = terms.reduce((multiple, term) => lcm(multiple, term.coefficient.denominator), 1n);
    const numerators = terms.map(({ coefficient }) => coefficient.numerator * (denominator / coefficient.denominator));
    return Poly.of(
      terms.map((term) => term.gamma),
      terms.map((term) => term.monomial),
      numerators,
      denominator,
    );
  }

  static term(coefficient: Rational, monomial: Monomial, gamma: Monomial = UNIT): Poly {
    return Poly.of([gamma], [monomial], [coefficient.numerator], coefficient.denominator);
  }

  static monomial(monomial: Monomial, gamma: Monomial = UNIT): Poly {
    return Poly.term(Rational.ONE, monomial, gamma);
  }

  static constant(value: Rational | number): Poly {
    return Poly.term(value instanceof Rational ? value : Rational.of(value), UNIT);
  }

  get size(): number {
    return this.numerators.length;
  }

  /** About how many 64-bit words a coefficient takes. */
  get words(): number {
    return (this.cachedWords ??= roughBits(this.numerators[this.size >> 1] ?? 0n) / 64);
  }

  /** Equal for equal polynomials of one ring. */
  get key(): string {
    return (this.cachedKey ??= `${this.numerators
      .map((n, j) => `${n}g${this.gammas[j]}m${this.monomials[j]}`)
      .sort()
      .join()}/${this.denominator}`);
  }

  equals(other: Poly): boolean {
    return this === other || (this.size === other.size && this.key === other.key);
  }

  isZero(): boolean {
    return this.size === 0;
  }

  terms(): Term[] {
    return this.numerators.map((numerator, j) => ({
      coefficient: Rational.of(numerator, this.denominator),
      gamma: this.gammas[j]!,
      monomial: this.monomials[j]!,
    }));
  }

  /** The coefficient of a monomial that has no Γ factor. */
  coefficientOf(monomial: Monomial): Rational {
    const at = this.monomials.findIndex((other, j) => other === monomial && this.gammas[j] === UNIT);
    return at < 0 ? Rational.ZERO : Rational.of(this.numerators[at]!, this.denominator);
  }

  /** Its value, if it is a rational number. */
  rational(): Rational | undefined {
    const isNumber = this.size === 0 || (this.size === 1 && this.monomials[0] === UNIT && this.gammas[0] === UNIT);
    return isNumber ? this.coefficientOf(UNIT) : undefined;
  }

  /** The largest positive rational that divides every coefficient. */
  content(): Rational {
    let common = 0n;
    for (let j = 0; common !== 1n && j < this.size; j++) common = gcd(this.numerators[j]!, common);
    return Rational.of(common, this.denominator);
  }

  scale(by: Rational): Poly {
    if (by.isOne()) return this;
    const numerators = by.numerator === 1n ? this.numerators : this.numerators.map((n) => n * by.numerator);
    return Poly.of(this.gammas, this.monomials, numerators, this.denominator * by.denominator);
  }

  neg(): Poly {
    return this.scale(Rational.MINUS_ONE);
  }

  /** The Γ-free polynomial that multiplies each Γ monomial. */
  byGamma(): Map<Monomial, Poly> {
    const places = new Map<Monomial, number[]>();
    this.gammas.forEach((gamma, j) => places.get(gamma)?.push(j) ?? places.set(gamma, [j]));
    const part = (at: number[]): Poly =>
      Poly.of(
        at.map(() => UNIT),
        at.map((j) => this.monomials[j]!),
        at.map((j) => this.numerators[j]!),
        this.denominator,
      );
    return new Map([...places].map(([gamma, at]) => [gamma, part(at)]));
  }
}
