export type SchemeName = "picard" | "mann" | "ishikawa" | "noor" | "picard-mann" | "m" | "thakur" | "ag";

type Operator = (u: Float64Array) => Float64Array;

/** Every mixing parameter is 1/2. */
const mix = (u: Float64Array, v: Float64Array): Float64Array => u.map((value, j) => (value + v[j]!) / 2);

/** The next iterate, from u, Tu and x = (u + Tu)/2. */
export const SCHEMES: Readonly<
  Record<SchemeName, (T: Operator, u: Float64Array, Tu: Float64Array, x: Float64Array) => Float64Array>
> = {
  picard: (_T, _u, Tu) => Tu,
  mann: (_T, _u, _Tu, x) => x,
  ishikawa: (T, u, _Tu, x) => mix(u, T(x)),
  noor: (T, u, _Tu, x) => mix(u, T(mix(u, T(x)))),
  "picard-mann": (T, _u, _Tu, x) => T(x),
  m: (T, _u, _Tu, x) => T(T(x)),
  thakur: (T, u, _Tu, x) => T(T(mix(u, x))),
  // This formula has not been checked against its publication.
  ag: (T, _u, Tu, x) => {
    const w = mix(Tu, T(x));
    return T(T(mix(w, T(w))));
  },
};

export function iterate(scheme: SchemeName, T: Operator, u: Float64Array): Float64Array {
  const Tu = T(u);
  return SCHEMES[scheme](T, u, Tu, mix(u, Tu));
}
