import { Assumptions } from "../../algebra/assumptions.js";
import { toPoly } from "../../algebra/convert.js";
import { LOCAL_IMAGE, LOCAL_TIME } from "../../algebra/generators.js";
import type { Poly } from "../../algebra/poly.js";
import { Ring } from "../../algebra/ring.js";
import { isPositive, signOf } from "../../algebra/sign.js";
import { spellPoly } from "../../algebra/spell.js";
import { vanishes } from "../../algebra/zero.js";
import { hasCode } from "../../errors.js";
import { type Expr, ONE, type RelationNode, symbol, ZERO } from "../../expr/tree.js";

export const T: Expr = symbol(LOCAL_TIME);
export const S: Expr = symbol(LOCAL_IMAGE);

/** No rule applies, for the reason in the message. The value may still be found numerically. */
export class NoClosedForm extends Error {}

/** Runs algebra whose refusal means only that this way leads to no closed form. */
export function orNoClosedForm<Value>(work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw hasCode(error, "singular", "not-applicable") ? new NoClosedForm(error.reason) : error;
  }
}

/** Guesses from outside. Nothing is taken on trust: a guess is kept only if the algebra confirms it. */
export interface Proposer {
  factors(polynomial: Expr): Expr | undefined;
  antiderivative(integrand: Expr, variable: string): Expr | undefined;
}

/** A rule that was applied: a row of a table, or a step such as a shift. */
export interface RuleUse {
  readonly name: string;
  readonly sides?: readonly [Expr, Expr];
  readonly when?: readonly RelationNode[];
}

/** What the operators need to know of the problem. */
export interface Setting {
  readonly relations: readonly RelationNode[];
  readonly domains: ReadonlyMap<string, { readonly from: Expr; readonly to: Expr }>;
  readonly normalization: Expr;
  readonly proposer?: Proposer | undefined;
}

/** A ring, its assumptions, and the record of the rules used in it. */
export class Context {
  constructor(
    readonly ring: Ring,
    readonly setting: Setting = { relations: ring.assumptions.relations, domains: new Map(), normalization: ONE },
    readonly rules: RuleUse[] = [],
  ) {}

  static of(setting: Setting, rules?: RuleUse[]): Context {
    return new Context(new Ring([], new Assumptions(setting.relations), true), setting, rules);
  }

  /** Its polynomials belong to a new ring. */
  assuming(...relations: RelationNode[]): Context {
    return Context.of({ ...this.setting, relations: [...this.setting.relations, ...relations] }, this.rules);
  }

  originOf(variable: string): Expr {
    return this.setting.domains.get(variable)?.from ?? ZERO;
  }

  poly(expr: Expr): Poly {
    return toPoly(this.ring, expr);
  }

  spell(poly: Poly): Expr {
    return spellPoly(this.ring, poly);
  }

  isZero(poly: Poly): boolean {
    return vanishes(this.ring, poly);
  }

  /** The sign of a − b where it is not 0, and 0 if it is 0 throughout; undefined if the assumptions do not decide. */
  compare(a: Poly, b: Poly): number | undefined {
    const difference = this.ring.sub(a, b);
    return this.isZero(difference) ? 0 : signOf(this.ring, difference);
  }

  /** Whether the assumptions show that larger > smaller, or ≥ if not strict. */
  exceeds(larger: Poly, smaller: Poly, strict: boolean): boolean {
    return strict ? isPositive(this.ring, this.ring.sub(larger, smaller)) : (this.compare(larger, smaller) ?? -1) >= 0;
  }

  note(name: string): void {
    this.rules.push({ name });
  }

  /** The result of the first way that gives one. The rules of those that fail are forgotten, and the first reason is passed on. */
  firstOf<Value>(...ways: (() => Value)[]): Value {
    const before = this.rules.length;
    let reason: NoClosedForm | undefined;
    for (const way of ways)
      try {
        return way();
      } catch (error) {
        if (!(error instanceof NoClosedForm)) throw error;
        this.rules.length = before;
        reason ??= error;
      }
    throw reason ?? new NoClosedForm("no rule applies");
  }
}
