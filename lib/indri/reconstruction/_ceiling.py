"""No rebuilt event is much stronger than what the live traces on both sides hold along some dip."""

import numpy as np

from indri._core.arrays import Floats, Indices
from indri._core.traces import window_sums
from indri.reconstruction._neighbours import Neighbours

# In periods a trace.
_STEEPEST = 1.2
# In log power: what a rebuilt event may have over its ceiling, and its two ends may differ by, for nothing.
_MARGIN, _UNLIKE = 0.7, 1.0
# The most log power that a line carries beyond that of its weaker end.
_MOST = 4.0
_SILENCE = np.float32(1e-30)


def _log_power(traces: Floats, cell: int) -> Floats:
    """Of (trace, t), in a triangle about each `cell` of samples."""
    sums = np.add.reduceat(np.square(traces), np.arange(0, traces.shape[-1], cell), axis=-1)
    return np.log(window_sums(window_sums(sums, 1, 1), 1, 1) + _SILENCE)


def _ceiling(power: Floats, sides: Indices, nearness: Floats, steepest: float) -> Floats:
    """The most log power that a straight line between two traces carries to each (trace, cell) between.

    `sides` (2, trace) are rows of `power`. A line must find the event at both of its ends, so none passes
    above the first arrivals.
    """
    cells = np.arange(power.shape[1])
    shares = (nearness / np.maximum(nearness.sum(axis=0), _SILENCE))[..., None]
    distances = np.divide(1, nearness, out=np.zeros_like(nearness), where=nearness > 0)
    span = distances.sum(axis=0)
    reach = np.minimum(np.ceil(steepest * span), 2 * len(cells))
    parts = (distances / np.maximum(span, _SILENCE) * [[-1], [1]])[..., None]
    # Midway this takes the weaker end. Beside a live trace, that trace counts more.
    strictness = np.sqrt(shares[0] * shares[1])
    ceiling = np.full((len(span), len(cells)), -np.inf, np.float32)
    for shift in range(-int(reach.max()), int(reach.max()) + 1):
        rows = np.flatnonzero(reach >= abs(shift))
        ends = power[
            sides[:, rows, None], (cells + np.rint(shift * parts[:, rows]).astype(int)).clip(0, cells[-1])
        ]
        unlike = (np.abs(ends[0] - ends[1]) - _UNLIKE).clip(0)
        along = (shares[:, rows] * ends).sum(axis=0) - strictness[rows] * unlike
        along = np.where(strictness[rows] > 0, np.minimum(along, ends.min(axis=0) + _MOST), along + _UNLIKE)
        ceiling[rows] = np.maximum(ceiling[rows], along)
    # A hyperbola arrives earlier than its chord.
    ceiling[:, :-1] = np.maximum(ceiling[:, :-1], ceiling[:, 1:])
    ceiling[span == 0] = np.inf
    return ceiling


def under_ceiling(rebuilt: Floats, recorded: Floats, neighbours: Neighbours, period: float) -> Floats:
    """The (cell, t) traces of `neighbours`, turned down where they pass the ceiling of the `recorded` ones.

    What has r times the power that it may have is mostly false, and gets the Wiener gain 1 / r.
    """
    cell, rows = max(round(period / 2), 1), np.arange(len(rebuilt))
    two_sided = neighbours.nearness.min(axis=1)
    axes = np.where(two_sided.any(axis=0), two_sided, neighbours.nearness.max(axis=1)).argmax(axis=0)
    traces, nearness = neighbours.traces[axes, :, rows].T, neighbours.nearness[axes, :, rows].T
    used, sides = np.unique(traces, return_inverse=True)
    power = _log_power(recorded[used], cell)
    ceiling = _ceiling(power, sides.reshape(traces.shape), nearness, _STEEPEST * period / cell)
    gain = np.exp(-(_log_power(rebuilt, cell) - ceiling - _MARGIN).clip(0))
    place = ((np.arange(rebuilt.shape[1]) - (cell - 1) / 2) / cell).clip(0, gain.shape[1] - 1)
    before, after = (gain[:, side(place).astype(int)] for side in (np.floor, np.ceil))
    return rebuilt * (before + (after - before) * (place % 1).astype(np.float32))
