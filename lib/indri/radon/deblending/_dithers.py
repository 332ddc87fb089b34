"""Warnings that the firing times, or the records, cannot tell the sources apart."""

from itertools import combinations

import numpy as np

from indri._core.arrays import Doubles, squared_modulus
from indri._core.errors import warn
from indri._core.threads import blocks

WINDOW = 24
# Beyond this share of the crosstalk at one wavenumber, it passes for an event.
MOST_COHERENT = 0.6
# Well-sampled marine records have about 0.9 of their power predicted; with the wrong delays, under 0.2.
LEAST_PREDICTED = 0.4
# They leave a misfit under 0.3; with the wrong delays, 0.5 or more.
MOST_MISFIT = 0.4


def _coherence(turns: Doubles) -> float:
    """The share of exp(2 pi i turns) that one plane wave explains, in windows of traces."""
    windows = [np.exp(2j * np.pi * turns[part]) for part in blocks(len(turns), WINDOW)]
    return float(np.mean([squared_modulus(np.fft.fft(w, 8 * WINDOW)).max() / len(w) ** 2 for w in windows]))


def check_dithers(delays: Doubles, period: float, dt: float) -> bool:
    """Whether each source is incoherent on the others' clocks, around this period; all in samples.

    It is not where (source, x) delays are too small, grow evenly along the gather, or alternate.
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


def check_coherence(coherence: Doubles, misfit: float) -> None:
    """Given the share of each source's power that its neighbouring traces predict, and the model's misfit."""
    weak = (coherence < LEAST_PREDICTED) | ((coherence == coherence.min()) & (misfit > MOST_MISFIT))
    if names := [str(source + 1) for source in np.flatnonzero(weak)]:
        warn(
            f"much of source{'s' * (len(names) > 1)} {' and '.join(names)} is not coherent from trace to "
            "trace, so crosstalk remains; check the sign, unit and order of the delays, then look for "
            "statics, aliasing and noise"
        )
