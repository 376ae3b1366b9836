"""Times PECE on a scalar problem of order 1/2 on [0, 1]: pycaputo's if it is installed, else a plain NumPy one.

Usage: ode_pece.py relaxation|diethelm STEPS, or in place of STEPS an error such as 1e-4, for the fewest steps that reach it.
"""

import json
import sys
import time
from math import erfc, exp, gamma, sqrt

import numpy as np

try:
    from pycaputo.controller import make_fixed_controller
    from pycaputo.derivatives import CaputoDerivative
    from pycaputo.fode.caputo import PECE
    from pycaputo.stepping import evolve
except ImportError:
    PECE = None

A = 0.5
C = (40320 / gamma(9 - A), 3 * gamma(5 + A / 2) / gamma(5 - A / 2), 9 / 4 * gamma(A + 1))


def diethelm(t, y):
    return C[0] * t ** (8 - A) - C[1] * t ** (4 - A / 2) + C[2] + (1.5 * t ** (A / 2) - t**4) ** 3 - abs(y) ** 1.5


PROBLEMS = {
    "relaxation": (lambda t, y: -y, 1.0, lambda t: exp(t) * erfc(sqrt(t))),
    "diethelm": (diethelm, 0.0, lambda t: t**8 - 3 * t ** (4 + A / 2) + 9 / 4 * t**A),
}


def with_pycaputo(f, y0, steps):
    control = make_fixed_controller(1 / steps, tstart=0.0, tfinal=1.0)
    method = PECE(ds=(CaputoDerivative(A),), control=control, source=f, y0=(np.array([y0]),), corrector_iterations=1)
    return [(event.t, event.y[0]) for event in evolve(method, dtinit=1 / steps)]


def with_numpy(f, y0, steps):
    k = np.arange(steps + 2.0)
    rectangle = np.diff(k**A) / gamma(A + 1) / steps**A
    trapezoid = np.diff(k ** (A + 1), 2)
    y, values = np.full(steps + 1, y0), np.full(steps + 1, f(0.0, y0))
    for n in range(1, steps + 1):
        predicted = y0 + rectangle[:n][::-1] @ values[:n]
        total = ((n - 1) ** (A + 1) - (n - 1 - A) * n**A) * values[0] + trapezoid[: n - 1][::-1] @ values[1:n]
        y[n] = y0 + (total + f(n / steps, predicted)) / gamma(A + 2) / steps**A
        values[n] = f(n / steps, y[n])
    return list(zip(k / steps, y))


def measure(steps):
    f, y0, exact = PROBLEMS[sys.argv[1]]
    began = time.perf_counter()
    points = (with_pycaputo if PECE else with_numpy)(f, y0, steps)
    seconds = time.perf_counter() - began
    error = max(abs(y - exact(t)) for t, y in points)
    return {"peer": "pycaputo" if PECE else "NumPy", "steps": steps, "seconds": seconds, "error": error}


goal = float(sys.argv[2])
result = measure(int(goal) if goal >= 1 else 64)
while goal < result["error"]:
    result = measure(round(result["steps"] * 1.25))
print(json.dumps(result))
