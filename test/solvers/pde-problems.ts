import { mittagLefflerReal } from "../../src/numeric/mittag-leffler.js";

const { PI, sin, cos, exp, sqrt } = Math;
const E = (a, z, b = 1) => mittagLefflerReal(a, b)(z);
const LINE = "x in [0, 1]; t in [0, 1]; at x = 0, 0.23, 0.8; at t = 0.3, 1";
const SQUARE = "x in [0, 1]; y in [0, 2]; t in [0, 1]; at x = 0.23, 1; at y = 0.7; at t = 0.3, 1";
const made = (text, exact, where = LINE, variables = "x,t") =>
  `unknown u(${variables}); ${text}; exact u = ${exact}; manufacture f(${variables}); ${where}`;
const series = (term) => Array.from({ length: 4000 }, (_, k) => term(k + 1)).reduce((a, b) => a + b);

/** Problems across the class, each with the true u as a function of the row's place. */
export const PROBLEMS = {
  "Robin ends and a variable coefficient": [
    made(
      "(1 + x)*D_t^0.4 u = ((2 + sin(x))*u_x)_x - u^3 + f(x,t); u(x,0) = exp(x); u(0,t) - 2*u_x(0,t) = -1 - t^2; u(1,t) + u_x(1,t) = 2*e*(1 + t^2)",
      "(1 + t^2)*exp(x)",
    ),
    ({ x, t }) => (1 + t * t) * exp(x),
  ],
  "a nonlinear flux and diffusivity": [
    made(
      "D_t^0.7 u = (u*u_x)_x + f(x,t); u(x,0) = 1 + x^2; u_x(0,t) = 0; u_x(1,t) + u(1,t)^2 = 2 + (2 + t)^2",
      "1 + x^2 + t",
    ),
    ({ x, t }) => 1 + x * x + t,
  ],
  "a ring": [
    `D_t^0.6 u = u_xx/20; u(x,0) = sin(2*pi*x + 1); periodic x; ${LINE}`,
    ({ x, t }) => E(0.6, (-(PI ** 2) / 5) * t ** 0.6) * sin(2 * PI * x + 1),
  ],
  "a third derivative on a ring": [
    `u_t + u_xxx/50 = 0; u(x,0) = sin(2*pi*x); periodic x; ${LINE}`,
    ({ x, t }) => sin(2 * PI * x + ((2 * PI) ** 3 / 50) * t),
  ],
  "a diffusion wave": [
    `D_t^1.6 u = u_xx; u(x,0) = cos(pi*x); u_t(x,0) = cos(pi*x); u_x(0,t) = 0; u_x(1,t) = 0; ${LINE}`,
    ({ x, t }) => (E(1.6, -(PI ** 2) * t ** 1.6) + t * E(1.6, -(PI ** 2) * t ** 1.6, 2)) * cos(PI * x),
  ],
  "a telegraph equation of four orders": [
    made(
      "u_tt + D_t^1.5 u + (1 + x)*u_t + D_t^0.5 u = u_xx - sin(u) + f(x,t); u(x,0) = cos(x); u_t(x,0) = cos(x); u(0,t) = 1 + t + t^3; u(1,t) = (1 + t + t^3)*cos(1)",
      "(1 + t + t^3)*cos(x)",
    ),
    ({ x, t }) => (1 + t + t ** 3) * cos(x),
  ],
  "three kernels in one equation": [
    made(
      "D_t^0.5 u + 2*CF_t^0.3 u + ABC_t^0.8 u = u_xx + f(x,t); u(x,0) = 0; u(0,t) = t^2; u_x(1,t) = -t^2*sin(1)",
      "t^2*cos(x)",
    ),
    ({ x, t }) => t * t * cos(x),
  ],
  "an initial jump": [
    `CF_t^0.5 u = u_xx; u(x,0) = sin(pi*x); u = 0 on boundary; ${LINE}`,
    ({ x, t }) => (2 / (2 + PI ** 2)) * exp((-(PI ** 2) * t) / (2 + PI ** 2)) * sin(PI * x),
  ],
  "a Mittag-Leffler source": [
    made("D_t^0.6 u = u_xx + f(x,t); u(x,0) = 0; u(0,t) = 0; u(1,t) = sin(t)", "x^2*sin(t)"),
    ({ x, t }) => x * x * sin(t),
  ],
  "a system with an immobile phase": [
    `unknown u(x,t), v(x,t); D_t^0.8 u + D_t^0.8 v/2 = u_xx - u*v + f(x,t); D_t^0.8 v = u - v + g(x,t); u(x,0) = cos(x); v(x,0) = x;
     u_x(0,t) = 0; u(1,t) = (1 + t)*cos(1); exact u = (1 + t)*cos(x); exact v = x + t^2; manufacture f(x,t); manufacture g(x,t); ${LINE}`,
    ({ x, t }) => (1 + t) * cos(x),
  ],
  "a hyperbolic system": [
    `u_t + v_x = 0; v_t + u_x = 0; u(x,0) = sin(pi*x); v(x,0) = 0; u(0,t) = 0; u(1,t) = 0; ${LINE}`,
    ({ x, t }) => sin(PI * x) * cos(PI * t),
  ],
  "inflow from the right, after a later origin": [
    "u_t = 2*u_x; u(x,1) = sin(x + 2); u(3,t) = sin(3 + 2*t); x in [-1, 3]; t in [1, 2]; at x = -1, 0.4; at t = 1.5, 2",
    ({ x, t }) => sin(x + 2 * t),
  ],
  "a box of initial data": [
    `u_t = u_xx/10; u(x,0) = step(x - 0.3) - step(x - 0.55); u = 0 on boundary; ${LINE}`,
    ({ x, t }) =>
      series(
        (k) =>
          ((2 * (cos(0.3 * k * PI) - cos(0.55 * k * PI))) / (k * PI)) *
          exp((-((k * PI) ** 2) * t) / 10) *
          sin(k * PI * x),
      ),
  ],
  "a narrow pulse": [
    `u_t = u_xx/10; u(x,0) = exp(-10000*(x - 0.47)^2); u = 0 on boundary; ${LINE}`,
    ({ x, t }) =>
      series(
        (k) => 0.02 * sqrt(PI) * sin(0.47 * k * PI) * exp(-((k * PI) ** 2) * (t / 10 + 1 / 40000)) * sin(k * PI * x),
      ),
  ],
  "a source that switches on": [
    `D_t^0.5 u = u_xx + step(t - 0.25)*sin(pi*x); u(x,0) = 0; u = 0 on boundary; ${LINE}`,
    ({ x, t }) => ((1 - E(0.5, -(PI ** 2) * sqrt(t - 0.25))) / PI ** 2) * sin(PI * x),
  ],
  "a complex equation": [
    `i*u_t + u_xx + abs(u)^2*u = 0; u(x,0) = exp(2*i*x); u(0,t) = exp(-3*i*t); u_x(1,t) = 2*i*exp(2*i - 3*i*t); ${LINE}`,
    ({ x, t }) => ({ re: cos(2 * x - 3 * t), im: sin(2 * x - 3 * t) }),
  ],
  "Riesz with drift": [
    made("D_t^0.9 u + u_x = Riesz_x^1.6 u + f(x,t); u(x,0) = 0; u = 0 on boundary", "t^2*x^2*(1 - x)"),
    ({ x, t }) => t * t * x * x * (1 - x),
  ],
  "a rectangle with fluxes and a mixed derivative": [
    made(
      "D_t^0.5 u = u_xx + 2*u_yy + u_xy/2 - u_x + f(x,y,t); u(x,y,0) = cos(x + y); u(0,y,t) = (1 + t^2)*cos(y); u_x(1,y,t) = -(1 + t^2)*sin(1 + y); u_y(x,0,t) = -(1 + t^2)*sin(x); u_y(x,2,t) + u(x,2,t) = (1 + t^2)*(cos(x + 2) - sin(x + 2))",
      "(1 + t^2)*cos(x + y)",
      SQUARE,
      "x,y,t",
    ),
    ({ x, y, t }) => (1 + t * t) * cos(x + y),
  ],
  "a diffusion wave on a cylinder": [
    `D_t^1.5 u = (u_xx + u_yy)/5; u(x,y,0) = cos(pi*x)*sin(pi*y); u_t(x,y,0) = 0; u_x(0,y,t) = 0; u_x(1,y,t) = 0; periodic y; ${SQUARE}`,
    ({ x, y, t }) => E(1.5, -0.4 * PI ** 2 * t ** 1.5) * cos(PI * x) * sin(PI * y),
  ],
  "an ellipse off the origin": [
    made(
      "ABC_t^0.7 u = u_xx + u_yy - u_y + f(x,y,t); u(x,y,0) = 0; u = 0 on boundary",
      "t^2*exp(x)*(1 - (x - 1)^2 - 4*y^2)",
      "region (x - 1)^2 + 4*y^2 <= 1; at x = 0.5, 1.9; at y = 0, 0.3; at t = 1",
      "x,y,t",
    ),
    ({ x, y, t }) => t * t * exp(x) * (1 - (x - 1) ** 2 - 4 * y * y),
  ],
};
