/**
 * A function of the problem language. Formulas are written in that language: z is the last argument, and `parameters`
 * names those before it.
 */
export interface FunctionRow {
  readonly name: string;
  readonly parameters?: readonly string[];
  /** The same function in terms of others; such a row needs no further rule. */
  readonly definition?: string;
  /** d/dz. A row with neither this nor a definition is not analytic. */
  readonly derivative?: string;
  /** Exact values, as [z, value]. */
  readonly values?: readonly (readonly [string, string])[];
  /** Real wherever its arguments are real. */
  readonly real?: boolean;
}

export const FUNCTIONS: readonly FunctionRow[] = [
  { name: "exp", derivative: "exp(z)", real: true },
  { name: "log", derivative: "1/z" },
  { name: "sqrt", definition: "z^(1/2)" },
  { name: "abs" },
  { name: "conj" },
  { name: "re", definition: "(z + conj(z))/2" },
  { name: "im", definition: "(z - conj(z))/(2*i)" },
  {
    name: "sin",
    derivative: "cos(z)",
    real: true,
    values: [
      ["pi/6", "1/2"],
      ["pi/4", "sqrt(2)/2"],
      ["pi/3", "sqrt(3)/2"],
    ],
  },
  {
    name: "cos",
    derivative: "-sin(z)",
    real: true,
    values: [
      ["pi/6", "sqrt(3)/2"],
      ["pi/4", "sqrt(2)/2"],
      ["pi/3", "1/2"],
    ],
  },
  { name: "tan", definition: "sin(z)/cos(z)" },
  { name: "sec", definition: "1/cos(z)" },
  { name: "csc", definition: "1/sin(z)" },
  { name: "cot", definition: "cos(z)/sin(z)" },
  { name: "sinh", derivative: "cosh(z)", real: true },
  { name: "cosh", derivative: "sinh(z)", real: true },
  { name: "tanh", definition: "sinh(z)/cosh(z)" },
  { name: "sech", definition: "1/cosh(z)" },
  { name: "csch", definition: "1/sinh(z)" },
  { name: "coth", definition: "cosh(z)/sinh(z)" },
  {
    name: "asin",
    derivative: "(1 - z^2)^(-1/2)",
    values: [
      ["0", "0"],
      ["1", "pi/2"],
      ["1/2", "pi/6"],
    ],
  },
  {
    name: "acos",
    derivative: "-(1 - z^2)^(-1/2)",
    values: [
      ["0", "pi/2"],
      ["1", "0"],
      ["1/2", "pi/3"],
    ],
  },
  {
    name: "atan",
    derivative: "1/(1 + z^2)",
    real: true,
    values: [
      ["0", "0"],
      ["1", "pi/4"],
    ],
  },
  { name: "erf", derivative: "2*exp(-z^2)/sqrt(pi)", real: true, values: [["0", "0"]] },
  { name: "erfc", derivative: "-2*exp(-z^2)/sqrt(pi)", real: true, values: [["0", "1"]] },
  { name: "gamma", derivative: "gamma(z)*digamma(z)", real: true },
  { name: "digamma", real: true },
  { name: "besselj", parameters: ["n"], derivative: "(besselj(n - 1, z) - besselj(n + 1, z))/2" },
  { name: "besseli", parameters: ["n"], derivative: "(besseli(n - 1, z) + besseli(n + 1, z))/2" },
  { name: "besselk", parameters: ["n"], derivative: "-(besselk(n - 1, z) + besselk(n + 1, z))/2" },
  { name: "step" },
  { name: "delta" },
  { name: "mlf", parameters: ["a"], derivative: "mlf(a, a, z)/a", real: true, values: [["0", "1"]] },
  { name: "mlf", parameters: ["a", "b"], derivative: "mlf(a, a + b, 2, z)", real: true, values: [["0", "1/gamma(b)"]] },
  {
    name: "mlf",
    parameters: ["a", "b", "g"],
    derivative: "g*mlf(a, a + b, g + 1, z)",
    real: true,
    values: [["0", "1/gamma(b)"]],
  },
];
