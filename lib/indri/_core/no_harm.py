"""The guard around a filter: amplitudes are balanced inside, mutes stay, and the record is nowhere raised.

Gathers are (component, ..., x, t). One gain acts on all components, so particle motion keeps its shape.
"""

from collections.abc import Callable

import numpy as np

from indri._core.arrays import TINY, Bools, Floats, Indices, peak_scale, rescaled
from indri._core.levels import SlidingWindow
from indri._core.mutes import muted
from indri._core.period import period_of
from indri._core.threads import parallel_map
from indri._core.traces import running_max, running_median, trace_blocks, window_sums

# The window of the balancing gain, in dominant periods.
BALANCE = 12.0

# Levels are medians over this many traces, so that a bad trace still stands out after the gain.
_NEIGHBOURS = 7
# Up to this many times the level of the record's quietest tenth, nothing is balanced: steady noise must
# stay steady to be measured.
_STEADY = 4.0
# A trace that falls this far under its greatest level has no background, and is a model.
_SILENT = 1e-6
_WIDEST_RANGE = 1e-7
# Signal and noise can partly cancel, so that the signal alone may have this much more power for a moment.
_LOUDER = 1.5


def _nearest_live(live: Bools) -> Indices:
    """For each trace, the flat number of a live one that is nearest, going along the last axis first."""
    numbers = np.where(live, np.arange(live.size).reshape(live.shape), -1)
    for axis in reversed(range(live.ndim)):
        rows, count = numbers.swapaxes(axis, -1), live.shape[axis]
        place = np.arange(count)
        before = np.maximum.accumulate(np.where(rows < 0, -2 * count, place), axis=-1)
        after = np.minimum.accumulate(np.where(rows < 0, 3 * count, place)[..., ::-1], axis=-1)[..., ::-1]
        nearest = np.where(place - before <= after - place, before, after).clip(0, count - 1)
        numbers = np.take_along_axis(rows, nearest, -1).swapaxes(axis, -1)
    return numbers


def _widened(marked: Bools, reach: int, axes: int) -> Bools:
    for axis in range(axes):
        marked = running_max(marked, reach, reach, axis)
    return marked


def balancing_gain(gather: Floats, length: float) -> Floats:
    """A smooth AGC (..., x, t) in windows of `length` samples, for a gather with a peak near 1.

    It is positive everywhere: mutes and dead traces take the gain of the nearest recorded samples.
    """
    *space, nt = gather.shape[1:]
    window = SlidingWindow(length, nt)
    levels = window.levels(gather.reshape(len(gather), -1, nt))
    live = np.asarray(levels.any(axis=1))
    # In the silence between a model's events an AGC would raise only their tails.
    if not live.any() or np.median(levels[live].min(axis=1) / levels[live].max(axis=1)) < _SILENT:
        return np.ones(gather.shape[1:], np.float32)
    floor = max(_STEADY * np.quantile(levels[live], 0.1), _WIDEST_RANGE * levels.max())
    levels = levels[_nearest_live(live.reshape(space))]
    for axis in range(len(space)):
        levels = running_median(levels, _NEIGHBOURS, axis)
    gain = floor / np.maximum(levels, floor)
    return window.between(gain.reshape(len(live), -1)).reshape(gather.shape[1:])


def _recent_power(traces: Floats, period: float, joint: bool) -> Floats:
    """The sum of squares over the last two periods. A centred window would excuse an arrival's precursors."""
    reach, power = round(2 * period) // 2, np.square(traces)
    if joint:
        power = power.sum(axis=0)
    delayed = np.pad(power, [(0, 0)] * (power.ndim - 1) + [(2 * reach, 0)], "reflect")
    return np.asarray(window_sums(delayed, reach, -1)[..., reach:-reach] + TINY, np.float32)


def never_louder(result: Floats, record: Floats, period: float, *, joint: bool = False) -> Floats:
    """`result`, but the `record` as it was wherever a filter has added power. Peaks must be near 1.

    Turning the result down instead would leave a false event in the place of what was recorded. Each
    component is judged alone, or a strong one could leak into a weak one unnoticed. A filter that
    does not mix components may have them judged `joint`ly, which keeps the direction of motion.
    """
    allowed, found = _LOUDER * _recent_power(record, period, joint), _recent_power(result, period, joint)
    share = np.square(allowed / np.maximum(found, allowed))
    return np.asarray(record + (result - record) * share, np.float32)


def _mute_across(mute: Bools, missing: Bools) -> Bools:
    """For (..., x, t) samples: whether all traces are muted that lie as near as the widest gap is wide."""
    if missing.all():
        return mute
    reach, reached = 0, ~missing
    while not reached.all():
        reach, reached = reach + 1, _widened(reached, 1, missing.ndim)
    return ~_widened(~mute, 2 * reach, missing.ndim)


def without_harm(
    method: Callable[[Floats], Floats],
    gather: Floats,
    *,
    balance: float = BALANCE,
    fills: Bools | None = None,
) -> Floats:
    """The record that `method` leaves of a gather, under the guard. `method` must keep the unit of amplitude.

    balance: the window of the AGC in dominant periods. Infinity gives each trace one gain, and 0 none.
    fills: the empty traces (component, ..., x) that `method` is to fill. They take their neighbours' mute.
    """
    if not gather.any():
        return method(gather)
    scale = np.float32(peak_scale(gather))
    record = gather / scale
    period = period_of(record)
    gain = balancing_gain(record, balance * period) if balance else np.float32(1)
    record *= gain
    result = method(record) / gain
    mute = muted(gather)
    if fills is None:
        fills = np.zeros(gather.shape[:-1], bool)
    for own, missing in zip(mute, fills, strict=True):
        if missing.any():
            own[missing] = _mute_across(own, missing)[missing]
    result[mute] = 0
    traces, originals = (one.reshape(len(gather), -1, gather.shape[-1]) for one in (result, gather))
    filled = fills.reshape(len(gather), -1, 1)

    def limit(some: slice) -> None:
        recorded = np.where(filled[:, some], traces[:, some], originals[:, some] / scale)
        traces[:, some] = never_louder(traces[:, some], recorded, period)

    parallel_map(limit, trace_blocks(traces))
    return rescaled(traces.reshape(gather.shape), scale)
