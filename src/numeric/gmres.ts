import { innerProduct, rowTimes } from "./rows.js";

const RESTART = 60;

export interface KrylovResult {
  readonly x: Float64Array;
  /** |b − Ax|/|b| */
  readonly residual: number;
  readonly products: number;
}

/** Restarted GMRES for Ax = b, from x = 0. `product` gives Av as a new array, and may pause between products. */
export async function gmres(
  product: (v: Float64Array) => Float64Array | Promise<Float64Array>,
  b: Float64Array,
  tolerance: number,
  maxProducts: number,
): Promise<KrylovResult> {
  const norm = (v: Float64Array): number => Math.sqrt(innerProduct(v, v));
  const [x, size] = [new Float64Array(b.length), norm(b)];
  let [products, left] = [0, size];
  const goesOn = (): boolean => left > tolerance * size && products < maxProducts;
  while (goesOn()) {
    const r = products === 0 ? b : (await product(x)).map((value, i) => b[i]! - value);
    const g = [(left = norm(r))];
    const basis: Float64Array[] = [r.map((value) => value / left)];
    // The columns of the Hessenberg matrix, made triangular by the rotations.
    const [columns, rotations]: [number[][], [number, number][]] = [[], []];
    for (let k = 0; k < RESTART && goesOn(); k++, products++) {
      const w = await product(basis[k]!);
      const h = basis.map((v) => {
        const share = innerProduct(v, w);
        for (let i = 0; i < w.length; i++) w[i]! -= share * v[i]!;
        return share;
      });
      const rest = norm(w);
      basis.push(w.map((value) => value / rest));
      rotations.forEach(([c, s], i) => ([h[i], h[i + 1]] = [c * h[i]! + s * h[i + 1]!, c * h[i + 1]! - s * h[i]!]));
      const pivot = Math.hypot(h[k]!, rest);
      rotations.push([h[k]! / pivot, rest / pivot]);
      [g[k], g[k + 1]] = [(g[k]! * h[k]!) / pivot, (-g[k]! * rest) / pivot];
      columns.push(h.with(k, pivot));
      left = Math.abs(g[k + 1]!);
    }
    for (let k = columns.length - 1; k >= 0; k--) {
      g[k]! /= columns[k]![k]!;
      for (let i = 0; i < k; i++) g[i]! -= columns[k]![i]! * g[k]!;
    }
    if (columns.length > 0) rowTimes(g, basis.slice(0, -1)).forEach((value, i) => (x[i]! += value));
  }
  return { x, residual: size === 0 ? 0 : left / size, products };
}
