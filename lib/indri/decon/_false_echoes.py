"""The guard of predictive deconvolution: an event that does not ring must not gain an echo."""

import numpy as np

from indri._core.arrays import TINY, Floats, rescaled
from indri._core.period import period_of
from indri._core.traces import smooth

_TRACES, _PERIODS = 7, 6


def without_false_echoes(errors: Floats, traces: Floats, line: int) -> Floats:
    """x - s p, for (component, trace, t) traces x in lines of `line`, with prediction `errors` x - p.

    s = 2 <x, p> / <p, p> in a sliding window, held to 0..1, is the most of p that adds no energy. A true
    prediction has <x, p> = <p, p> and is subtracted whole. All components share s.
    """
    peaks = np.abs(traces).max(axis=(0, 2))[:, None]
    scales: Floats = np.where(peaks > 0, peaks, 1)
    unit = traces / scales
    predicted = unit - errors / scales
    samples, lines = round(_PERIODS * period_of(unit)), (-1, line, unit.shape[-1])
    match, power = (
        smooth(np.einsum("c...,c...->...", other, predicted).reshape(lines), _TRACES, samples)
        for other in (unit, predicted)
    )
    predicted *= ((2 * match).clip(0, power) / (power + TINY)).reshape(unit.shape[1:])
    return rescaled(unit - predicted, scales)
