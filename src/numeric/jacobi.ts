/** The Jacobi polynomials P_0 … P_n with parameters (a, b) at x, by their three-term recurrence. */
export function jacobiPolynomials(n: number, a: number, b: number, x: number): Float64Array {
  const p = new Float64Array(n + 1).fill(1);
  if (n > 0) p[1] = (a - b + (a + b + 2) * x) / 2;
  for (let k = 2; k <= n; k++) {
    const c = 2 * k + a + b;
    const current = (c - 1) * (c * (c - 2) * x + a * a - b * b) * p[k - 1]!;
    p[k] = (current - 2 * (k + a - 1) * (k + b - 1) * c * p[k - 2]!) / (2 * k * (k + a + b) * (c - 2));
  }
  return p;
}

/** The first `count` Legendre polynomials that are orthonormal on [0, 1], at x. */
export function legendreBasis(count: number, x: number): Float64Array {
  const p = jacobiPolynomials(count - 1, 0, 0, 2 * x - 1);
  for (let k = 1; k < count; k++) p[k]! *= Math.sqrt(2 * k + 1);
  return p;
}

/** The Lagrange polynomials of these nodes at x. */
export function lagrangeBasis(nodes: ArrayLike<number>, x: number): Float64Array {
  const basis = new Float64Array(nodes.length).fill(1);
  for (let k = 0; k < nodes.length; k++)
    for (let j = 0; j < nodes.length; j++) if (j !== k) basis[k]! *= (x - nodes[j]!) / (nodes[k]! - nodes[j]!);
  return basis;
}
