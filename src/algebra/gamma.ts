import { MittagError } from "../errors.js";
import { Rational } from "../expr/rational.js";
import type { LinearForm } from "./linear-form.js";
import { UNIT } from "./monomials.js";
import { Poly } from "./poly.js";
import { perRing, type Ring } from "./ring.js";

const MAX_ARGUMENT = 10_000;
const numericGammas = perRing<string, Poly>();

function isPole(form: LinearForm): boolean {
  return form.value !== undefined && form.value.isInteger() && form.value.sign() <= 0;
}

/** Γ(form). A symbolic one is an atom; a number is brought into [1, 2) by Γ(z + 1) = z Γ(z). */
export function gamma(ring: Ring, form: LinearForm): Poly {
  const { value } = form;
  if (!value) return ring.generator({ kind: "gamma", form, args: [] });
  if (isPole(form)) throw new MittagError("singular", `gamma has a pole at ${value.toString()}`);
  const shift = Number(value.floor()) - 1;
  if (Math.abs(shift) > MAX_ARGUMENT)
    throw new MittagError("limit", `the argument of gamma is larger than the limit of ${MAX_ARGUMENT}`);
  return numericGammas(ring, form.key, () => {
    const reduced = form.add(-shift);
    const { numerator, denominator } = reduced.constant;
    let rising = 1n;
    for (let j = Math.min(shift, 0); j < Math.max(shift, 0); j++) rising *= numerator + BigInt(j) * denominator;
    const scale = denominator ** BigInt(Math.abs(shift));
    const core =
      denominator === 1n
        ? Poly.ONE
        : denominator === 2n
          ? ring.pi(Rational.HALF).scale(Rational.HALF)
          : ring.generator({ kind: "gamma", form: reduced, args: [] });
    return core.scale(shift >= 0 ? Rational.of(rising, scale) : Rational.of(scale, rising));
  });
}

/** 1/Γ(form), which is 0 at the poles. */
export function reciprocalGamma(ring: Ring, form: LinearForm): Poly {
  return isPole(form) ? Poly.ZERO : ring.inverseTerm(gamma(ring, form));
}

export function gammaRatio(ring: Ring, top: LinearForm, bottom: LinearForm): Poly {
  const shift = top.sub(bottom).value;
  // For numbers a whole step is a short product, and stays finite where both Γ have poles.
  if (top.value && shift?.isInteger() && shift.sign() >= 0)
    return ring.product(Array.from({ length: Number(shift.numerator) }, (_, j) => ring.fromForm(bottom.add(j))));
  return ring.mul(gamma(ring, top), reciprocalGamma(ring, bottom));
}

/** Rebuilds the polynomial with each Γ atom, to its power, replaced as `image` says. */
export function mapGammas(ring: Ring, poly: Poly, image: (form: LinearForm, exponent: Rational) => Poly): Poly {
  const imageOf = (monomial: number): Poly =>
    ring.product(
      ring
        .factors(monomial)
        .map(({ atom, exponent }) => (atom.kind === "gamma" ? image(atom.form, exponent) : Poly.ONE)),
    );
  return poly.gammas.every((part) => part === UNIT)
    ? poly
    : ring.sumOfProducts([...poly.byGamma()].map(([part, rest]) => [imageOf(part), rest]));
}
