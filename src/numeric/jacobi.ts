import { realGamma } from "./real-gamma.js";
import { inverted } from "./rows.js";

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

/** Row i holds the slopes of the Lagrange polynomials at node i. The nodes lie in an interval of length about 1. */
export function lagrangeSlopes(nodes: readonly number[]): Float64Array[] {
  const products = nodes.map((x, i) =>
    nodes.reduce((total, other, j) => (j === i ? total : total * 2 * (x - other)), 1),
  );
  return nodes.map((x, i) => {
    const row = Float64Array.from(nodes, (other, j) => (j === i ? 0 : products[i]! / products[j]! / (x - other)));
    row[i] = -row.reduce((sum, entry) => sum + entry);
    return row;
  });
}

/** −cos(πj/n) for j = 0 … n, exactly symmetric. */
export function chebyshevNodes(n: number): number[] {
  return Array.from({ length: n + 1 }, (_, j) => Math.sin((Math.PI * (2 * j - n)) / (2 * n)));
}

/** The weights of the Clenshaw–Curtis rule on those nodes. */
export function chebyshevWeights(n: number): number[] {
  return Array.from({ length: n + 1 }, (_, j) => {
    let total = 1;
    for (let k = 2; k <= n; k += 2) total -= ((k === n ? 1 : 2) * Math.cos((Math.PI * j * k) / n)) / (k * k - 1);
    return ((j % n === 0 ? 1 : 2) * total) / n;
  });
}

/** The matrix that takes a polynomial's values at these nodes in [−1, 1] to its Legendre coefficients. */
export function legendreTransform(nodes: readonly number[]): Float64Array[] {
  return inverted(nodes.map((x) => jacobiPolynomials(nodes.length - 1, 0, 0, x)));
}

/**
 * q_0 … q_n at x, where J^ν P_k = (1 + x)^ν q_k for the Legendre polynomials; a negative ν gives the Riemann–Liouville
 * derivative. The recurrence (k + ν) q_k = (2k − 1) x q_(k−1) − (k − 1 − ν) q_(k−2) keeps the digits that monomials lose.
 */
export function fractionalLegendre(n: number, nu: number, x: number): Float64Array {
  const q = new Float64Array(n + 1).fill(1 / realGamma(1 + nu));
  if (n > 0) q[1] = (x - nu) / realGamma(2 + nu);
  for (let k = 2; k <= n; k++) q[k] = ((2 * k - 1) * x * q[k - 1]! - (k - 1 - nu) * q[k - 2]!) / (k + nu);
  return q;
}
