import { Poly } from "../../algebra/poly.js";
import { reciprocal } from "../../algebra/powers.js";
import type { Ring } from "../../algebra/ring.js";
import type { Context } from "./context.js";
import { dividedBy, type RootedFactor, times, type Univariate } from "./roots.js";

export interface PartialFractions {
  readonly polynomial: Univariate;
  /** For each factor, the A_m of A_m/(z − root)^m, from m = 1. */
  readonly residues: readonly (readonly Poly[])[];
}

/** p(root + ε), by Horner's rule. */
function about(ring: Ring, polynomial: Univariate, root: Poly): Univariate {
  return polynomial.reduceRight<Univariate>((inner, entry) => {
    const [first = Poly.ZERO, ...rest] = inner.length === 0 ? [] : times(ring, inner, [root, Poly.ONE]);
    return [ring.add(first, entry), ...rest];
  }, []);
}

function productOf(
  ring: Ring,
  factors: readonly RootedFactor[],
  form: (factor: RootedFactor) => Univariate,
  length: number = Infinity,
): Univariate {
  return factors
    .flatMap((factor) => Array<Univariate>(factor.multiplicity).fill(form(factor)))
    .reduce((total, next) => times(ring, total, next).slice(0, length), [Poly.ONE]);
}

/** numerator / Π factor^multiplicity, split over all the roots. */
export function partialFractions(
  context: Context,
  numerator: Univariate,
  factors: readonly RootedFactor[],
): PartialFractions {
  const { ring } = context;
  const residues = factors.map((own) => {
    // Near the root the quotient is ε^(−m) times a regular series; the factor's own constant term there is 0.
    const m = own.multiplicity;
    const below = productOf(
      ring,
      factors,
      (factor) => about(ring, factor.polynomial, own.root).slice(factor === own ? 1 : 0),
      m,
    );
    const [above, inverse] = [about(ring, numerator, own.root), reciprocal(ring, below[0]!)];
    const series: Poly[] = [];
    for (let n = 0; n < m; n++)
      series.push(
        ring.mul(
          ring.sub(
            above[n] ?? Poly.ZERO,
            ring.sumOfProducts(series.map((entry, j) => [entry, below[n - j] ?? Poly.ZERO])),
          ),
          inverse,
        ),
      );
    return series.reverse();
  });
  const degree = factors.reduce(
    (total, { polynomial, multiplicity }) => total + (polynomial.length - 1) * multiplicity,
    0,
  );
  const polynomial =
    numerator.length > degree
      ? dividedBy(
          context,
          numerator,
          productOf(ring, factors, (factor) => factor.polynomial),
        ).quotient
      : [];
  return { polynomial, residues };
}
