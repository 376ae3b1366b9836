import { type Expr, subtract } from "../../expr/tree.js";
import { formula, prose, type Section } from "../../result/document.js";
import { iterationIdentity } from "../check/identities.js";
import {
  accuracyOfIteration,
  type Derivation,
  keepingAllIfFinite,
  type SeriesMethod,
  type Task,
  WHOLE_CLASS,
} from "../method.js";
import { successiveTerms } from "../recurrences.js";
import type { State } from "../workspace.js";
import { integralFormSteps } from "../writing/integral-form.js";
import type { Notation } from "../writing/notation.js";

export const nim: SeriesMethod = {
  name: "nim",
  title: "new iterative method",
  appliesTo: WHOLE_CLASS,
  accuracy: "O(t^((N+1)a))",
  options: [],
  derive,
};

export const mtim: SeriesMethod = { ...nim, name: "mtim", title: "transform iterative method", transform: "mohand" };

/** u_0 = P + J^a g, and u_{k+1} = J^a (F[S_k] − F[S_{k−1}]). */
function derive(task: Task): Derivation {
  const { workspace, order } = task;
  return keepingAllIfFinite(task, (window) => {
    const terms = successiveTerms(task, workspace.start(true, window), (equation) => equation.rest, window);
    return {
      terms,
      accurateBelow: accuracyOfIteration(task),
      ...(order > 0 && { identity: (some) => iterationIdentity(workspace, some, (equation) => equation.leading) }),
      steps: (notation) => steps(notation, terms),
    };
  });
}

function steps(notation: Notation, terms: readonly State[]): Section[] {
  const { each } = notation;
  const change = (j: number, k: number | "k"): Expr =>
    k === 0
      ? notation.functional(j, notation.termsAt(0))
      : subtract(notation.functional(j, notation.sumsAt(k)), notation.functional(j, notation.sumsAt(k, -1)));
  const recurrence = [
    prose`The solution is sought as a sum of terms. With ${notation.sum(0, "k")} the sum of the terms ${notation.term(0, 0)} to ${notation.term(0, "k")}, the operator is split
      into differences that telescope, so that no polynomial has to be expanded:`,
    ...each((j) => formula(notation.term(j, 0), notation.start(j, true))),
    ...each((j) => formula(notation.term(j, 1), notation.inverse(j, change(j, 0)))),
    ...each((j) => formula(notation.term(j, "k", 1), notation.inverse(j, change(j, "k")))),
  ];
  return [
    ...integralFormSteps(notation),
    { kind: "recurrence", title: "The recurrence", blocks: recurrence },
    ...notation.termSections(terms, (j, k) =>
      k === 0 ? notation.start(j, true) : notation.inverse(j, change(j, k - 1)),
    ),
  ];
}
