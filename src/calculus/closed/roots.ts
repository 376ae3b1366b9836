import { PLACEHOLDER } from "../../algebra/generators.js";
import { Poly } from "../../algebra/poly.js";
import { rationalPower, reciprocal } from "../../algebra/powers.js";
import type { Ring } from "../../algebra/ring.js";
import { attempt } from "../../errors.js";
import { lcm, Rational } from "../../expr/rational.js";
import * as tree from "../../expr/tree.js";
import { freshName } from "../../expr/walk.js";
import { BigComplex } from "../../numeric/big/complex.js";
import { polynomialRoots } from "../../numeric/roots/roots.js";
import type { Context } from "./context.js";
import { powerTerms } from "./shape.js";

/** Coefficients, lowest degree first, with a nonzero last one. */
export type Univariate = readonly Poly[];

/** A monic factor. If it is not linear, its root is root(factor, z, k), to be summed over the `index` k. */
export interface RootedFactor {
  readonly polynomial: Univariate;
  readonly multiplicity: number;
  readonly root: Poly;
  readonly index?: string;
}

const BITS = 256;

export function times(ring: Ring, a: Univariate, b: Univariate): Univariate {
  return Array.from({ length: a.length + b.length - 1 }, (_, n) =>
    ring.sumOfProducts(a.flatMap((entry, j) => (b[n - j] ? [[entry, b[n - j]!] as const] : []))),
  );
}

export function dividedBy(
  { ring }: Context,
  dividend: Univariate,
  monic: Univariate,
): { quotient: Univariate; remainder: Univariate } {
  const rest = [...dividend];
  const quotient: Poly[] = [];
  while (rest.length >= monic.length) {
    const lead = rest.pop()!;
    monic
      .slice(0, -1)
      .forEach(
        (entry, j) =>
          (rest[rest.length + 1 - monic.length + j] = ring.sub(
            rest[rest.length + 1 - monic.length + j]!,
            ring.mul(lead, entry),
          )),
      );
    quotient.unshift(lead);
  }
  return { quotient, remainder: rest };
}

export function asMonic(ring: Ring, polynomial: Univariate): Univariate {
  const inverse = reciprocal(ring, polynomial.at(-1)!);
  return polynomial.map((entry, j) => (j + 1 === polynomial.length ? Poly.ONE : ring.mul(entry, inverse)));
}

function written(context: Context, polynomial: Univariate, variable: string): tree.Expr {
  return tree.sum(
    polynomial
      .map((entry, n) => tree.mul(context.spell(entry), tree.power(tree.symbol(variable), tree.number(n))))
      .reverse(),
  );
}

/** Likely factors of a polynomial with rational coefficients: those of one numeric root, of two, or of all with one multiplicity. */
function numericGuesses(coefficients: readonly Rational[]): Univariate[] {
  const scale = coefficients.reduce((multiple, { denominator }) => lcm(multiple, denominator), 1n);
  const { roots } = polynomialRoots(
    coefficients.map((entry) => ({ re: entry.mul(Rational.of(scale)).numerator, im: 0n })),
    { digits: 60 },
  );
  const classes = [...new Set(roots.map(({ multiplicity }) => multiplicity))].map((count) =>
    roots.filter(({ multiplicity }) => multiplicity === count),
  );
  const subsets = [
    ...roots.map((root) => [root]),
    ...roots.flatMap((a, i) => roots.slice(i + 1).map((b) => [a, b])),
    ...classes,
  ];
  return subsets.flatMap((subset) => {
    let product = [BigComplex.of(scale)];
    for (const { value } of subset)
      product = [BigComplex.ZERO, ...product].map((entry, j) =>
        entry.sub((product[j] ?? BigComplex.ZERO).mul(value, BITS), BITS),
      );
    const whole = product.map(({ re }) => re.toFixedPoint(0));
    const isClose = product.every((entry, j) => entry.sub(BigComplex.of(whole[j]!), BITS).magnitude() < -40);
    return isClose ? [whole.map((entry) => Poly.constant(Rational.of(entry, scale)))] : [];
  });
}

function proposedGuesses(context: Context, polynomial: Univariate): Univariate[] {
  const { ring } = context;
  const proposal = context.setting.proposer?.factors(written(context, polynomial, PLACEHOLDER));
  return tree.factorsOf(proposal ?? tree.ONE).flatMap((factor) => {
    const terms =
      attempt(
        () => powerTerms(ring, context.poly(factor.kind === "pow" ? factor.args[0] : factor), PLACEHOLDER),
        "singular",
      ) ?? [];
    const degrees = terms.map(({ exponent }) => exponent.rational()?.toNumber() ?? NaN);
    if (
      !degrees.every((degree) => Number.isInteger(degree) && degree >= 0 && degree < polynomial.length) ||
      !degrees.some(Boolean)
    )
      return [];
    return [
      asMonic(
        ring,
        Array.from({ length: Math.max(...degrees) + 1 }, (_, n) => terms[degrees.indexOf(n)]?.coefficient ?? Poly.ZERO),
      ),
    ];
  });
}

