export { besselI, besselJ, besselK } from "./bessel.js";
export { erf, erfc } from "./erf.js";
export { mittagLeffler } from "./mittag-leffler/mittag-leffler.js";
