import { expect, it } from "vitest";
import { noSuchChoice } from "../src/choices.js";

const choices = ["pece", "trapezoid", "l1", "bdf2", "midpoint", "adm", "ham"];

it.each([
  ["pcee", "pece"],
  ["PECE", "pece"],
  ["trapezium", "trapezoid"],
  ["trap", "trapezoid"],
  ["l2", "l1"],
  ["hdm", "adm or ham"],
  ["rk4", undefined],
  ["", undefined],
  ["x".repeat(100_000), undefined],
])("suggests the nearest choice, case %#", (given, meant) => {
  const { message, code } = noSuchChoice("method", given, choices);
  expect(/did you mean (.*)\?/.exec(message)?.[1]).toBe(meant);
  expect([code, message.endsWith(`choose from ${choices.join(", ")}`)]).toEqual(["input", true]);
});

it("says when there is nothing to choose", () => {
  expect(noSuchChoice("option", "steps", [], "auto").message).toBe("auto has no option steps; it takes none");
});
