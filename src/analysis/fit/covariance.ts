import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { MittagError } from "../../errors.js";
import { sumOfSquares } from "../../numeric/least-squares.js";

/** With its columns of length 1, JᵀJ counts as singular below the square of this. */
const LEAST_SINGULAR_VALUE = 1e-6;

/**
 * (JᵀJ)⁻¹, from the singular values of J with its columns scaled to length 1.
 *
 * @param noises How far each column may be off.
 * @throws MittagError, naming the parameters, if some change of them has no effect that stands above that noise.
 */
export function inverseInformation(
  names: readonly string[],
  columns: readonly Float64Array[],
  noises: readonly number[],
): number[][] {
  const lengths = columns.map((column) => Math.sqrt(sumOfSquares(column)));
  const refusal = (own: readonly string[], reason: string): MittagError =>
    new MittagError("singular", `${own.join(", ")} ${own.length > 1 ? "are" : "is"} not identifiable: ${reason}`);
  const idle = names.filter((_, j) => !(lengths[j]! > 10 * noises[j]!));
  if (idle.length > 0)
    throw refusal(idle, "the model does not respond at the observations; fix the value, or start closer to the data");
  const scaled = new Matrix(columns.map((column, j) => Array.from(column, (entry) => entry / lengths[j]!))).transpose();
  const { diagonal, rightSingularVectors: v } = new SingularValueDecomposition(scaled, {
    computeLeftSingularVectors: false,
  });
  const noiseAlong = (k: number): number =>
    Math.hypot(...noises.map((noise, j) => (v.get(j, k) * noise) / lengths[j]!));
  const blind = [...diagonal.keys()].filter((k) => !(diagonal[k]! > Math.max(LEAST_SINGULAR_VALUE, noiseAlong(k))));
  if (blind.length > 0)
    throw refusal(
      names.filter((_, j) => blind.some((k) => Math.abs(v.get(j, k)) > 0.01)),
      `they can change together without changing the fit; fix ${blind.length > 1 ? blind.length : "one"} of them`,
    );
  return lengths.map((a, i) =>
    lengths.map(
      (b, j) => diagonal.reduce((sum, value, k) => sum + (v.get(i, k) * v.get(j, k)) / value ** 2, 0) / (a * b),
    ),
  );
}
