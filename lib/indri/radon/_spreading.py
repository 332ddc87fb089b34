"""Spreading and trace levels: a curve of the panel has one amplitude throughout, and a raw event has not."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Bools, Doubles, Floats
from indri._core.traces import ramp
from indri.radon._envelopes import smooth
from indri.radon._events import Events
from indri.radon._outliers import among_neighbours
from indri.radon._prepared_gather import Recording

STEEPEST = 2.5
# How far the power of time along events is likely to be from that between events.
DOUBT = 0.3
# Gains that reach this share of the best evenness are as good.
AS_EVEN = 0.95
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


def _flattening_power(gather: Recording, lateness: Doubles) -> float:
    """The least power of time that spreads the record's amplitude most evenly over its unmuted samples."""
    power = np.square(gather.sound * gather.open).sum((0, 1)) / gather.open.sum((0, 1)).clip(1)
    trials = np.linspace(0, STEEPEST, 26)
    gained = np.sqrt(smooth(power.astype(np.float32), gather.period)) * lateness ** trials[:, None]
    evenness = gained.sum(1) ** 2 / (np.square(gained).sum(1) + TINY)
    return float(trials[(evenness >= AS_EVEN * evenness.max()).argmax()])


def _power(events: Events, overall: float) -> float:
    """From the power `overall`, corrected between events as far as they are many, and then along them.

    Along events it scatters with their reflectivity by angle, and the more it does, the less it counts.
    """
    if not (span := events.weight @ events.span) > 0:
        return overall
    late = events.lateness - events.weight @ events.lateness
    doubt = 0.01 + (events.weight @ events.weight) ** 2
    fall = doubt * overall - (events.weight * late) @ events.size
    between = np.clip(fall / (events.weight @ late**2 + doubt), 0, STEEPEST)
    along = -events.weight @ events.trend / span
    # Events with next to no moveout tell nothing, however well they agree.
    variance = np.square(events.weight * (events.trend + along * events.span) / span).sum() + 1e-4 / span
    return float(np.clip(between + (along - between) * DOUBT**2 / (DOUBT**2 + variance), 0, STEEPEST))


def spreading(events: Events, gather: Recording) -> Floats:
    """t^-a, for the power a by which the events of a record fall. It is 1 at the top."""
    time = gather.time
    if (last := time.o + time.n * time.d) <= 0:
        return np.ones(time.n, np.float32)
    first = max(EARLY * last, time.o)
    lateness = time.coordinates.clip(first) / first
    return (lateness ** -_power(events, _flattening_power(gather, lateness))).astype(np.float32)


def _quantiles(rows: Floats, held: Bools, shares: tuple[float, ...]) -> Floats:
    """At (share, row), of the values that are `held`, to the nearest rank."""
    ranks = np.rint(np.outer(shares, held.sum(1) - 1)).astype(np.intp)
    return np.sort(np.where(held, rows, np.inf))[np.arange(len(rows)), ranks]


def trace_levels(gather: Recording) -> tuple[Floats, Floats]:
    """Each trace's level over that of the gather, and its neighbours'. It is 1 unless clearly otherwise."""
    levels, held = np.ones(gather.live.shape[1], np.float32), gather.open.any(0)
    size = smooth(np.abs(gather.data * gather.open).sum(0), WINDOW * gather.period)
    size /= smooth(gather.open.sum(0, dtype=np.float32), WINDOW * gather.period) + TINY
    ranked = np.sort(np.where(held, size, np.inf), axis=0)
    usual = ranked[held.sum(0) // 2, np.arange(size.shape[1])]
    held &= usual > 0
    if not len(live := np.flatnonzero(held.any(1))):
        return levels, levels
    ratios = (size / np.where(held, usual, 1)).clip(1 / MOST_BALANCE, MOST_BALANCE)
    low, middle, high = np.log(_quantiles(ratios[live], held[live], (0.35, 0.5, 0.65)))
    levels[live] = np.exp(middle * ramp(np.maximum(low, -high), *np.log(UNEVEN)))
    around = np.ones_like(levels)
    around[live] = among_neighbours(levels[live].astype(np.float64))
    # A strong trace among ordinary ones is more likely noisy, and its events no stronger.
    return np.minimum(levels, around.clip(1)), around
