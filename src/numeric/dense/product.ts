import { type DenseMatrix, zeros } from "./matrix.js";

export type Span = readonly [first: number, end: number];

/** Limits y_ij += sign·Σ a_ik b_kj to these i, k and j. */
export interface Block {
  readonly sign: number;
  readonly rows: Span;
  readonly inner: Span;
  readonly columns: Span;
}

/** Works on tiles of 2×4 entries of y, whose sums stay in registers; that is three times as fast as plain loops. */
function addRealProduct(n: number, y: Float64Array, a: Float64Array, b: Float64Array, block: Block): void {
  const {
    sign,
    rows: [top, bottom],
    inner: [first, end],
    columns: [left, right],
  } = block;
  const tiledBottom = bottom - ((bottom - top) % 2);
  const tiledRight = right - ((right - left) % 4);
  for (let i = top; i < tiledBottom; i += 2) {
    for (let j = left; j < tiledRight; j += 4) {
      // prettier-ignore
      let s0 = 0, s1 = 0, s2 = 0, s3 = 0, t0 = 0, t1 = 0, t2 = 0, t3 = 0;
      for (let p = i * n + first, q = first * n + j, last = i * n + end; p < last; p++, q += n) {
        // prettier-ignore
        const upper = a[p]!, lower = a[p + n]!, b0 = b[q]!, b1 = b[q + 1]!, b2 = b[q + 2]!, b3 = b[q + 3]!;
        s0 += upper * b0;
        s1 += upper * b1;
        s2 += upper * b2;
        s3 += upper * b3;
        t0 += lower * b0;
        t1 += lower * b1;
        t2 += lower * b2;
        t3 += lower * b3;
      }
      const at = i * n + j;
      y[at]! += sign * s0;
      y[at + 1]! += sign * s1;
      y[at + 2]! += sign * s2;
      y[at + 3]! += sign * s3;
      y[at + n]! += sign * t0;
      y[at + n + 1]! += sign * t1;
      y[at + n + 2]! += sign * t2;
      y[at + n + 3]! += sign * t3;
    }
  }
  for (let i = top; i < bottom; i++) {
    for (let j = i < tiledBottom ? tiledRight : left; j < right; j++) {
      let sum = 0;
      for (let k = first; k < end; k++) sum += a[i * n + k]! * b[k * n + j]!;
      y[i * n + j]! += sign * sum;
    }
  }
}

/** y += sign·ab within a block. y must be complex if a or b is. */
export function addProduct(y: DenseMatrix, a: DenseMatrix, b: DenseMatrix, block: Block): void {
  addRealProduct(y.size, y.re, a.re, b.re, block);
  if (a.im) addRealProduct(y.size, y.im!, a.im, b.re, block);
  if (b.im) addRealProduct(y.size, y.im!, a.re, b.im, block);
  if (a.im && b.im) addRealProduct(y.size, y.re, a.im, b.im, { ...block, sign: -block.sign });
}

export function multiply(a: DenseMatrix, b: DenseMatrix): DenseMatrix {
  const product = zeros(a.size, (a.im ?? b.im) !== undefined);
  const all: Span = [0, a.size];
  addProduct(product, a, b, { sign: 1, rows: all, inner: all, columns: all });
  return product;
}

/** ab, where that is known to be Hermitian: half of it is computed, and the rest mirrored. */
export function multiplyToHermitian(a: DenseMatrix, b: DenseMatrix): DenseMatrix {
  const n = a.size;
  const product = zeros(n, (a.im ?? b.im) !== undefined);
  for (let i = 0; i < n; i += 4) {
    const end = Math.min(i + 4, n);
    addProduct(product, a, b, { sign: 1, rows: [i, end], inner: [0, n], columns: [0, end] });
  }
  const { re, im } = product;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) re[j * n + i] = re[i * n + j]!;
    for (let j = 0; im && j < i; j++) im[j * n + i] = -im[i * n + j]!;
  }
  return product;
}
