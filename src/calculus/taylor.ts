import { type Bindings, toPoly } from "../algebra/convert.js";
import { differentiatePoly } from "../algebra/derivative.js";
import { PLACEHOLDER } from "../algebra/generators.js";
import type { Poly } from "../algebra/poly.js";
import type { Ring } from "../algebra/ring.js";
import { spellPoly } from "../algebra/spell.js";
import { Rational } from "../expr/rational.js";
import type { Expr } from "../expr/tree.js";

/** The Taylor coefficients φ^(j)(c)/j! of a function about a point, worked out as they are asked for. */
export class TaylorCoefficients {
  private readonly known: Poly[];
  private readonly atCentre: Bindings;
  /** φ^(j)(z)/j! for the last j known. */
  private general: Poly | undefined;

  /** `template` is φ at the placeholder. */
  constructor(
    private readonly ring: Ring,
    private readonly template: Expr,
    private readonly others: Bindings,
    centre: Poly,
  ) {
    this.atCentre = new Map([[PLACEHOLDER, centre]]);
    this.known = [toPoly(ring, template, new Map([...others, ...this.atCentre]))];
  }

  at(j: number): Poly {
    const { ring, known } = this;
    while (known.length <= j) {
      this.general ??= toPoly(ring, this.template, this.others);
      this.general = differentiatePoly(ring, this.general, PLACEHOLDER).scale(Rational.of(1, known.length));
      known.push(toPoly(ring, spellPoly(ring, this.general), this.atCentre));
    }
    return known[j]!;
  }
}
