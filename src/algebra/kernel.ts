import { MittagError } from "../errors.js";
import { lcm } from "../expr/rational.js";
import { type Monomial, Monomials, UNIT } from "./monomials.js";
import { PairIndex } from "./pair-index.js";
import { Poly } from "./poly.js";

export type Product = readonly [Poly, Poly];

const MAX_TERMS = 600_000;
const MAX_MONOMIALS = 2_000_000;
/** Units of work, each about one product of two small terms. */
const DEFAULT_BUDGET = 6e7;

function tooLarge(what: string): MittagError {
  return new MittagError("limit", `the terms grow too large (${what})`);
}

/** Refuses at once if sizes that have been growing geometrically would pass the limit by far in the steps that remain. */
export function foreseeGrowth(sizes: readonly number[], remaining: number): void {
  const [a = 0, b = 0, c = 0] = sizes.filter(Boolean).slice(-3);
  const ratio = c / b;
  const steps = (remaining * sizes.filter(Boolean).length) / sizes.length;
  if (c > 1000 && ratio > 1.8 && ratio > 0.97 * (b / a) && c * ratio ** Math.floor(steps) > 20 * MAX_TERMS)
    throw tooLarge(
      `they multiply by ${ratio.toPrecision(2)} or more at each order, and would pass the limit of ${MAX_TERMS} in one coefficient`,
    );
}

class Accumulator {
  private readonly index: PairIndex = new PairIndex();
  private readonly numerators: bigint[] = [];

  add(gamma: Monomial, monomial: Monomial, numerator: bigint): void {
    const at = this.index.indexOf(gamma, monomial);
    if (at < this.numerators.length) this.numerators[at]! += numerator;
    else if (this.numerators.push(numerator) > MAX_TERMS)
      throw tooLarge(`the limit is ${MAX_TERMS} terms in one coefficient`);
  }

  over(denominator: bigint): Poly {
    return Poly.of(this.index.firsts, this.index.seconds, this.numerators, denominator);
  }
}

/** Arithmetic of polynomials in independent generators, within a budget of work so that nothing hangs. */
export class Kernel {
  readonly monomials: Monomials = new Monomials();
  private budget: number = DEFAULT_BUDGET;

  spend(work: number): void {
    if (work > this.budget || this.monomials.count > MAX_MONOMIALS) throw tooLarge("they would pass the limit on work");
    this.budget -= work;
  }

  /** Runs `work` on a budget of its own. */
  withBudget<T>(work: () => T, budget: number = DEFAULT_BUDGET): T {
    const outside = this.budget;
    this.budget = budget;
    try {
      return work();
    } finally {
      this.budget = outside;
    }
  }

  /** Σ a·b, fused into one pass over one common denominator. */
  sumOfProducts(products: readonly Product[]): Poly {
    let denominator = 1n;
    let work = 4;
    for (const [a, b] of products) {
      denominator = lcm(denominator, a.denominator * b.denominator);
      work += a.size * b.size * (1 + (a.words * b.words) / 32 + (a.words + b.words) / 16);
    }
    this.spend(work);
    const total = new Accumulator();
    for (const [a, b] of products) {
      const scale = denominator / (a.denominator * b.denominator);
      const [short, long] = a.size <= b.size ? [a, b] : [b, a];
      for (let i = 0; i < short.size; i++)
        this.addMultiple(total, long, short.gammas[i]!, short.monomials[i]!, short.numerators[i]! * scale);
    }
    return total.over(denominator);
  }

  /** Replaces each monomial by its image; the Γ factors pass through. */
  mapMonomials(poly: Poly, imageOf: (monomial: Monomial) => Poly): Poly {
    const images = new Map<Monomial, Poly>();
    let denominator = 1n;
    let work = 4;
    for (const monomial of poly.monomials) {
      let image = images.get(monomial);
      if (!image) {
        images.set(monomial, (image = imageOf(monomial)));
        denominator = lcm(denominator, image.denominator);
      }
      work += image.size;
    }
    this.spend(work * (1 + poly.words / 16));
    const total = new Accumulator();
    for (let j = 0; j < poly.size; j++) {
      const image = images.get(poly.monomials[j]!)!;
      const numerator = poly.numerators[j]!;
      const scaled = image.denominator === denominator ? numerator : numerator * (denominator / image.denominator);
      this.addMultiple(total, image, poly.gammas[j]!, UNIT, scaled);
    }
    return total.over(denominator * poly.denominator);
  }

  /** The product with a single term, which merges no terms and so needs no hashing. */
  timesTerm(poly: Poly, term: Poly): Poly {
    this.spend(poly.size + 1);
    const shifted = (list: readonly Monomial[], by: Monomial): readonly Monomial[] =>
      by === UNIT ? list : list.map((monomial) => this.monomials.multiply(by, monomial));
    const factor = term.numerators[0]!;
    return Poly.of(
      shifted(poly.gammas, term.gammas[0]!),
      shifted(poly.monomials, term.monomials[0]!),
      factor === 1n ? poly.numerators : poly.numerators.map((numerator) => numerator * factor),
      poly.denominator * term.denominator,
    );
  }

  private addMultiple(total: Accumulator, poly: Poly, gamma: Monomial, monomial: Monomial, factor: bigint): void {
    const { gammas, monomials, numerators } = poly;
    const table = this.monomials;
    const plain = factor === 1n;
    // Terms with one Γ monomial mostly lie together, so its product is looked up once a run.
    let lastGamma = -1;
    let gammaProduct = UNIT;
    for (let j = 0; j < numerators.length; j++) {
      if (gammas[j] !== lastGamma) gammaProduct = table.multiply(gamma, (lastGamma = gammas[j]!));
      total.add(
        gammaProduct,
        table.multiply(monomial, monomials[j]!),
        plain ? numerators[j]! : factor * numerators[j]!,
      );
    }
  }
}
