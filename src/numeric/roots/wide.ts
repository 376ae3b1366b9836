import { MittagError } from "../../errors.js";
import { BigComplex } from "../big/complex.js";

const STEP = 256;
const [UP, DOWN] = [2 ** STEP, 2 ** -STEP];

/** (re + i·im)·2^exponent: double precision without overflow, which a polynomial of high degree would meet. */
export class WideComplex {
  static readonly ZERO: WideComplex = new WideComplex(0, 0, -Infinity);

  declare readonly re: number;
  declare readonly im: number;
  /** A multiple of STEP, so that most sums need no alignment. */
  declare readonly exponent: number;

  private constructor(re: number, im: number, exponent: number) {
    this.re = re;
    this.im = im;
    this.exponent = exponent;
  }

  private static of(re: number, im: number, exponent: number): WideComplex {
    const size = Math.abs(re) + Math.abs(im);
    if (size === 0) return WideComplex.ZERO;
    if (size > 2 ** 130) return WideComplex.of(re * DOWN, im * DOWN, exponent + STEP);
    return size < 2 ** -130 ? WideComplex.of(re * UP, im * UP, exponent - STEP) : new WideComplex(re, im, exponent);
  }

  static from(z: BigComplex): WideComplex {
    const exponent = z.isZero() ? 0 : STEP * Math.round(z.magnitude() / STEP);
    return WideComplex.of(z.re.scale(-exponent).toNumber(), z.im.scale(-exponent).toNumber(), exponent);
  }

  toBig(): BigComplex {
    return BigComplex.of(this.re, this.im).scale(this.exponent);
  }

  private addTimes(sign: number, other: WideComplex): WideComplex {
    const exponent = Math.max(this.exponent, other.exponent);
    const a = this.exponent === exponent ? 1 : this.exponent === exponent - STEP ? DOWN : 0;
    const b = other.exponent === exponent ? sign : other.exponent === exponent - STEP ? sign * DOWN : 0;
    return WideComplex.of(a * this.re + b * other.re, a * this.im + b * other.im, exponent);
  }

  add(other: WideComplex): WideComplex {
    return this.addTimes(1, other);
  }

  sub(other: WideComplex): WideComplex {
    return this.addTimes(-1, other);
  }

  mul({ re, im, exponent }: WideComplex): WideComplex {
    return WideComplex.of(this.re * re - this.im * im, this.re * im + this.im * re, this.exponent + exponent);
  }

  div({ re, im, exponent }: WideComplex): WideComplex {
    const norm = re * re + im * im;
    if (norm === 0) throw new MittagError("singular", "division by zero");
    const [x, y] = [re / norm, im / norm];
    return WideComplex.of(this.re * x + this.im * y, this.im * x - this.re * y, this.exponent - exponent);
  }

  abs(): WideComplex {
    return WideComplex.of(Math.sqrt(this.re * this.re + this.im * this.im), 0, this.exponent);
  }

  log2Abs(): number {
    return this.exponent + Math.log2(this.re * this.re + this.im * this.im) / 2;
  }
}
