import { fft } from "./fft.js";
import { gaussLegendre } from "./quadrature.js";

const RULE = gaussLegendre(6, 0, 1);

/**
 * 2∫₀¹ f(ξ)·sin(nπξ) dξ for n = 0 … count, where f is smooth between the knots. A Gauss rule runs over `panels` equal
 * panels, a power of two, with one FFT for each of its nodes. A panel that holds a knot is split, and summed directly.
 */
export function sineCoefficients(
  f: (xi: number) => number,
  knots: readonly number[],
  count: number,
  panels: number,
): Float64Array {
  const coefficients = new Float64Array(count + 1);
  const split = new Set(knots.filter((knot) => knot > 0 && knot < 1).map((knot) => Math.floor(knot * panels)));
  const reversed = new Int32Array(count + 1);
  for (let n = 1; n <= count; n++) reversed[n] = (reversed[n >> 1]! >> 1) | (n & 1 ? panels : 0);
  for (const { node, weight } of RULE) {
    const [re, im] = [new Float64Array(2 * panels), new Float64Array(2 * panels)];
    for (let p = 0; p < panels; p++) if (!split.has(p)) re[p] = (2 * weight * f((p + node) / panels)) / panels;
    fft(re, im, 2 * panels);
    for (let n = 1; n <= count; n++) {
      const angle = (n * Math.PI * node) / panels;
      coefficients[n]! += re[reversed[n]!]! * Math.sin(angle) - im[reversed[n]!]! * Math.cos(angle);
    }
  }
  for (const p of split) {
    const cuts = [p / panels, ...knots.filter((knot) => Math.floor(knot * panels) === p), (p + 1) / panels];
    for (let j = 1; j < cuts.length; j++)
      for (const { node, weight } of RULE) {
        const width = cuts[j]! - cuts[j - 1]!;
        const xi = cuts[j - 1]! + width * node;
        const share = 2 * weight * width * f(xi);
        for (let n = 1; n <= count; n++) coefficients[n]! += share * Math.sin(n * Math.PI * xi);
      }
  }
  return coefficients;
}
