import { type PdeMethod, pdeMethod } from "../method.js";

export const PDE_METHODS: readonly PdeMethod[] = [
  pdeMethod<object>({
    name: "auto",
    summary: "an exact route if one applies, else a spectral method refined to the tolerance",
    appliesTo: "PDEs",
    accuracy: "the tolerance",
    options: {},
    objection: () => undefined,
    load: async () => (await import("./auto.js")).auto,
  }),
];
