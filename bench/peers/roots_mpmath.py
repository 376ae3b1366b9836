"""Usage: roots_mpmath.py DIGITS, with the coefficients, highest first, as JSON on standard input."""
import json
import sys
import time

import mpmath

mpmath.mp.dps = int(sys.argv[1])
coefficients = json.load(sys.stdin)
start = time.process_time()
roots = mpmath.polyroots(coefficients, maxsteps=500, extraprec=50)
seconds = time.process_time() - start
print(json.dumps({"seconds": seconds, "largest": float(max(z.real for z in roots)), "backend": mpmath.libmp.BACKEND}))