/** Splits a monic polynomial as far as guesses are confirmed by exact division. */
function split(context: Context, polynomial: Univariate): Univariate[] {
  if (polynomial.length <= 2) return polynomial.length === 2 ? [polynomial] : [];
  if (context.isZero(polynomial[0]!)) return [[Poly.ZERO, Poly.ONE], ...split(context, polynomial.slice(1))];
  if (polynomial.length === 3) return quadraticRoots(context, polynomial).map((root) => [root.neg(), Poly.ONE]);
  const numbers = polynomial.map((entry) => entry.rational());
  for (const guess of numbers.every((entry) => entry !== undefined)
    ? numericGuesses(numbers)
    : proposedGuesses(context, polynomial)) {
    const { quotient, remainder } = dividedBy(context, polynomial, guess);
    if (quotient.length > 1 && remainder.every((entry) => context.isZero(entry)))
      return [...split(context, guess), ...split(context, quotient)];
  }
  return [polynomial];
}

/** For where either sign will do, so that a square is undone whatever the sign of its root. */
export function anySquareRoot(context: Context, square: Poly): Poly {
  return exactSquareRoot(context, square) ?? rationalPower(context.ring, square, Rational.HALF);
}

function quadraticRoots(context: Context, [c, b]: Univariate): Poly[] {
  const { ring } = context;
  const centre = b!.scale(Rational.HALF.neg());
  const square = ring.sub(ring.mul(centre, centre), c!);
  const isNegative =
    square.numerators.every((numerator) => numerator < 0n) || context.compare(square, Poly.ZERO) === -1;
  const size = isNegative ? square.neg() : square;
  const root = anySquareRoot(context, size);
  const offset = isNegative ? ring.mul(ring.rootOfUnity(), root) : root;
  return [ring.add(centre, offset), ring.sub(centre, offset)];
}

/** A polynomial whose square this is, found term by term from the top. */
function exactSquareRoot({ ring }: Context, square: Poly): Poly | undefined {
  if (square.isZero()) return square;
  const lead = ring.leadingTerm(square);
  const isEven = [lead.monomial, lead.gamma].every((part) =>
    ring.factors(part).every(({ exponent }) => exponent.mul(Rational.HALF).isInteger()),
  );
  if (!isEven || lead.coefficient.sign() < 0) return undefined;
  const [monomial, gamma] = [lead.monomial, lead.gamma].map((part) => ring.monomials.power(part, Rational.HALF)) as [
    number,
    number,
  ];
  let root = ring.mul(
    rationalPower(ring, Poly.constant(lead.coefficient), Rational.HALF),
    Poly.monomial(monomial, gamma),
  );
  const inverse = reciprocal(ring, root).scale(Rational.HALF);
  for (let step = 0; step <= square.size; step++) {
    const rest = ring.sub(square, ring.mul(root, root));
    if (rest.isZero()) return root;
    root = ring.add(root, ring.mul(Poly.fromTerms([ring.leadingTerm(rest)]), inverse));
  }
  return undefined;
}

/** The distinct factors of a product of powers of monic polynomials. */
export function factorsWithRoots(
  context: Context,
  powers: readonly { polynomial: Univariate; multiplicity: number }[],
): RootedFactor[] {
  const { ring } = context;
  const found: { polynomial: Univariate; multiplicity: number }[] = [];
  for (const { polynomial, multiplicity } of powers)
    for (const factor of split(context, polynomial)) {
      const same = found.find(
        (other) =>
          other.polynomial.length === factor.length &&
          factor.every((entry, j) => context.isZero(ring.sub(entry, other.polynomial[j]!))),
      );
      if (same) same.multiplicity += multiplicity;
      else found.push({ polynomial: factor, multiplicity });
    }
  const taken = new Set(ring.atoms.flatMap((atom) => [...atom.names]));
  const [z, index] = [freshName(["z"], taken), freshName(["k", "j"], taken)];
  return found.map((factor) => {
    if (factor.polynomial.length === 2) return { ...factor, root: factor.polynomial[0]!.neg() };
    return {
      ...factor,
      index,
      root: context.poly(tree.call("root", written(context, factor.polynomial, z), tree.symbol(z), tree.symbol(index))),
    };
  });
}
