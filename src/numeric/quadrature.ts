export interface QuadratureNode {
  readonly node: number;
  readonly weight: number;
}

/** The n-point Gauss–Legendre rule on [from, to], with rising nodes. It is exact below degree 2n. */
export function gaussLegendre(n: number, from: number, to: number): QuadratureNode[] {
  const half = (to - from) / 2;
  return Array.from({ length: n }, (_, j) => {
    // Newton's method on P_n, from the asymptotic place of its zero.
    let x = -Math.cos((Math.PI * (j + 0.75)) / (n + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      let [previous, current] = [1, x];
      for (let k = 2; k <= n; k++)
        [previous, current] = [current, ((2 * k - 1) * x * current - (k - 1) * previous) / k];
      slope = (n * (previous - x * current)) / (1 - x * x);
      x -= current / slope;
    }
    return { node: from + half * (1 + x), weight: (2 * half) / ((1 - x * x) * slope * slope) };
  });
}
