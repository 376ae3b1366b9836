import { expect } from "vitest";
import { MittagError } from "../../src/errors.js";

/** The MittagError with which a promise fails. */
export async function failure(promise) {
  const error = await promise.then(
    () => expect.unreachable("it was not refused"),
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(MittagError);
  return error;
}

export const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** D^alpha y = -y, whose solution is E_alpha(-t^alpha). */
export const relaxation = (alpha) => `D^(${alpha}) y = -y; y(0) = 1; ${alpha > 1 ? "y'(0) = 0;" : ""} t in [0, 1]`;
