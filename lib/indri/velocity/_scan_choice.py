"""The velocities worth scanning, found by picking a coarse spectrum of all that the spread could show.

Nothing is assumed about units: the coarse scan runs from curves that leave the record at once to curves that
are nearly flat.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles, Floats, percentiles
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri._core.geometry import check_units
from indri._core.period import period_of
from indri.velocity._batches import Gathers, scan_gathers
from indri.velocity._grid import Grid
from indri.velocity._one_spectrum import Picker

# How many gathers stand for a line.
SAMPLES = 8
# The coarse scan's step in log velocity, and its sizes at most.
_STEP, _MOST_VELOCITIES, _MOST_TRACES = 0.015, 400, 48
# The chosen scan runs from this share of the slowest pick to this multiple of the fastest.
_BELOW, _ABOVE = 0.7, 1.5
# Real velocities grow by about this much down a record, whatever part of it has clear events.
_LEAST_RANGE = 1.6
_LEAST_COLUMNS, _MOST_COLUMNS = 80, 180
# A given scan may miss this share of the events.
_MISSED = 0.1
# Fewer clear events than this leave the trend a guess.
_SURE = 0.5


class Trend(NamedTuple):
    """The primaries of some gathers: their events, and what a scan for them must resolve.

    `misfit` is the share of the energy at those events that a stack leaves unexplained: 1 - semblance.
    """

    velocities: Doubles
    weights: Doubles
    misfit: float
    slowest: float
    fastest: float
    step: float

    @property
    def scan(self) -> Axis:
        """With round numbers, so that it can be typed."""
        low, high = _BELOW * self.slowest, _ABOVE * max(self.fastest, _LEAST_RANGE * self.slowest)
        step = min(max(self.step, (high - low) / _MOST_COLUMNS), (high - low) / _LEAST_COLUMNS)
        step = float(f"{step:.2g}")
        first = max(math.floor(low / step), 1)
        return Axis(math.ceil(high / step) - first + 1, float(f"{first * step:.6g}"), step, "Velocity")


def _thinned(gather: Floats, offsets: Doubles) -> tuple[Floats, Doubles]:
    """Its live traces, or enough of them. An uneven choice does not alias."""
    live = np.flatnonzero(gather.any(axis=(0, 2)))
    chosen = np.sort(live[(np.arange(len(live)) * 0.618034 % 1).argsort()[:_MOST_TRACES]])
    return gather[:, chosen], np.abs(offsets[chosen])


def find_trend(gathers: Iterable[tuple[Floats, Doubles]], time: Axis, step: float = _STEP) -> Trend | None:
    """From (component, x, t) gathers, each with its offsets. None if they can show no moveout."""
    thinned = [pair for pair in (_thinned(*pair) for pair in gathers) if len(set(pair[1])) > 1]
    end = time.o + time.n * time.d
    if not thinned or end <= 0:
        return None
    offsets = np.concatenate([offset for _, offset in thinned])
    period = time.d * period_of(thinned[0][0])
    low = max(percentiles(offsets, 25)[0], offsets.max() / 10) / end
    high = max(offsets.max() / period, 4 * low)
    count = min(math.ceil(math.log(high / low) / step), _MOST_VELOCITIES)
    velocities = np.geomspace(low, high, count)
    grid = Grid(time, np.log(velocities))
    panels = [
        scan_gathers(
            Gathers(gather[:, None], np.ones(gather[:, None].shape[:-1], bool), time, offset[None]),
            velocities,
        )[0]
        for gather, offset in thinned
    ]
    pick = Picker(grid, 1.0, 0.0).pick(np.sum([grid.strength(panel) for panel in panels], axis=0), None)
    rows, values, weights = pick.events.rows, pick.events.values, pick.events.beliefs**2
    if weights.sum() < _SURE:
        # Surveys are laid out so that a reflection at mid-record comes from about as deep as they are long.
        rows, values = (
            np.append(rows, [0, 0]),
            np.append(values, np.log(offsets.max() / end * np.array([1, 4]))),
        )
        weights = np.append(weights, [_SURE / 4] * 2)
    clear = np.exp(values[weights >= min(0.1, weights.max())])
    at = np.abs(np.log(velocities) - values[:, None]).argmin(axis=1), (rows * grid.stride).astype(np.intp)
    misfit = 1 - np.average(np.mean([panel[at] for panel in panels], axis=0), weights=weights)
    # One step moves a slow curve by a quarter of a period, where it meets the stretch mute at mid-record.
    resolved = clear.min() * period / 4 / min(offsets.max() / clear.min(), end / 2)
    return Trend(np.exp(values), weights, float(misfit), clear.min(), clear.max(), resolved)


def chosen_scan(trend: Trend | None) -> Axis:
    if trend is None:
        raise IndriError(
            "no scan can be chosen, for want of live traces at two offsets; check the offsets, "
            "or give one as nv= v0= dv="
        )
    if trend.weights.sum() < 2 * _SURE:
        warn("the gathers show few clear reflections, so the scan is a guess; look at the spectrum")
    return trend.scan


def check_scan(gathers: Sequence[tuple[Floats, Doubles]], time: Axis, velocities: Doubles) -> None:
    """Warn if these velocities miss the reflections of the gathers."""
    check_units(gathers[0][1], 1 / velocities, time)
    if (trend := find_trend(gathers, time, 2 * _STEP)) is None:
        return
    low, high = velocities.min(), velocities.max()
    missed = trend.weights @ ((trend.velocities < low) | (trend.velocities > high))
    if missed > max(_MISSED * trend.weights.sum(), _SURE):
        warn(
            f"the scan runs from {low:.4g} to {high:.4g}, but the reflections from {trend.slowest:.4g} to "
            f"{trend.fastest:.4g}; widen it, or leave it out to have it chosen"
        )
