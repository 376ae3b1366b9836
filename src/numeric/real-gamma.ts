import { BigComplex } from "./big/complex.js";
import { gamma } from "./big/gamma.js";

const known = new Map<number, number>();

/** Γ(x) to a double's last digit. It is meant for the few constants of a rule, not for a loop. */
export function realGamma(x: number): number {
  if (known.size > 1000) known.clear();
  if (!known.has(x)) known.set(x, gamma(BigComplex.of(x), 64).re.toNumber());
  return known.get(x)!;
}
