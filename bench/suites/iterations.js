import { EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { roots, sign } from "../../dist/index.js";
import { best, coldCall, python } from "../measure.js";

let state = 1;
const random = () => ((state = (state * 48271) % 2147483647) / 2147483647) * 2 - 1;

function timed(work) {
  const began = performance.now();
  return { value: work(), seconds: (performance.now() - began) / 1000 };
}

/** V diag(sign Re λ) V⁻¹. A conjugate pair has one sign, so the real form of V serves. */
function signByEigenvectors(a) {
  const { eigenvectorMatrix: v, realEigenvalues } = new EigenvalueDecomposition(a);
  return v.clone().mulRowVector(realEigenvalues.map(Math.sign)).mmul(inverse(v));
}

export default function* suite() {
  const coefficients = Array.from({ length: 101 }, () => Math.round(100 * random()) || 1);
  const polynomial = coefficients.map((c, k) => `(${c})*x^${100 - k}`).join(" + ");
  const mpmath = python(["mpmath"], "roots_mpmath.py", [50], JSON.stringify(coefficients));
  yield {
    work: "roots, degree 100, 50 digits",
    ours: best(() => coldCall("roots", polynomial, { digits: 50 }), "total").total,
    peer: "mpmath's polyroots",
    theirs: mpmath?.seconds,
    goal: 5,
    note:
      mpmath &&
      `${mpmath.backend} integers; the last roots differ by ${Math.abs(roots(polynomial).roots.at(-1).re - mpmath.largest)}`,
  };

  const a = Matrix.rand(200, 200, { random });
  const [ours, theirs] = [() => sign(a).sign, () => signByEigenvectors(a)].map((work) =>
    best(() => timed(work), "seconds"),
  );
  yield {
    work: "sign, real 200×200",
    ours: ours.seconds,
    peer: "ml-matrix's eigendecomposition",
    theirs: theirs.seconds,
    goal: 1,
    note: `the two differ by ${(Matrix.sub(ours.value, theirs.value).norm() / ours.value.norm()).toExponential(0)}`,
  };
}
