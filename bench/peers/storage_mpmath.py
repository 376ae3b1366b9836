"""Usage: storage_mpmath.py, with the times and their true values as JSON on standard input.

Inverts the transient-storage breakthrough curve with each of mpmath's methods, at the least precision that reaches
1e-8, and reports the fastest.
"""
import json
import sys
import time

import mpmath

times, truth = json.load(sys.stdin)
V, D, K, RATIO, X, PULSE, HEIGHT = 1, 5, mpmath.mpf(1) / 1000, mpmath.mpf(1) / 5, 1000, 10, 10


def step_response(s):
    g = s + K - K * K / (RATIO * s + K)
    rate = -2 * g / (V + mpmath.sqrt(V * V + 4 * D * g))
    return HEIGHT * mpmath.exp(rate * X) / (s * (1 - D * rate / V))


def curve(method, points):
    invert = lambda t: mpmath.invertlaplace(step_response, t, method=method)
    return [float(invert(t) - invert(t - PULSE)) for t in points]


def error(values, wanted):
    return max(abs(a - b) for a, b in zip(values, wanted))


runs = []
for method in ["talbot", "dehoog", "cohen"]:
    for mpmath.mp.dps in range(8, 61, 2):
        if error(curve(method, times[::40]), truth[::40]) > 1e-8:
            continue
        start = time.process_time()
        values = curve(method, times)
        seconds = time.process_time() - start
        if error(values, truth) <= 1e-8:
            runs.append({"seconds": seconds, "method": method, "digits": mpmath.mp.dps, "error": error(values, truth)})
            break
print(json.dumps(min(runs, key=lambda run: run["seconds"])))
