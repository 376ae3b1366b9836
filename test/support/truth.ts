import * as math from "mathjs";

const functions = { conj: math.conj, gamma: math.gamma };

/** A formula's value by mathjs, which shares no code with Mittag. */
export const evaluate = (text, values = {}) => math.evaluate(text, { ...functions, ...values });

export const distance = (a, b) => math.abs(math.subtract(math.complex(a), math.complex(b)));

/** ∫ f over [from, to] by the tanh-sinh rule in doubles; f also gets the distances to the two ends. */
export function quadrature(f, from, to) {
  const step = 1 / 32;
  let total = 0;
  for (let u = -5; u <= 5; u += step) {
    const e = Math.exp(Math.PI * Math.sinh(u));
    const [left, right] = [((to - from) * e) / (1 + e), (to - from) / (1 + e)];
    total += (step * Math.PI * Math.cosh(u) * left * right * f(from + left, left, right)) / (to - from);
  }
  return total;
}

/** The series of E_{a,b}(z), for small z. */
export function mittagLefflerSeries(a, b, z) {
  let total = 0;
  for (let k = 0; a * k + b < 150; k++) total += z ** k / math.gamma(a * k + b);
  return total;
}
