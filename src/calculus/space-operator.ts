import type { Atom } from "../algebra/atoms.js";
import { applyFunction } from "../algebra/convert.js";
import { differentiatePoly } from "../algebra/derivative.js";
import { LinearForm } from "../algebra/linear-form.js";
import type { Monomial } from "../algebra/monomials.js";
import { Poly } from "../algebra/poly.js";
import { power, reciprocal } from "../algebra/powers.js";
import type { Ring } from "../algebra/ring.js";
import { asLinearForm } from "../algebra/sign.js";
import { spellMonomial, symbolicPowerOf } from "../algebra/spell.js";
import { MittagError } from "../errors.js";
import { Rational } from "../expr/rational.js";
import { toText } from "../expr/text.js";
import { annihilates, conditionCount, type PowerOperator, powerRuleFactor, shiftOf } from "./power-rule.js";

/** scale · x^(b−1) E_{a,b}(rate · x^a). The operators take these to one another. */
interface MittagLefflerTerm {
  readonly scale: Poly;
  readonly a: LinearForm;
  readonly b: LinearForm;
  readonly rate: Poly;
}

/** A fractional operator with lower limit 0, in a variable that the series is not expanded in. */
export function applyToCoefficient(ring: Ring, acting: PowerOperator, poly: Poly): Poly {
  const { name, order, variable } = acting;
  if (name !== "J" && order.value?.isInteger())
    return Array.from({ length: order.value.toNumber() }).reduce(
      (slope: Poly) => differentiatePoly(ring, slope, variable),
      poly,
    );
  return ring.kernel.mapMonomials(poly, (monomial) => {
    const varying = ring.monomials.of(
      ring.monomials.factors(monomial).filter(({ atom }) => ring.atoms[atom]!.names.has(variable)),
    );
    return ring.mul(Poly.monomial(ring.monomials.divide(monomial, varying)), ofMonomial(ring, acting, varying));
  });
}

function powerOf(ring: Ring, variable: string, exponent: LinearForm): Poly {
  return power(ring, ring.symbol(variable), ring.fromForm(exponent));
}

/** monomial = x^exponent · Π others. */
function splitPower(
  ring: Ring,
  variable: string,
  monomial: Monomial,
): { exponent: LinearForm; others: { atom: Atom; exponent: Rational }[] } {
  let total = LinearForm.ZERO;
  const others = ring.factors(monomial).filter(({ atom, exponent }) => {
    const logarithm = symbolicPowerOf(ring, atom);
    const isPower = logarithm?.args[0]!.key === ring.symbol(variable).key;
    const form =
      atom.kind === "symbol" && atom.name === variable
        ? LinearForm.ONE
        : isPower
          ? asLinearForm(ring, ring.mul(atom.args[0]!, ring.generator(logarithm, Rational.MINUS_ONE)))
          : undefined;
    if (!form || form.slopes.has(variable)) return true;
    total = total.add(form.scale(exponent));
    return false;
  });
  return { exponent: total, others };
}

function ofMonomial(ring: Ring, acting: PowerOperator, monomial: Monomial): Poly {
  const { variable } = acting;
  const { exponent, others } = splitPower(ring, variable, monomial);
  if (others.length === 0) {
    if (annihilates(acting, exponent, ring.assumptions)) return Poly.ZERO;
    return ring.mul(powerRuleFactor(ring, acting, exponent), powerOf(ring, variable, exponent.add(shiftOf(acting))));
  }
  if (others.some(({ atom }) => atom.kind === "given" || atom.kind === "operator"))
    return ring.generator({ kind: "operator", ...acting, args: [Poly.monomial(monomial)] });
  const term = others.length === 1 ? asMittagLeffler(ring, variable, exponent, others[0]!) : undefined;
  if (term) return ofMittagLeffler(ring, acting, term);
  const reason = `the fractional operator in ${variable} has no closed form here on ${toText(spellMonomial(ring, monomial))}`;
  throw new MittagError(
    "not-applicable",
    `${reason}; it has one on powers, exp, sin, cos, sinh, cosh and mlf(a, c*${variable}^a), and stays symbolic on a given function`,
  );
}

/** x^power · atom^times in that form, if it has it. */
function asMittagLeffler(
  ring: Ring,
  variable: string,
  power: LinearForm,
  { atom, exponent: times }: { atom: Atom; exponent: Rational },
): MittagLefflerTerm | undefined {
  const rateOf = (argument: Poly, a: LinearForm): Poly | undefined => {
    const rate = ring.mul(argument, reciprocal(ring, powerOf(ring, variable, a)));
    return ring.dependsOn(rate, variable) ? undefined : rate;
  };
  if (atom.kind === "exp" && power.isZero()) {
    const rate = rateOf(atom.args[0].scale(times), LinearForm.ONE);
    return rate && { scale: Poly.ONE, a: LinearForm.ONE, b: LinearForm.ONE, rate };
  }
  if (!times.isOne()) return undefined;
  if (atom.kind === "wave" && power.isZero()) {
    // cos kx = E_2(−k²x²) and sin kx = kx E_{2,2}(−k²x²)
    const k = rateOf(atom.args[0], LinearForm.ONE);
    const rate = k && ring.mul(k, atom.family === "circular" ? k.neg() : k);
    return rate && { a: LinearForm.of(2), b: LinearForm.of(atom.odd ? 2 : 1), rate, scale: atom.odd ? k : Poly.ONE };
  }
  if (atom.kind !== "call" || atom.name !== "mlf" || atom.args.length > 3) return undefined;
  const [a, b] = [atom.args[0]!, atom.args.length === 3 ? atom.args[1]! : Poly.ONE].map((arg) =>
    asLinearForm(ring, arg),
  );
  const rate =
    a && b?.add(-1).key === power.key && ring.assumptions.positive(a) ? rateOf(atom.args.at(-1)!, a) : undefined;
  return rate && { scale: Poly.ONE, a: a!, b: b!, rate };
}

/** Term by term on Σ rate^k x^(ak+b−1)/Γ(ak+b): b moves by the shift, once the powers that Caputo kills are split off. */
function ofMittagLeffler(ring: Ring, acting: PowerOperator, { scale, a, b, rate }: MittagLefflerTerm): Poly {
  const { variable } = acting;
  const { assumptions } = ring;
  const m = acting.name === "D" ? conditionCount(acting.order, assumptions) : 0;
  let factor = scale;
  while (!assumptions.positive(b.add(-m)) && annihilates(acting, b.add(-1), assumptions))
    [factor, b] = [ring.mul(factor, rate), b.add(a)];
  const moved = b.add(shiftOf(acting));
  const args = [
    ring.fromForm(a),
    ...(moved.key === LinearForm.ONE.key ? [] : [ring.fromForm(moved)]),
    ring.mul(rate, powerOf(ring, variable, a)),
  ];
  return ring.product([factor, powerOf(ring, variable, moved.add(-1)), applyFunction(ring, "mlf", args)]);
}
