export interface GaussianInteger {
  readonly re: bigint;
  readonly im: bigint;
}

export const ZERO: GaussianInteger = { re: 0n, im: 0n };
export const ONE: GaussianInteger = { re: 1n, im: 0n };

export function isZero(a: GaussianInteger): boolean {
  return a.re === 0n && a.im === 0n;
}

export function subtract(a: GaussianInteger, b: GaussianInteger): GaussianInteger {
  return { re: a.re - b.re, im: a.im - b.im };
}

export function multiply(a: GaussianInteger, b: GaussianInteger): GaussianInteger {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function power(a: GaussianInteger, n: number): GaussianInteger {
  let product = ONE;
  for (let k = 0; k < n; k++) product = multiply(product, a);
  return product;
}

/** The Gaussian integer nearest to a/b. */
export function divide(a: GaussianInteger, b: GaussianInteger): GaussianInteger {
  const nearest = (p: bigint, q: bigint): bigint => (2n * p + (p < 0n === q < 0n ? q : -q)) / (2n * q);
  if (b.im === 0n) return { re: nearest(a.re, b.re), im: nearest(a.im, b.re) };
  const { re, im } = multiply(a, { re: b.re, im: -b.im });
  const norm = b.re * b.re + b.im * b.im;
  return { re: nearest(re, norm), im: nearest(im, norm) };
}

export function gcd(a: GaussianInteger, b: GaussianInteger): GaussianInteger {
  while (!isZero(b)) [a, b] = [b, subtract(a, multiply(b, divide(a, b)))];
  return a;
}
