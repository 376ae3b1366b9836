import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { MittagError } from "../../errors.js";
import { type DenseMatrix, norm } from "./matrix.js";

const MAX_SIZE = 400;

/**
 * The eigenvalues of a real matrix. For a complex B + iC, those of [[B, −C], [C, B]]: its own and their conjugates.
 * ml-matrix's QR iteration has no step limit and cycles on some sparse patterns, so a reflection hides the pattern first.
 */
export function eigenvaluesWithConjugates(matrix: DenseMatrix): { re: number; im: number }[] {
  const { size: n, re, im } = matrix;
  const size = im ? 2 * n : n;
  const unit = norm(matrix) || 1;
  if (size > MAX_SIZE || !Number.isFinite(unit)) {
    throw new MittagError("limit", `this ${n}×${n} matrix is too large for its eigenvalues to be found`);
  }
  const real = new Matrix(size, size).apply(function (this: Matrix, i, j) {
    const k = (i % n) * n + (j % n);
    this.set(i, j, (i < n === j < n ? re[k]! : i < n ? -im![k]! : im![k]!) / unit);
  });
  const v = Matrix.columnVector(Array.from({ length: size }, (_, i) => Math.sin((i + 1) ** 2)));
  const w = v.transpose().mul(2 / v.norm("frobenius") ** 2);
  real.sub(v.mmul(w.mmul(real)));
  real.sub(real.mmul(v).mmul(w));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(real);
  return realEigenvalues.map((x, k) => ({ re: x * unit, im: imaginaryEigenvalues[k]! * unit }));
}
