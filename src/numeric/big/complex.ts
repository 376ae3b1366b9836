import { BigFloat, outOfRange } from "./float.js";

/** A complex number of two big floats. Errors are relative to the modulus, not to each part. */
export class BigComplex {
  static readonly ZERO: BigComplex = new BigComplex(BigFloat.ZERO);
  static readonly ONE: BigComplex = new BigComplex(BigFloat.ONE);
  static readonly I: BigComplex = new BigComplex(BigFloat.ZERO, BigFloat.ONE);

  declare readonly re: BigFloat;
  declare readonly im: BigFloat;

  constructor(re: BigFloat, im: BigFloat = BigFloat.ZERO) {
    this.re = re;
    this.im = im;
  }

  static of(re: number | bigint, im: number | bigint = 0): BigComplex {
    return new BigComplex(BigFloat.of(re), im === 0 ? BigFloat.ZERO : BigFloat.of(im));
  }

  add(other: BigComplex, bits: number): BigComplex {
    return new BigComplex(this.re.add(other.re, bits), this.im.add(other.im, bits));
  }

  sub(other: BigComplex, bits: number): BigComplex {
    return new BigComplex(this.re.sub(other.re, bits), this.im.sub(other.im, bits));
  }

  mul(other: BigComplex, bits: number): BigComplex {
    const { re: a, im: b } = this;
    const { re: c, im: d } = other;
    if (d.isZero()) return new BigComplex(a.mul(c, bits), b.mul(c, bits));
    if (b.isZero()) return new BigComplex(a.mul(c, bits), a.mul(d, bits));
    // The four products are exact, so each part is rounded once.
    return new BigComplex(
      a.mul(c, Infinity).sub(b.mul(d, Infinity), bits),
      a.mul(d, Infinity).add(b.mul(c, Infinity), bits),
    );
  }

  div(other: BigComplex, bits: number): BigComplex {
    if (other.isReal()) return new BigComplex(this.re.div(other.re, bits), this.im.div(other.re, bits));
    return this.mul(other.conj(), bits + 8).div(new BigComplex(other.absSquared(bits + 8)), bits);
  }

  neg(): BigComplex {
    return new BigComplex(this.re.neg(), this.im.neg());
  }

  conj(): BigComplex {
    return new BigComplex(this.re, this.im.neg());
  }

  timesI(): BigComplex {
    return new BigComplex(this.im.neg(), this.re);
  }

  /** Exactly z·2^power. */
  scale(power: number): BigComplex {
    return new BigComplex(this.re.scale(power), this.im.scale(power));
  }

  round(bits: number): BigComplex {
    return new BigComplex(this.re.round(bits), this.im.round(bits));
  }

  absSquared(bits: number): BigFloat {
    return this.re.mul(this.re, Infinity).add(this.im.mul(this.im, Infinity), bits);
  }

  abs(bits: number): BigFloat {
    return this.isReal() ? this.re.abs().round(bits) : this.absSquared(bits + 8).sqrt(bits);
  }

  powInt(n: number, bits: number): BigComplex {
    if (!Number.isSafeInteger(n)) throw outOfRange();
    if (n === 0) return BigComplex.ONE;
    if (n === 1) return this.round(bits);
    if (n < 0) return BigComplex.ONE.div(this.powInt(-n, bits + 8), bits);
    const root = this.powInt(Math.floor(n / 2), bits + 4);
    return n % 2 === 0 ? root.mul(root, bits) : root.mul(root, bits + 4).mul(this, bits);
  }

  isZero(): boolean {
    return this.re.isZero() && this.im.isZero();
  }

  isReal(): boolean {
    return this.im.isZero();
  }

  isInteger(): boolean {
    return this.im.isZero() && this.re.isInteger();
  }

  /** Within 1 of log₂|z|, or −Infinity at 0. */
  magnitude(): number {
    return Math.max(this.re.magnitude(), this.im.magnitude());
  }
}
