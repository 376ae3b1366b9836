import { describe, expect, it } from "vitest";
import { eigenvalues } from "../../src/numeric/dense/eigenvalues.js";
import { inverse, luFactors } from "../../src/numeric/dense/lu.js";
import { combine, fromRows, identity, norm, toRows } from "../../src/numeric/dense/matrix.js";
import { multiply } from "../../src/numeric/dense/product.js";
import { newtonWithCondition } from "../../src/numeric/sign/axis.js";
import { signStep } from "../../src/numeric/sign/iterate.js";
import { matrixSign, signMethods, signScalings } from "../../src/numeric/sign/sign.js";
import { expectRefusal, seeded } from "./support.js";

const rows = (n, entry) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
const diagonal = (entries) => fromRows(rows(entries.length, (i, j) => (i === j ? entries[i] : 0)));
const distance = (a, b) => norm(combine([1, a], [-1, b])) / norm(b);

function randomMatrix(n, isComplex, seed = n) {
  const random = seeded(1000 + seed);
  return fromRows(rows(n, () => (isComplex ? { re: random(), im: random() } : random())));
}

const similar = (basis, matrix) => multiply(multiply(basis, matrix), inverse(basis));

describe("dense matrices", () => {
  it.each([1, 2, 7, 22])("multiplies and inverts at size %i", (n) => {
    const [a, b] = [randomMatrix(n, true), randomMatrix(n, true, 99)];
    const [p, q] = [toRows(a), toRows(b)];
    const entry = (i, j) => ({
      re: p[i].reduce((sum, x, k) => sum + x.re * q[k][j].re - x.im * q[k][j].im, 0),
      im: p[i].reduce((sum, x, k) => sum + x.re * q[k][j].im + x.im * q[k][j].re, 0),
    });
    expect(distance(multiply(a, b), fromRows(rows(n, entry)))).toBeLessThan(1e-15);
    for (const x of [a, randomMatrix(n, false)])
      expect(distance(multiply(x, inverse(x)), identity(n))).toBeLessThan(1e-13);
  });

  it("pivots, and finds the determinant", () => {
    expect(
      luFactors(
        fromRows([
          [0, 2],
          [{ re: 3, im: 4 }, 1],
        ]),
      ).logDeterminant,
    ).toBeCloseTo(Math.log(10), 14);
    expectRefusal(
      () =>
        inverse(
          fromRows([
            [1, 2],
            [2, 4],
          ]),
        ),
      "singular",
    );
  });

  it("refuses ragged, empty and infinite input", () => {
    expectRefusal(() => fromRows([[1, 2], [3]]), "input", /square/);
    expectRefusal(() => fromRows([]), "input");
    expectRefusal(() => fromRows([[NaN]]), "input");
  });

  it.each([2, 3, 8, 31])("finds the roots of i as the eigenvalues of a cyclic shift of size %i", (n) => {
    const entry = (i, j) => (j === i + 1 ? 1 : i === n - 1 && j === 0 ? { re: 0, im: 1 } : 0);
    const indices = [...Array(n).keys()];
    const found = eigenvalues(fromRows(indices.map((i) => indices.map((j) => entry(i, j)))));
    for (const angle of indices.map((k) => (Math.PI / 2 + 2 * Math.PI * k) / n)) {
      const distances = found.map(({ re, im }) => Math.hypot(re - Math.cos(angle), im - Math.sin(angle)));
      expect(Math.min(...distances)).toBeLessThan(1e-13);
    }
  });

  it("finds the eigenvalues of a pattern on which plain QR cycles", () => {
    const pattern = ["00000", "00001", "00010", "11001", "10101"].map((row) => [...row].map(Number));
    const found = eigenvalues(fromRows(pattern));
    // Their sum, and that of their squares, are the traces of A and A².
    expect(found.reduce((sum, { re }) => sum + re, 0)).toBeCloseTo(1, 12);
    expect(found.reduce((sum, { re, im }) => sum + re * re - im * im, 0)).toBeCloseTo(1, 12);
  });
});

