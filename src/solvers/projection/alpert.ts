import { Matrix, QrDecomposition } from "ml-matrix";
import { lagrangeBasis, legendreBasis } from "../../numeric/jacobi.js";
import { gaussLegendre } from "../../numeric/quadrature.js";

/**
 * The orthogonal transform from the interpolating basis of 2^level cells to that of one cell and Alpert's wavelets,
 * coarse to fine. Wavelet k is orthogonal to all degrees below r + k.
 */
export class AlpertTransform {
  /** From the 2r coefficients of two cells to r coarse ones and r details. */
  private readonly filter: number[][];

  constructor(private readonly r: number) {
    const rule = gaussLegendre(r, 0, 1);
    const nodes = rule.map(({ node }) => node);
    const fine = [0, 1].flatMap((half) => rule.map(({ node, weight }, m) => ({ node, weight, half, m })));
    const coarse = rule.map((parent, k) =>
      fine.map(
        ({ node, weight, half }) => Math.sqrt(weight / 2 / parent.weight) * lagrangeBasis(nodes, (node + half) / 2)[k]!,
      ),
    );
    const exact = gaussLegendre(2 * r, 0, 1);
    const moments = fine.map(({ weight, half, m }) => {
      const row = Array<number>(2 * r).fill(0);
      for (const point of exact) {
        const share = (point.weight * lagrangeBasis(nodes, point.node)[m]!) / Math.sqrt(2 * weight);
        legendreBasis(2 * r, (point.node + half) / 2).forEach((value, p) => (row[p]! += share * value));
      }
      return row;
    });
    const details = new QrDecomposition(new Matrix(moments)).orthogonalMatrix.transpose().to2DArray().slice(r);
    this.filter = [...coarse, ...details];
  }

  /** Transforms, in place, the `count` values that stand `stride` apart from values[from] on. */
  apply(values: Float64Array, from: number, stride: number, count: number, isInverse: boolean = false): void {
    const { r, filter } = this;
    const lengths: number[] = [];
    for (let length = count; length > r; length /= 2) lengths.push(length);
    for (const length of isInverse ? lengths.reverse() : lengths) {
      const out = new Float64Array(length);
      for (let pair = 0; pair < length / 2; pair += r)
        for (let k = 0; k < 2 * r; k++) {
          const split = k < r ? pair + k : length / 2 + pair + k - r;
          for (let m = 0; m < 2 * r; m++)
            if (isInverse) out[2 * pair + m]! += filter[k]![m]! * values[from + split * stride]!;
            else out[split]! += filter[k]![m]! * values[from + (2 * pair + m) * stride]!;
        }
      out.forEach((value, j) => (values[from + j * stride] = value));
    }
  }
}
