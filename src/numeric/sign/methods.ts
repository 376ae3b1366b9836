import { eigenvalues } from "../dense/eigenvalues.js";
import { type DenseMatrix, norm } from "../dense/matrix.js";

/**
 * The step X ← r(X) = direct·X + reciprocal·X⁻¹ + Σ a (X + bX⁻¹)⁻¹.
 * As a quotient of two polynomials, r would drown the small eigenvalues in the high powers of X.
 */
export interface SignMethod {
  readonly name: string;
  readonly summary: string;
  readonly order: number;
  readonly direct: number;
  readonly reciprocal: number;
  readonly fractions: readonly (readonly [a: number, b: number])[];
}

export const newton: SignMethod = {
  name: "newton",
  summary: "r(x) = (1 + x²)/(2x); one inversion a step",
  order: 2,
  direct: 1 / 2,
  reciprocal: 1 / 2,
  fractions: [],
};

/** The first is the default. */
export const signMethods: readonly SignMethod[] = [
  newton,
  {
    name: "halley",
    summary: "r(x) = (1 + 3x²)/(x(3 + x²)); two inversions a step",
    order: 3,
    direct: 0,
    reciprocal: 1 / 3,
    fractions: [[8 / 3, 3]],
  },
  {
    name: "fourth",
    summary: "r(x) = (1 + 18x² + 13x⁴)/(x(7 + 22x² + 3x⁴)); three inversions a step",
    order: 4,
    direct: 0,
    reciprocal: 1 / 7,
    fractions: [
      [8 / 15, 1 / 3],
      [128 / 35, 7],
    ],
  },
  {
    name: "eighth",
    summary:
      "r(x) = x(12 + 200x² + 560x⁴ + 344x⁶ + 36x⁸)/(1 + 64x² + 406x⁴ + 532x⁶ + 145x⁸ + 4x¹⁰); six inversions a step",
    order: 8,
    direct: 0,
    reciprocal: 0,
    fractions: [
      [0.1724126327074938, 0.01752984032374173],
      [0.2220746577403815, 0.18902462748187354],
      [0.36261164922211886, 0.7656380759281801],
      [0.8797226373659544, 3.0584645840109874],
      [7.363178422964052, 32.21934287225522],
    ],
  },
];

/** A factor μ that brings the eigenvalues of μX towards the unit circle. */
export interface SignScaling {
  readonly name: string;
  readonly summary: string;
  readonly factor: (x: DenseMatrix, inverse: DenseMatrix, logDeterminant: number) => number;
}

export const normScaling: SignScaling = {
  name: "norm",
  summary: "μ = √(‖X⁻¹‖/‖X‖)",
  factor: (x, inverse) => Math.sqrt(norm(inverse)) / Math.sqrt(norm(x)),
};

export const noScaling: SignScaling = { name: "none", summary: "μ = 1", factor: () => 1 };

/** The first is the default. */
export const signScalings: readonly SignScaling[] = [
  normScaling,
  {
    name: "spectral",
    summary: "μ = 1/√(max|λ| min|λ|)",
    factor: (x) => {
      const sizes = eigenvalues(x).map(({ re, im }) => Math.hypot(re, im));
      return 1 / Math.sqrt(Math.max(...sizes) * Math.min(...sizes));
    },
  },
  {
    name: "determinant",
    summary: "μ = |det X|^(−1/n)",
    factor: (x, _, logDeterminant) => Math.exp(-logDeterminant / x.size),
  },
  noScaling,
];
