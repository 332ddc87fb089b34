"""Whether the firing times can tell the sources apart."""

from itertools import combinations

import numpy as np

from indri._core.arrays import Doubles, squared_modulus
from indri._core.errors import warn
from indri._core.threads import blocks

WINDOW = 24
# Beyond this share of the crosstalk at one wavenumber, it passes for an event.
MOST_COHERENT = 0.6
# Noise alone has up to this share of its power predicted.
LEAST_PREDICTED = 0.06


def _coherence(turns: Doubles) -> float:
    """The share of exp(2 pi i turns) that one plane wave explains, in windows of traces."""
    windows = [np.exp(2j * np.pi * turns[part]) for part in blocks(len(turns), WINDOW)]
    return float(np.mean([squared_modulus(np.fft.fft(w, 8 * WINDOW)).max() / len(w) ** 2 for w in windows]))


def check_dithers(delays: Doubles, period: float, dt: float) -> bool:
    """Whether each source is incoherent on the others' clocks, around this period; all in samples.

    It is not where (source, x) delays are too small, nor where they grow evenly along the gather or alternate.
    """
    for first, second in combinations(range(len(delays)), 2):
        turns = (delays[first] - delays[second]) / period
        if np.mean([_coherence(turns * frequency) for frequency in (0.7, 1, 1.3)]) > MOST_COHERENT:
            warn(
                f"sources {first + 1} and {second + 1} cannot be told apart by their delays, only by any "
                "difference in moveout; the delays should vary at random from trace to trace, by two periods "
                f"(about {2 * period * dt:.1g}) or more"
            )
            return False
    return True


def check_coherence(coherence: Doubles) -> None:
    """Given the share of each source's power that its neighbouring traces predict."""
    for source in np.flatnonzero(coherence < LEAST_PREDICTED):
        warn(
            f"source {source + 1} shows next to no coherent events, so it is separated by amplitude alone; "
            "check the sign, unit and order of the delays, and that the traces are neighbours"
        )
