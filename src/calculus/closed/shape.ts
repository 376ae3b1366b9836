import type { Atom } from "../../algebra/atoms.js";
import { type Monomial, UNIT } from "../../algebra/monomials.js";
import { Poly } from "../../algebra/poly.js";
import { exp, power, reciprocal } from "../../algebra/powers.js";
import type { Ring } from "../../algebra/ring.js";
import { isPositive } from "../../algebra/sign.js";
import { symbolicPowerOf } from "../../algebra/spell.js";
import { Rational } from "../../expr/rational.js";

/** coefficient · x^exponent, with both parts free of x. */
export interface PowerTerm<Part = Poly> {
  readonly coefficient: Part;
  readonly exponent: Part;
}

/** name(parameters, argument); or, with the name "sum", (x^e + parameters[0])^parameters[1]. */
export interface ShapeFactor<Part = Poly> {
  readonly name: string;
  readonly parameters: readonly Part[];
  readonly argument: PowerTerm<Part>;
}

/** scale · x^power · Π factors: the form in which a term is compared with a row of a table. */
export interface Shape<Part = Poly> {
  readonly scale: Part;
  readonly power: Part;
  readonly factors: readonly ShapeFactor<Part>[];
}

/** The polynomial as Σ scale · monomial, where each monomial holds only atoms that pass the test, and no scale does. */
export function collect(ring: Ring, poly: Poly, isKept: (atom: Atom) => boolean): Map<Monomial, Poly> {
  const { monomials } = ring;
  const groups = new Map<Monomial, Poly[]>();
  for (const term of poly.terms()) {
    const kept = monomials.of(monomials.factors(term.monomial).filter(({ atom }) => isKept(ring.atoms[atom]!)));
    groups.set(kept, [
      ...(groups.get(kept) ?? []),
      Poly.fromTerms([{ ...term, monomial: monomials.divide(term.monomial, kept) }]),
    ]);
  }
  return new Map([...groups].map(([monomial, scales]) => [monomial, ring.sum(scales)]));
}

export function termsIn(ring: Ring, poly: Poly, variable: string): Map<Monomial, Poly> {
  return collect(ring, poly, (atom) => atom.names.has(variable));
}

/** atom^times as base^exponent, if the atom is a symbol, a base, or a symbolic power of something that holds the variable. */
export function asPower(
  ring: Ring,
  atom: Atom,
  times: Rational,
  variable: string,
): { base: Poly; exponent: Poly } | undefined {
  if (atom.kind === "symbol" || atom.kind === "base")
    return { base: atom.args[0] ?? ring.generator(atom), exponent: Poly.constant(times) };
  const logarithm = symbolicPowerOf(ring, atom);
  const exponent = logarithm?.names.has(variable)
    ? ring.mul(atom.args[0]!.scale(times), ring.generator(logarithm, Rational.MINUS_ONE))
    : undefined;
  return exponent && !ring.dependsOn(exponent, variable) ? { base: logarithm!.args[0]!, exponent } : undefined;
}

/** monomial = x^power · rest. */
export function splitPower(ring: Ring, monomial: Monomial, variable: string): { power: Poly; rest: Monomial } {
  const x = ring.symbol(variable);
  const exponents: Poly[] = [];
  const others = ring.monomials.factors(monomial).filter(({ atom, exponent }) => {
    const part = asPower(ring, ring.atoms[atom]!, exponent, variable);
    return !(part?.base.equals(x) && exponents.push(part.exponent));
  });
  return { power: ring.sum(exponents), rest: ring.monomials.of(others) };
}

/** The polynomial as a sum of powers of the variable, if it is one. */
export function powerTerms(ring: Ring, poly: Poly, variable: string): PowerTerm[] | undefined {
  const parts = [...termsIn(ring, poly, variable)].map(([monomial, coefficient]) => ({
    coefficient,
    ...splitPower(ring, monomial, variable),
  }));
  return parts.every(({ rest }) => rest === UNIT)
    ? parts.map(({ coefficient, power: exponent }) => ({ coefficient, exponent }))
    : undefined;
}

/** The shapes that a monomial in the variable has: none, one, or two if it holds a sum that can be led by either term. */
export function shapesOf(ring: Ring, monomial: Monomial, variable: string): Shape[] {
  const { power: own, rest } = splitPower(ring, monomial, variable);
  const factors: ShapeFactor[] = [];
  const sums = new Map<string, { base: Poly; exponent: Poly }>();
  const exponents: Poly[] = [];
  for (const { atom, exponent } of ring.factors(rest)) {
    const raised = asPower(ring, atom, exponent, variable);
    if (raised)
      sums.set(raised.base.key, {
        ...raised,
        exponent: ring.add(raised.exponent, sums.get(raised.base.key)?.exponent ?? Poly.ZERO),
      });
    else if (atom.kind === "exp") exponents.push(atom.args[0].scale(exponent));
    else {
      const [argument, more] =
        (atom.kind === "call" && exponent.isOne() && powerTerms(ring, atom.args.at(-1)!, variable)) || [];
      const parameters = atom.args.slice(0, -1);
      if (
        atom.kind !== "call" ||
        !argument ||
        more ||
        parameters.some((parameter) => ring.dependsOn(parameter, variable))
      )
        return [];
      factors.push({
        name: atom.name,
        parameters: atom.name === "mlf" ? [...parameters, Poly.ONE, Poly.ONE].slice(0, 3) : parameters,
        argument,
      });
    }
  }
  const growths = powerTerms(ring, ring.sum(exponents), variable);
  if (!growths || sums.size > 1) return [];
  const shape = {
    scale: Poly.ONE,
    power: own,
    factors: [...factors, ...growths.map((argument) => ({ name: "exp", parameters: [], argument }))],
  };
  const [sum] = sums.values();
  return sum ? withSum(ring, shape, sum, variable) : [shape];
}

