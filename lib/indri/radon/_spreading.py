"""Geometrical spreading. A curve of the panel has one amplitude on all traces, and a raw event does not."""

import numpy as np

from indri._core.arrays import Floats
from indri._core.axis import Axis
from indri.radon._events import Events

STEEPEST = 2.5
# How far the power of time along events is likely to be from that between events.
DOUBT = 0.3
# The gain is constant over this first share of the record.
EARLY = 0.05


def _power(events: Events) -> float:
    """Along events it scatters with their reflectivity by angle, and the more it does, the less it counts."""
    if not (span := events.weight @ events.span) > 0:
        return 0.0
    late = events.lateness - events.weight @ events.lateness
    between = np.clip(-(events.weight * late) @ events.size / (events.weight @ late**2 + 0.01), 0, STEEPEST)
    along = -events.weight @ events.trend / span
    # Events with next to no moveout tell nothing, however well they agree.
    variance = np.square(events.weight * (events.trend + along * events.span) / span).sum() + 1e-4 / span
    return float(np.clip(between + (along - between) * DOUBT**2 / (DOUBT**2 + variance), 0, STEEPEST))


def spreading(events: Events, time: Axis, at: Axis) -> Floats:
    """t^-a at the times `at`, for the power a by which the events of a record fall. It is 1 at the top."""
    if (last := time.o + time.n * time.d) <= 0:
        return np.ones(at.n, np.float32)
    first = max(EARLY * last, time.o)
    return ((first / at.coordinates.clip(first)) ** _power(events)).astype(np.float32)
