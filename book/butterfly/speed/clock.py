"""CPU seconds of one hyperbolic Radon panel: python clock.py GATHER np=COUNT [key=value ...]

The plan is made anew for each run and counts. Start-up, which outlasts most runs, does not.
"""

import sys
import time
import warnings

import indri

MOST_RUNS, ENOUGH_SECONDS = 9, 0.6

# The paper's N is timed even where it is too small to be accurate.
warnings.filterwarnings("ignore", "N=", indri.IndriWarning)

gather = indri.rsf.read(sys.argv[1])
options = {key: int(text) if text.isdigit() else text for key, text in (w.split("=") for w in sys.argv[2:])}
count = options.pop("np")
slowness = indri.Axis(count, 0.0002, 0.00047 / count)

runs = []
with indri.use_threads(1):
    while len(runs) < MOST_RUNS and sum(runs) < ENOUGH_SECONDS:
        start = time.process_time()
        indri.HyperbolicRadon(*gather.axes[:2], slowness, reuse=False, **options).adjoint(gather.data)
        runs.append(time.process_time() - start)
print(f"seconds={min(runs):.4f}")