/** (A x^a + B x^b)^g = A^g x^(bg) (x^(a−b) + B/A)^g, where A is positive or g is whole. */
function withSum(
  ring: Ring,
  shape: Shape,
  { base, exponent }: { base: Poly; exponent: Poly },
  variable: string,
): Shape[] {
  const terms = powerTerms(ring, base, variable);
  if (terms?.length !== 2) return [];
  return [terms, terms.toReversed()].flatMap(([lead, other]) => {
    if (!exponent.rational()?.isInteger() && !isPositive(ring, lead!.coefficient)) return [];
    const argument = { coefficient: Poly.ONE, exponent: ring.sub(lead!.exponent, other!.exponent) };
    const factor = {
      name: "sum",
      parameters: [ring.mul(other!.coefficient, reciprocal(ring, lead!.coefficient)), exponent],
      argument,
    };
    return {
      scale: power(ring, lead!.coefficient, exponent),
      power: ring.add(shape.power, ring.mul(other!.exponent, exponent)),
      factors: [...shape.factors, factor],
    };
  });
}

/** With every sine, cosine, sinh and cosh of the variable written through exp. */
export function inExponentials(ring: Ring, poly: Poly, isWanted: (atom: Atom) => boolean): Poly {
  const ofAtom = (atom: Atom, times: Rational): Poly => {
    const name = atom.kind === "wave" ? (atom.odd ? "sin" : "cos") : atom.kind === "call" ? atom.name : "";
    if ((name !== "sin" && name !== "cos") || !isWanted(atom) || !times.isInteger() || times.sign() < 0)
      return ring.generator(atom, times);
    const unit = atom.kind === "wave" && atom.family === "hyperbolic" ? Poly.ONE : ring.rootOfUnity();
    const [rising, falling] = [unit, unit.neg()].map((factor) => exp(ring, ring.mul(factor, atom.args[0]!))) as [
      Poly,
      Poly,
    ];
    const twice =
      name === "cos" ? ring.add(rising, falling) : ring.mul(ring.sub(rising, falling), reciprocal(ring, unit));
    return ring.wholePower(twice.scale(Rational.HALF), times.numerator);
  };
  return ring.kernel.mapMonomials(poly, (monomial) =>
    ring.product(ring.factors(monomial).map(({ atom, exponent }) => ofAtom(atom, exponent))),
  );
}

/**
 * With each exp(iθ) written as cos θ + i sin θ, so that a term holds at most one sine or cosine of the variable. These
 * are plain calls, outside the relations of the ring, and the part of θ that is free of the variable has its own.
 */
export function inSinesAndCosines(ring: Ring, poly: Poly, variable: string | undefined): Poly {
  const i = ring.rootOfUnity();
  const iAtom = ring.factors(i.monomials[0]!)[0]!.atom.id;
  const isTurn = (atom: Atom): boolean =>
    atom.kind === "exp" && ring.monomials.exponent(atom.args[0].monomials[0]!, iAtom).equals(Rational.HALF);
  const turned = (angle: Poly): Poly => {
    if (angle.isZero()) return Poly.ONE;
    const sign = Rational.of(ring.leadingTerm(angle).coefficient.sign());
    const [cos, sin] = ["cos", "sin"].map((name) =>
      ring.generator({ kind: "call", name, args: [angle.scale(sign)] }),
    ) as [Poly, Poly];
    return ring.add(cos, ring.mul(i, sin.scale(sign)));
  };
  return ring.sumOfProducts(
    [...collect(ring, poly, isTurn)].map(([monomial, scale]) => {
      const angleOf = (moves: boolean): Poly =>
        ring.sum(
          ring
            .factors(monomial)
            .flatMap(({ atom, exponent }) =>
              atom.names.has(variable ?? "") === moves ? ring.mul(atom.args[0]!.scale(exponent), i.neg()) : [],
            ),
        );
      return [scale, ring.mul(turned(angleOf(true)), turned(angleOf(false)))];
    }),
  );
}

/** The terms in the variable, with products of waves multiplied out into single sines and cosines. */
export function standardTerms(ring: Ring, poly: Poly, variable: string): Map<Monomial, Poly> {
  return termsIn(
    ring,
    inSinesAndCosines(
      ring,
      inExponentials(ring, poly, (atom) => atom.names.has(variable)),
      variable,
    ),
    variable,
  );
}
