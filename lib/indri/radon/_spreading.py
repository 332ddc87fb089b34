"""Spreading and trace levels: a curve of the panel has one amplitude throughout, and a raw event has not."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Floats
from indri._core.axis import Axis
from indri._core.traces import ramp
from indri.radon._events import Events
from indri.radon._outliers import among_neighbours
from indri.radon._prepared_gather import Recording
from indri.radon._solver import smooth

STEEPEST = 2.5
# How far the power of time along events is likely to be from that between events.
DOUBT = 0.3
# The gain is constant over this first share of the record.
EARLY = 0.05
# Between these ratios to the other traces, a trace goes from being left alone to being balanced.
UNEVEN = 1.4, 2.0
# In periods, the window of the levels. No trace is raised by more than MOST_BALANCE.
WINDOW, MOST_BALANCE = 12, 10


class Amplitudes(NamedTuple):
    """How strong one event is by time, on each recorded trace, and on an ordinary trace in its place."""

    by_time: Floats
    by_trace: Floats
    by_place: Floats

    @property
    def recorded(self) -> Floats:
        return self.by_trace[:, None] * self.by_time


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


def spreading(events: Events, time: Axis) -> Floats:
    """t^-a, for the power a by which the events of a record fall. It is 1 at the top."""
    if (last := time.o + time.n * time.d) <= 0:
        return np.ones(time.n, np.float32)
    first = max(EARLY * last, time.o)
    return ((first / time.coordinates.clip(first)) ** _power(events)).astype(np.float32)


def trace_levels(gather: Recording) -> tuple[Floats, Floats]:
    """Each trace's level over that of the gather, and its neighbours'. It is 1 unless clearly otherwise."""
    levels, held = np.ones(gather.live.shape[1], np.float32), gather.open.any(0)
    size = smooth(np.abs(gather.data * gather.open).sum(0), WINDOW * gather.period)
    size /= smooth(gather.open.sum(0, dtype=np.float32), WINDOW * gather.period) + TINY
    ranked = np.sort(np.where(held, size, np.inf), axis=0)
    usual = ranked[held.sum(0) // 2, np.arange(size.shape[1])]
    held &= usual > 0
    for trace in (live := np.flatnonzero(held.any(1))):
        ratios = (size[trace, held[trace]] / usual[held[trace]]).clip(1 / MOST_BALANCE, MOST_BALANCE)
        low, middle, high = np.log(np.quantile(ratios, [0.35, 0.5, 0.65]))
        levels[trace] = np.exp(middle * ramp(np.maximum(low, -high), *np.log(UNEVEN)))
    if not len(live):
        return levels, levels
    around = np.ones_like(levels)
    around[live] = among_neighbours(levels[live].astype(np.float64))
    # A strong trace among ordinary ones is more likely noisy, and its events no stronger.
    return np.minimum(levels, around.clip(1)), around
