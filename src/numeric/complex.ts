/** A complex number in doubles. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const complex = (re: number, im: number = 0): Complex => ({ re, im });
export const ZERO: Complex = complex(0);
export const ONE: Complex = complex(1);

export const add = (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im });
export const sub = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im });
export const scale = (a: Complex, by: number): Complex => ({ re: a.re * by, im: a.im * by });
export const arg = (a: Complex): number => Math.atan2(a.im, a.re);

/** |re| + |im|, which is within a factor √2 of the modulus. */
export const size = (a: Complex): number => Math.abs(a.re) + Math.abs(a.im);

export function mul(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function div(a: Complex, b: Complex): Complex {
  const unit = 1 / size(b);
  const re = b.re * unit;
  const im = b.im * unit;
  const by = unit / (re * re + im * im);
  return { re: (a.re * re + a.im * im) * by, im: (a.im * re - a.re * im) * by };
}

export function exp(a: Complex): Complex {
  const modulus = Math.exp(a.re);
  return modulus === 0 ? ZERO : { re: modulus * Math.cos(a.im), im: modulus * Math.sin(a.im) };
}

export function log(a: Complex): Complex {
  return { re: Math.log(Math.hypot(a.re, a.im)), im: arg(a) };
}

/** The root in the right half plane. */
export function sqrt(a: Complex): Complex {
  const large = Math.sqrt((Math.hypot(a.re, a.im) + Math.abs(a.re)) / 2);
  const small = large && a.im / (2 * large);
  return a.re >= 0 ? { re: large, im: small } : { re: Math.abs(small), im: a.im < 0 ? -large : large };
}
