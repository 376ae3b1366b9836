"""Usage: series_sympy.py ring|expr kdv|fisher ORDER. Prints the CPU seconds to derive the fully expanded series.

The coefficient of t^(k a) is a polynomial in the ratios g_j = Gamma(j a + 1)/Gamma((j+1) a + 1). The ring version is
handed the generator that closes under d/dx; the expression version differentiates the initial value as typed.
"""
import json
import sys
import time

import sympy

style, problem, order = sys.argv[1], sys.argv[2], int(sys.argv[3])
names = [f"g{j}" for j in range(order)]
if style == "ring":
    _, w, *ratios = sympy.ring(["w", *names], sympy.QQ)
    dw = (1 - w**2) / 2 if problem == "kdv" else w * (w - 1)  # w = tanh(x/2), or 1/(1 + exp(x))
    first = dw if problem == "kdv" else w**2
    d, tidy = lambda p: p.diff(w) * dw, lambda p: p
else:
    x, ratios = sympy.Symbol("x"), sympy.symbols(names)
    first = sympy.sech(x / 2) ** 2 / 2 if problem == "kdv" else (1 + sympy.exp(x)) ** -2
    d, tidy = lambda e: e.diff(x), sympy.expand

start = time.process_time()
u, slopes = [first], []
for ratio in ratios:
    slopes.append(d(u[-1]))
    if problem == "kdv":
        side = -d(d(slopes[-1])) - 6 * sum(a * b for a, b in zip(u, reversed(slopes)))
    else:
        side = d(slopes[-1]) + 6 * (u[-1] - sum(a * b for a, b in zip(u, reversed(u))))
    u.append(tidy(ratio * side))
print(json.dumps({"seconds": time.process_time() - start}))
