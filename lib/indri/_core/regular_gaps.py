"""Telling regular decimation from the random gaps that rank reduction and thresholding need."""

import numpy as np

from indri._core.arrays import Array, Bools
from indri._core.errors import warn
from indri._core.outline import inside_outline

_LONGEST_PERIOD = 8
# Of an alias, against its event. Two traces in every six give 0.87, and can still be filled.
_STRONGEST_ALIAS = 0.9
_FEWEST_TRACES = 5


def warn_of_regular_gaps(recorded: Bools, method: str, remedy: str) -> None:
    """Gaps copy each event to the wavenumbers in their own spectrum.

    Random gaps make many weak copies, which raise the rank. A lattice makes a few as strong as the event,
    and then the traces with zeros between them are as sparse and low in rank as any that could fill the gaps.
    """
    if recorded.all() or np.count_nonzero(recorded) < _FEWEST_TRACES:
        return
    cells, survey = np.nonzero(recorded), np.nonzero(inside_outline(recorded))
    for period in range(2, _LONGEST_PERIOD + 1):
        # Near wavenumber zero, the peak is that of the survey's own shape.
        if np.any((_spectrum(cells, period) > _STRONGEST_ALIAS) & (_spectrum(survey, period) < 0.5)):
            warn(f"the gaps are too regular for {method} to fill; {remedy}")
            return


def _spectrum(cells: tuple[Array, ...], period: int) -> Array:
    """The amplitude spectrum of ones in these cells, at the multiples of 1 / period. Its peak is 1."""
    shape = (period,) * len(cells)
    folded = np.bincount(np.ravel_multi_index(cells, shape, mode="wrap"), minlength=period ** len(cells))
    return np.abs(np.fft.fftn(folded.reshape(shape))) / len(cells[0])
