import { inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { sign } from "../../src/analysis/sign/sign.js";
import { render } from "../../src/report/render.js";
import { refusal, seeded } from "../support/tools.js";

describe("sign", () => {
  it.each(["newton", "halley", "fourth", "eighth"])(
    "returns a matrix for a matrix, within its error, by %s",
    (method) => {
      const v = Matrix.rand(5, 5, { random: seeded(3) }).add(Matrix.eye(5));
      const similar = (diagonal) => v.mmul(Matrix.diag(diagonal)).mmul(inverse(v));
      const result = sign(similar([3, -0.01, 40, -7, 0.5]), { method, with: { scaling: "spectral" } });
      expect(result.sign).toBeInstanceOf(Matrix);
      expect(Matrix.sub(result.sign, similar([1, -1, 1, -1, 1])).norm() / result.sign.norm()).toBeLessThan(
        result.error,
      );
      expect(result.error).toBeLessThan(1e-9);
    },
  );

  it("reads complex rows and CSV, and its own CSV", async () => {
    // The corner of the sign of [[a, b], [0, d]] is 2b/(a − d), if Re a > 0 > Re d.
    const typed = sign("1+i;2\n0;-3");
    for (const result of [
      typed,
      sign([
        [{ re: 1, im: 1 }, 2],
        [0, -3],
      ]),
      sign(await render(typed, "csv")),
    ])
      expect(result.sign[0][1]).toEqual({ re: expect.closeTo(16 / 17, 14), im: expect.closeTo(-4 / 17, 14) });
    expect(await render(typed, "txt")).toContain(`error, in norm, is ${typed.error.toExponential(1)}`);
  });

  it("says that it skips a heading", () => {
    expect(sign("a\n-2")).toMatchObject({ sign: [[-1]], warnings: [{ code: "heading-skipped" }] });
  });

  it.each([
    ["1,2,3\n4,5,6", {}, /square/],
    ["0,1\n-1,0", {}, /imaginary axis/],
    ["0", {}, /imaginary axis/],
    [[[1, 2], [3]], {}, /square/],
    [
      [
        [1, null],
        [3, 4],
      ],
      {},
      /entry 2 of row 1/,
    ],
    [[["1"]], {}, /entry 1 of row 1/],
    [[1, 2], {}, /list of rows/],
    [[], {}, /empty/],
    ["1", { with: { scaling: "best" } }, /choose from norm/],
  ])("refuses %j with %j", (matrix, options, message) => {
    expect(refusal(() => sign(matrix, options)).message).toMatch(message);
  });
});