describe.each(signMethods)("$name", (method) => {
  it("converges with its declared order", () => {
    // The error is w = (x − 1)/(x + 1). Taking both signs of w cancels the next term of the expansion.
    const errorAfter = (w) => {
      const x = diagonal([(1 + w) / (1 - w), (1 - w) / (1 + w)]);
      const [p, , , q] = signStep(method, x, inverse(x), 1).re.map((r) => (r - 1) / (r + 1));
      return Math.sqrt(Math.abs(p * q));
    };
    expect(Math.log(errorAfter(0.08) / errorAfter(0.06)) / Math.log(0.08 / 0.06)).toBeCloseTo(method.order, 0);
  });

  it.each(signScalings)("finds a known sign with $name scaling", (scaling) => {
    for (const isComplex of [false, true]) {
      const random = seeded(5);
      const values = Array.from({ length: 13 }, () => ({ re: 30 * random(), im: isComplex ? 30 * random() : 0 }));
      const basis = randomMatrix(13, isComplex);
      const result = matrixSign(similar(basis, diagonal(values)), { method, scaling });
      const error = distance(result.sign, similar(basis, diagonal(values.map(({ re }) => Math.sign(re)))));
      expect(error).toBeLessThan(Math.min(1e-11, result.error));
      expect(result.squareResidual).toBeLessThan(1e-10);
      expect(result.commutatorResidual).toBeLessThan(1e-13);
      expect(result.sign.im !== undefined).toBe(isComplex);
    }
  });

  it("keeps small eigenvalues beside large ones", () => {
    const values = [1e-3, -1e-2, 1, -10, 1e3, -1e3];
    const basis = randomMatrix(6, false);
    const { sign } = matrixSign(similar(basis, diagonal(values)), { method, scaling: signScalings.at(-1) });
    expect(distance(sign, similar(basis, diagonal(values.map(Math.sign))))).toBeLessThan(1e-8);
  });
});

describe("matrixSign", () => {
  const rotation = (re) =>
    fromRows([
      [re, 2, 0],
      [-2, re, 0],
      [0, 0, 1],
    ]);

  it("refuses eigenvalues on the imaginary axis, which rounding pushes off it", () => {
    const jordan = fromRows(rows(8, (i, j) => (i === j ? { re: 0, im: -2 } : Number(j === i + 1))));
    for (const matrix of [rotation(0), diagonal([0, 1, -2]), diagonal([0]), jordan]) {
      for (let seed = 0; seed < 10; seed++) {
        const hidden = similar(randomMatrix(matrix.size, false, seed), matrix);
        expectRefusal(() => matrixSign(hidden), "not-applicable", /imaginary axis/);
      }
    }
  });

  it("accepts eigenvalues 1e-10 from the axis", () => {
    const basis = randomMatrix(3, false);
    const { sign } = matrixSign(similar(basis, rotation(-1e-10)));
    expect(distance(sign, similar(basis, diagonal([-1, -1, 1])))).toBeLessThan(1e-9);
  });

  it("finds trace H = Σ 1/|Re λ| for a normal matrix", () => {
    const { condition } = newtonWithCondition(rotation(-0.01));
    expect(condition / norm(rotation(-0.01)) / 201).toBeCloseTo(1, 2);
  });

  it("balances rows of very different size, at any scale", () => {
    for (const unit of [1, 1e-250, 1e250]) {
      const { sign } = matrixSign(
        combine([
          unit,
          fromRows([
            [3, 4e30],
            [4e-30, -3],
          ]),
        ]),
      );
      [0.6, 8e29, 8e-31, -0.6].forEach((entry, k) => expect(sign.re[k] / entry).toBeCloseTo(1, 14));
    }
  });

  it("refuses a sign that rounding decides", () => {
    const [left, right] = [randomMatrix(3, false), randomMatrix(3, false, 9)];
    const close = diagonal([1e-13, -1e-13, 1]);
    expect(() => matrixSign(similar(multiply(left, right), close))).toThrow(/rounding/);
  });
});
