import { expect } from "vitest";
import { BigComplex } from "../../src/numeric/big/complex.js";
import { BigFloat } from "../../src/numeric/big/float.js";

/** Uniform in (−1, 1), by the Park–Miller generator. */
export function seeded(seed: number) {
  return () => ((seed = (seed * 48271) % 2147483647) / 2147483647) * 2 - 1;
}

export function fraction(p: number, q: number, bits: number) {
  return new BigComplex(BigFloat.ratio(BigInt(p), BigInt(q), bits));
}

export function expectAgreement(actual: BigComplex, expected: BigComplex, bits: number) {
  expect(actual.sub(expected, 53).magnitude()).toBeLessThanOrEqual(expected.magnitude() - bits);
}

export function expectRefusal(work: () => unknown, code: string, message = /./) {
  expect(work).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
}
