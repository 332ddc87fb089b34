"""The sparse Radon inversion beside FISTA: how soon it reaches the misfit that FISTA has after n iterations.

FISTA is given every start: its tables, compilation and step size are not timed, and it has all cores.
Indri's time includes its plan.
"""

import os
import subprocess
import sys
from collections.abc import Iterator, Sequence

from measure import print_table, script, shell
from records import synthetic

# Traces, their spacing, the peak frequency, and the iterations at which FISTA's misfit is taken.
GATHERS = ((120, 25, 20, (20, 60)), (1000, 5, 10, (10, 20)))
# Plain NumPy is so slow that it gets this many times fewer iterations.
BASELINE_CUT = 5


def outcomes(command: str) -> list[list[float]]:
    """Seconds, misfit and the percent of the panel that holds 90% of its energy: one line a result."""
    return [[float(word) for word in line.split()] for line in shell(command).splitlines()]


def inversion() -> None:
    python = os.environ.get("INDRI_PEERS", sys.executable)
    has_pylops = subprocess.run([python, "-c", "import numba, pylops"], capture_output=True).returncode == 0
    peer, case, python = (
        ("PyLops", "pylops", python) if has_pylops else ("plain NumPy", "numpy", sys.executable)
    )

    def rows() -> Iterator[Sequence[object]]:
        for traces, spacing, frequency, counts in GATHERS:
            synthetic("gather", f"nt=1000 nx={traces} dx={spacing} f={frequency}")
            stops = [count if has_pylops else count // BASELINE_CUT for count in counts]
            words = f"{case} {spacing} {' '.join(map(str, stops))}"
            for stop, theirs in zip(stops, outcomes(script("inverters.py", words, python)), strict=True):
                (ours,) = outcomes(
                    f"OPENBLAS_NUM_THREADS=1 {script('inverters.py', f'indri {spacing} {theirs[1]}')}"
                )
                yield f"1000 x {traces}", *ours, stop, *theirs, theirs[0] / ours[0]

    heads = ("Seconds", "Misfit", "Support, %")
    print_table(
        f"Sparse inversion for 150 velocities, beside FISTA in {peer}",
        ("Gather", *heads, "FISTA's iterations", *(f"Its {head.lower()}" for head in heads), "Times sooner"),
        rows(),
    )
