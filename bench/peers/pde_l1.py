"""The L1 scheme with central differences for D^a u = u_xx, vectorised, with the direct history sum."""

import json
import math
import sys
import time

import numpy as np
from scipy.linalg.lapack import dgttrf, dgttrs

cells, steps, alpha = int(sys.argv[1]), int(sys.argv[2]), 0.5
began = time.perf_counter()
h, tau = 1 / cells, 1 / steps
k = np.arange(steps + 1.0)
weights = np.diff(k ** (1 - alpha)) / (tau**alpha * math.gamma(2 - alpha))
backward = weights[::-1].copy()
side = np.full(cells - 2, -1 / h**2)
factors = dgttrf(side, np.full(cells - 1, weights[0] + 2 / h**2), side)[:5]
u = np.sin(np.pi * h * np.arange(1, cells))
increments = np.empty((steps, cells - 1))
for n in range(steps):
    history = backward[steps - 1 - n : steps - 1] @ increments[:n]
    new = dgttrs(*factors, weights[0] * u - history)[0]
    increments[n] = new - u
    u = new
print(json.dumps({"seconds": time.perf_counter() - began, "middle": u[cells // 2 - 1]}))
