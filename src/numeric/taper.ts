const known = new Map<number, Float64Array>();

/**
 * Weights that fall from 1 to 0 like erfc(12(k/count − 1/2))/2. On the terms of a Fourier series they act as a kernel
 * with a Gaussian envelope, so the sum converges spectrally wherever the function is smooth, whatever it does elsewhere.
 */
export function taper(count: number): Float64Array {
  if (known.has(count)) return known.get(count)!;
  const tails = new Float64Array(count + 1);
  for (let k = count - 1; k >= 0; k--) tails[k] = tails[k + 1]! + Math.exp(-((12 * ((k + 0.5) / count - 0.5)) ** 2));
  const weights = tails.map((tail) => tail / tails[0]!);
  known.set(count, weights);
  return weights;
}
