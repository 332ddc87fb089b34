"""The steady rise of amplitudes towards a source, which a median would take for a burst."""

import numpy as np

from indri._core.arrays import Doubles, Floats, Indices
from indri._core.components import balancing_scales, squared_norm
from indri._core.traces import smooth

# Ratios of the amplitudes of neighbouring traces.
_LEAST, _STEEPEST = 1.05, 1.6
# A ratio g may be followed by g^4: so it is for amplitudes of 1/r, a third of a spacing from the source.
_POWER = 4


def _lasting_power(vectors: Floats) -> Floats:
    """Of (component, ..., t) vectors: the lesser of each two in a row, which passes over spikes."""
    power = squared_norm(vectors)
    power[..., 1:] = np.minimum(power[..., 1:], power[..., :-1])
    return power


def trace_strengths(gather: Floats) -> Doubles:
    """The norm, without spikes, of each trace of (component, x, t)."""
    return np.sqrt(_lasting_power(gather / balancing_scales(gather)).sum(axis=-1, dtype=np.float64))


def expected_rise(
    members: Floats, filtered: Floats, steps: Indices, strengths: Doubles, length: int
) -> Floats:
    """(trace, t): the amplitude that each trace gains by continuing its neighbours' growth from either side.

    `members` (member, component, trace, t) lie along the dip, and `filtered` is their median. They are
    `steps` (member, trace) live traces away, on traces that had these `strengths` before any gain. Growth
    must show in the three nearest strengths, and in a window of `length` samples.
    """
    rise = np.zeros(members.shape[2:], np.float32)
    for side in (1, -1):
        found = steps == side * np.arange(1, 4)[:, None, None]
        nearest = found.argmax(axis=1)
        sizes = np.where(found.any(axis=1), np.take_along_axis(strengths, nearest, axis=0), np.nan)
        overall = np.fmin(*(sizes[:-1] / (sizes[1:] + 1e-300)))
        if (rising := np.flatnonzero(overall > _LEAST)).size:
            vectors = np.stack([*members[nearest[:2, rising], :, rising], filtered[:, rising].swapaxes(0, 1)])
            power = _lasting_power(np.moveaxis(vectors, 2, 0))
            first, second, median = np.sqrt(smooth(power, 1, length)) + 1e-12
            ratio = np.minimum(first / second, overall[rising, None].clip(max=_STEEPEST))
            # Bursts on the neighbours may rise too, but the median does not share them.
            level = np.minimum(first, median * ratio**2)
            rise[rising] = np.maximum(rise[rising], level * (ratio**_POWER - 1))
    return rise
