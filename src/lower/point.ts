import { instantiate } from "../algebra/function-rules.js";
import { MittagError } from "../errors.js";
import type { Rational } from "../expr/rational.js";
import { toText } from "../expr/text.js";
import { type CallNode, type Expr, holdsFor, type PowerNode, wholeValue } from "../expr/tree.js";
import { boundVariable } from "../expr/walk.js";
import { BigComplex } from "../numeric/big/complex.js";
import * as elementary from "../numeric/big/elementary.js";
import { BigFloat } from "../numeric/big/float.js";
import { gamma, reciprocalGamma } from "../numeric/big/gamma.js";
import { besselI, besselJ, besselK, erf, erfc, mittagLeffler } from "../numeric/big/special.js";

type Unary = (z: BigComplex, bits: number) => BigComplex;

const UNARY: Readonly<Record<string, Unary>> = {
  ...{ exp: elementary.exp, log: elementary.log, sqrt: elementary.sqrt, sin: elementary.sin, cos: elementary.cos },
  ...{
    sinh: elementary.sinh,
    cosh: elementary.cosh,
    asin: elementary.asin,
    acos: elementary.acos,
    atan: elementary.atan,
  },
  ...{ erf, erfc, gamma },
  abs: (z, bits) => new BigComplex(z.abs(bits)),
  conj: (z) => z.conj(),
  step: (z) => (z.re.sign() >= 0 ? BigComplex.ONE : BigComplex.ZERO),
};
const BESSEL: Readonly<Record<string, typeof besselJ>> = { besselj: besselJ, besseli: besselI, besselk: besselK };
const MAX_SUMMANDS = 100_000;

export function fromRational({ numerator, denominator }: Rational, bits: number): BigComplex {
  return new BigComplex(BigFloat.ratio(numerator, denominator, bits));
}

/** Values for some names, at one working precision. It evaluates expressions in big floats, each shared part once. */
export class Point {
  private readonly known: Map<Expr, BigComplex> = new Map();

  /** `leaf` supplies the values of unknowns and operators. */
  constructor(
    readonly bits: number,
    private readonly values: ReadonlyMap<string, Expr | BigComplex> = new Map(),
    private readonly leaf?: (node: Expr) => BigComplex | undefined,
  ) {}

  with(values: Iterable<readonly [string, Expr | BigComplex]>, leaf: Point["leaf"] = this.leaf): Point {
    return new Point(this.bits, new Map([...this.values, ...values]), leaf);
  }

  value(expr: Expr): BigComplex {
    let value = this.known.get(expr);
    if (!value) this.known.set(expr, (value = this.leaf?.(expr) ?? this.compute(expr)));
    return value;
  }

  /** Sides that agree to nearly all bits count as equal, so that 0.1 + 0.2 <= 0.3 holds. */
  holds(condition: Expr): boolean {
    if (condition.kind !== "relation") return condition.args.every((part) => this.holds(part));
    const [left, right] = condition.args;
    const infinite = infinitySign(left) - infinitySign(right);
    if (infinite !== 0) return holdsFor(condition.comparison, infinite);
    const [a, b] = [this.value(left), this.value(right)];
    const difference = a.sub(b, this.bits);
    if (difference.magnitude() <= Math.max(a.magnitude(), b.magnitude()) - this.bits + 16)
      return holdsFor(condition.comparison, 0);
    return difference.isReal() ? holdsFor(condition.comparison, difference.re.sign()) : condition.comparison === "!=";
  }

  private compute(expr: Expr): BigComplex {
    const { bits } = this;
    switch (expr.kind) {
      case "number":
        return fromRational(expr.value, bits);
      case "symbol": {
        const value = this.values.get(expr.name);
        if (!value) throw new MittagError("input", `${expr.name} has no value`, expr.place);
        return value instanceof BigComplex ? value : this.value(value);
      }
      case "add":
        return expr.args.reduce((total, term) => total.add(this.value(term), bits), BigComplex.ZERO);
      case "mul":
        return expr.args.reduce((total, factor) => total.mul(this.value(factor), bits), BigComplex.ONE);
      case "pow":
        return this.power(expr);
      case "call":
        return this.call(expr);
      case "constant":
        if (expr.name === "pi") return new BigComplex(elementary.pi(bits));
        if (expr.name !== "inf") return expr.name === "i" ? BigComplex.I : elementary.exp(BigComplex.ONE, bits);
    }
    throw noValue(expr);
  }

  private power({ args: [base, exponent] }: PowerNode): BigComplex {
    const n = wholeValue(exponent);
    if (n === undefined) return elementary.pow(this.value(base), this.value(exponent), this.bits);
    if (n < 0 && base.kind === "call" && base.name === "gamma")
      return reciprocalGamma(this.value(base.args[0]!), this.bits).powInt(-n, this.bits);
    return this.value(base).powInt(n, this.bits);
  }

  private call(expr: CallNode): BigComplex {
    const { name, args } = expr;
    const { bits } = this;
    if (name === "piecewise")
      return this.value(args.find((_, j) => j % 2 === 0 && (j + 1 === args.length || this.holds(args[j + 1]!)))!);
    if (name === "sum") return this.sum(expr);
    const definition = Object.hasOwn(UNARY, name) ? undefined : instantiate(expr, "definition");
    if (definition) return this.value(definition);
    if (!Object.hasOwn(UNARY, name) && !Object.hasOwn(BESSEL, name) && name !== "mlf") throw noValue(expr);
    const parameters = args.map((arg) => this.value(arg));
    const z = parameters.pop()!;
    const [a = BigComplex.ONE, b = BigComplex.ONE, g = BigComplex.ONE] = parameters;
    return name === "mlf" ? mittagLeffler(a, b, g, z, bits) : (UNARY[name]?.(z, bits) ?? BESSEL[name]!(a, z, bits));
  }

  private sum(expr: CallNode): BigComplex {
    const [from, to] = expr.args.slice(2).map((end) => this.value(end).re.toNumber()) as [number, number];
    if (!Number.isInteger(from) || !Number.isInteger(to) || to - from > MAX_SUMMANDS) throw noValue(expr);
    let total = BigComplex.ZERO;
    for (let k = from; k <= to; k++)
      total = total.add(this.with([[boundVariable(expr)!, BigComplex.of(k)]]).value(expr.args[0]!), this.bits);
    return total;
  }
}

/** 1 for inf, −1 for −inf, and 0 for anything else. */
export function infinitySign(expr: Expr): number {
  const text = expr.kind === "constant" || expr.kind === "mul" ? toText(expr) : "";
  return text === "inf" ? 1 : text === "-inf" ? -1 : 0;
}

function noValue(expr: Expr): MittagError {
  return new MittagError("not-applicable", `${toText(expr)} cannot be evaluated to a number`, expr.place);
}
