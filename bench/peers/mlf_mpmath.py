"""Usage: mlf_mpmath.py A B, with the arguments z as JSON on standard input. Inverts s^(a-b)/(s^a - z) at t = 1."""
import json
import sys
import time

import mpmath

a, b = map(mpmath.mpf, sys.argv[1:3])
arguments = json.load(sys.stdin)
start = time.process_time()
values = [float(mpmath.invertlaplace(lambda s: s ** (a - b) / (s**a - z), 1, method="talbot")) for z in arguments]
print(json.dumps({"seconds": time.process_time() - start, "values": values}))
