import { Rational } from "../expr/rational.js";
import { type Atom, type Wave, type WaveFamily, waveName } from "./atoms.js";
import type { Monomial } from "./monomials.js";
import { Poly } from "./poly.js";
import { exp } from "./powers.js";
import type { Ring } from "./ring.js";

/** Angles further apart than this get generators of their own. */
const MAX_HARMONIC = 12;

/** angle = multiple · direction, where the direction has coprime whole coefficients and a positive lead. */
function splitAngle(ring: Ring, angle: Poly): { multiple: Rational; direction: Poly } {
  const multiple = angle.content().mul(Rational.of(ring.leadingTerm(angle).coefficient.sign()));
  return { multiple, direction: angle.scale(Rational.ONE.div(multiple)) };
}

/** Chooses one generator for each set of commensurable angles, so that sin 2x − 2 sin x cos x is seen to be zero. */
export function planAngles(ring: Ring, angles: readonly { family: WaveFamily | "exp"; angle: Poly }[]): void {
  const split = angles.flatMap(({ family, angle }) => (angle.isZero() ? [] : [{ family, ...splitAngle(ring, angle) }]));
  for (const { family, direction } of split) {
    const related = split.filter((other) => other.direction.key === direction.key);
    if (family === "exp") ring.exponentialAngles.add(direction.key);
    const multiples = related.filter((other) => other.family === family).map(({ multiple }) => multiple.abs());
    const unit = multiples.reduce((a, b) => a.gcd(b));
    if (family !== "exp" && multiples.every((multiple) => multiple.div(unit).toNumber() <= MAX_HARMONIC))
      ring.units.set(`${family} ${direction.key}`, unit);
  }
}

/** sin or sinh if `odd`, else cos or cosh. */
export function wave(ring: Ring, family: WaveFamily, odd: boolean, angle: Poly): Poly {
  if (angle.isZero()) return odd ? Poly.ZERO : Poly.ONE;
  const { multiple, direction } = splitAngle(ring, angle);
  if (multiple.sign() < 0) return wave(ring, family, odd, angle.neg()).scale(Rational.of(odd ? -1 : 1));
  if (family === "hyperbolic" && ring.exponentialAngles.has(direction.key)) {
    const [rising, falling] = [exp(ring, angle), exp(ring, angle.neg())];
    return ring.add(rising, odd ? falling.neg() : falling).scale(Rational.HALF);
  }

  const key = `${family} ${direction.key}`;
  const unit = ring.units.get(key) ?? multiple;
  ring.units.set(key, unit);
  const ratio = multiple.div(unit);
  const harmonic = ratio.isInteger() && ratio.toNumber() <= MAX_HARMONIC ? ratio.toNumber() : undefined;
  // The first of a pair to be asked for is the main one; its partner is made at once, so that both agree.
  const atom = ring.atom({
    kind: "wave",
    family,
    odd,
    main: true,
    args: [harmonic ? direction.scale(unit) : angle],
  }) as Atom & Wave;
  const partner = ring.partner(atom);
  if (!harmonic || harmonic === 1) return ring.generator(atom);

  // f((n+1)θ) = 2 cos θ f(nθ) − f((n−1)θ), for all four functions.
  ring.harmonics.add(atom.main ? atom.id : partner.id);
  const twiceEven = ring.generator(odd ? partner : atom).scale(Rational.of(2));
  let [previous, current] = [odd ? Poly.ZERO : Poly.ONE, ring.generator(atom)];
  for (let n = 1; n < harmonic; n++) [previous, current] = [current, ring.sub(ring.mul(twiceEven, current), previous)];
  return current;
}

/** Takes whole quarter turns out of a circular angle: f(angle) = sign · g(rest), where g is sin if `odd`. */
export function reduceQuarterTurns(
  ring: Ring,
  odd: boolean,
  angle: Poly,
): { sign: Rational; odd: boolean; rest: Poly } {
  const halfTurn = ring.pi();
  const quarters = angle.coefficientOf(halfTurn.monomials[0]!).mul(Rational.of(2)).floor();
  // cos θ = sin(θ + π/2)
  const phase = Number((((quarters + (odd ? 0n : 1n)) % 4n) + 4n) % 4n);
  return {
    sign: Rational.of(phase < 2 ? 1 : -1),
    odd: phase % 2 === 0,
    rest: ring.sub(angle, halfTurn.scale(Rational.of(quarters, 2))),
  };
}

/** For printing: where the problem uses multiple angles, powers of sin θ and cos θ become sums of sin kθ and cos kθ. */
export function inMultipleAngles(ring: Ring, poly: Poly): Poly {
  for (const id of ring.harmonics) {
    const main = ring.atoms[id] as Atom & Wave;
    const pair = [main, ring.partner(main)] as (Atom & Wave)[];
    const exponents = (monomial: Monomial): Rational[] =>
      pair.map((atom) => ring.monomials.exponent(monomial, atom.id));
    if (!poly.monomials.every((monomial) => exponents(monomial).every((n) => n.isInteger() && n.sign() >= 0))) continue;
    poly = ring.kernel.mapMonomials(poly, (monomial) => {
      const rest = ring.monomials.of(
        ring.monomials.factors(monomial).filter(({ atom }) => !pair.some((member) => member.id === atom)),
      );
      const factors = exponents(monomial).flatMap((n, j) => Array<boolean>(n.toNumber()).fill(pair[j]!.odd));
      return ring.kernel.timesTerm(linearise(ring, main, factors), Poly.monomial(rest));
    });
  }
  return poly;
}

/** The product of sines (true) and cosines (false) of one angle, expanded in z = e^(iθ) or e^θ and paired up again. */
function linearise(ring: Ring, { family, args }: Wave, factors: readonly boolean[]): Poly {
  let row = [1n];
  for (const odd of factors) row = [...row, 0n].map((entry, j) => entry + (odd ? -1n : 1n) * (row[j - 1] ?? 0n));
  const sines = factors.filter(Boolean).length;
  const sign = family === "circular" && sines % 4 >= 2 ? -1n : 1n;
  const name = waveName({ family, odd: sines % 2 === 1 });
  const terms = row.map((entry, j) => {
    const k = factors.length - 2 * j;
    if (k < 0) return Poly.ZERO;
    const harmonic = k === 0 ? Poly.ONE : ring.generator({ kind: "call", name, args: [args[0].scale(Rational.of(k))] });
    return harmonic.scale(Rational.of(sign * entry * (k === 0 ? 1n : 2n), 1n << BigInt(factors.length)));
  });
  return ring.sum(terms);
}
