import { add, arg, type Complex, complex, div, exp, mul, ONE, scale, size, sqrt, ZERO } from "./complex.js";

/** From here the asymptotic series reach round-off, and e^(−2z) is below it. */
const LARGE = 30;

/** A function of the orders 0 and 1. */
type Orders = [Complex, Complex];

/** e^z·K_n(z) = ∫₀^∞ e^(−2z·sinh²(u/2))·cosh(nu) du by the trapezoid rule, for |arg z| ≤ π/4; NaN well beyond that. */
export function scaledBesselK(z: Complex): Orders {
  const modulus = Math.hypot(z.re, z.im);
  if (!(Math.abs(arg(z)) < 0.85 && modulus > 0)) return [complex(NaN), complex(NaN)];
  if (modulus > LARGE) return asymptotic(z, sqrt(div(complex(Math.PI / 2), z)));
  const h = Math.min(0.1, 0.4 / Math.sqrt(modulus));
  const sums: Orders = [complex(h / 2), complex(h / 2)];
  for (let k = 1, last = Math.acosh(1 + 45 / z.re) / h; k <= last; k++) {
    const term = scale(exp(scale(z, -2 * Math.sinh((k * h) / 2) ** 2)), h);
    sums[0] = add(sums[0], term);
    sums[1] = add(sums[1], scale(term, Math.cosh(k * h)));
  }
  return sums;
}

/** e^(−z)·I_n(z), the mean of e^(−2z·sin²(θ/2))·cos(nθ) over [0, π]. I₁ is taken by parts, so that nothing cancels at small z. */
export function scaledBesselI(z: Complex): Orders {
  const modulus = Math.hypot(z.re, z.im);
  if (!(modulus <= LARGE)) return asymptotic(scale(z, -1), sqrt(div(complex(0.5 / Math.PI), z)));
  const count = Math.ceil(20 + 5 * Math.sqrt(modulus));
  const sums: Orders = [ZERO, ZERO];
  for (let k = 0; k < count; k++) {
    const angle = (Math.PI * (k + 0.5)) / count;
    const term = scale(exp(scale(z, -2 * Math.sin(angle / 2) ** 2)), 1 / count);
    sums[0] = add(sums[0], term);
    sums[1] = add(sums[1], scale(term, Math.sin(angle) ** 2));
  }
  return [sums[0], mul(z, sums[1])];
}

/** lead · Σ_k Π_(j≤k) (4n² − (2j − 1)²)/(8jz) */
function asymptotic(z: Complex, lead: Complex): Orders {
  const ofOrder = (n: number): Complex => {
    let [sum, term] = [ONE, ONE];
    for (let j = 1; size(term) > 1e-17; j++) {
      term = div(scale(term, (4 * n * n - (2 * j - 1) ** 2) / (8 * j)), z);
      sum = add(sum, term);
    }
    return mul(lead, sum);
  };
  return [ofOrder(0), ofOrder(1)];
}
