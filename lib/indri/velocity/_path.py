"""The trend of the primaries through a spectrum's peaks, by dynamic programming.

Scores are log odds. A path gains by each peak that it crosses. It pays for each that it leaves on its fast
side, since multiples, ground roll and converted waves are all slower than the primaries of their time. It
also pays for Dix velocities that are under the RMS velocity, or far above it. The first clear event is no
multiple, so it is worth a steep rise after it.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indri._core.arrays import Doubles, Floats, Indices
from indri._core.traces import ramp
from indri.velocity._grid import Grid
from indri.velocity._peaks import Peaks

# For a clear event. Between these beliefs it grows certain: then it is charged twice, and if it is the first
# it gains this many times more.
_GAIN, _CHARGE, CERTAIN, _FIRST = 2.0, 4.5, (0.9, 0.97), 8.0
# In log velocity: a peak is crossed within at least the first, and left behind from at least the second.
_LEAST_BREADTH, _BEHIND = 0.015, 0.03
# Broader peaks than this say less about velocity, and are more often chance.
_SHARP = 0.14
# For the integral of the squared slope d log v / d log t, and for each unit of log velocity that is lost.
_SLOPE_COST, _FALL_COST = 5.0, 110.0
_STEEPEST = 3.0
# In log velocity: beyond this only certain events are charged for, or all the noise in the panel would be.
_FAR = 0.3
# The shares of the record, below and above a faster event, over which slower ones are likely multiples.
_SHADE_BELOW, _SHADE_ABOVE = 0.25, 0.03
_MOST_STEPS = 100


class Lattice:
    """Steps of time by columns of log velocity, and what it costs to go from one step to the next."""

    def __init__(self, grid: Grid, smooth: float) -> None:
        self.grid, rows = grid, len(grid.times)
        self.stride = -(-rows // _MOST_STEPS)
        self.rows = np.arange(0, rows, self.stride) + (self.stride - 1) / 2
        self._costs = []
        for span in np.diff(np.interp(self.rows, np.arange(rows), _log_time(grid))).clip(1e-3):
            reach = min(max(int(_STEEPEST * span / grid.step), 2), len(grid.position))
            rise = np.arange(reach, -reach - 1, -1) * grid.step
            # Less the part of one column, or a coarse grid would make every slope look steep.
            slope = np.maximum(np.abs(rise) - grid.step / 2, 0) / span
            cost = smooth * _SLOPE_COST * span * slope**2 * (1 + (slope / 1.5) ** 2)
            self._costs.append((cost + _FALL_COST * np.maximum(-rise, 0)).astype(np.float32)[:, None])

    def scores(self, peaks: Peaks, *, fastest: bool) -> Floats:
        """By (step, column). Without `fastest`, a path only gains by what it crosses."""
        distance = self.grid.position - self.grid.position[peaks.column, None]
        breadth = np.where(distance < 0, peaks.slow[:, None], peaks.fast[:, None]).clip(_LEAST_BREADTH)
        worth = (peaks.belief / np.hypot(1, (peaks.slow + peaks.fast) / (2 * _SHARP)))[:, None]
        crossed = worth * 0.5 ** ((distance / breadth) ** 2).clip(max=40)
        at_step = (np.arange(len(self.rows))[:, None] == peaks.row // self.stride).astype(np.float64)

        def by_step(shares: Doubles) -> Floats:
            """Peaks of one time are seldom independent, so they add as squares."""
            return np.sqrt(at_step @ shares**2).astype(np.float32)

        if not fastest:
            return _GAIN * by_step(crossed)
        behind = (
            worth
            * np.sqrt(peaks.belief)[:, None]
            * (-distance / np.maximum(peaks.slow, _BEHIND)[:, None] - 0.5).clip(0, 1)
        )
        behind *= np.maximum(0.5 ** ((distance / _FAR) ** 2), peaks.belief[:, None] ** 4)
        lag = (peaks.row - peaks.row[:, None]) / len(self.grid.times)
        shade = behind[:, peaks.column] * 0.5 ** np.maximum(lag / _SHADE_BELOW, -lag / _SHADE_ABOVE)
        certainty = ramp(peaks.belief, *CERTAIN)[:, None]
        ahead = np.maximum(peaks.belief[:, None] ** 8, certainty) * np.maximum(lag > 0, shade)
        is_first = certainty * np.prod(1 - ahead, axis=0)[:, None]
        crossed *= np.prod(1 - shade, axis=0)[:, None] + _FIRST * is_first
        return _GAIN * by_step(crossed) - _CHARGE * by_step(behind * (1 + certainty))

    def _best_totals(self, scores: Floats, way: int) -> Floats:
        """The most that a path can have scored before each point, coming from the top or (-1) the bottom."""
        count = scores.shape[1]
        totals, padded = np.zeros_like(scores), np.full(3 * count + 4, -np.inf, np.float32)
        shifted = sliding_window_view(padded, count)
        into, scores = totals[::way], scores[::way]
        for step, cost in enumerate(self._costs[::way]):
            np.add(into[step], scores[step], out=padded[count + 2 : 2 * count + 2])
            first = count + 2 - len(cost) // 2
            np.maximum.reduce(shifted[first : first + len(cost)] - cost[::way], out=into[step + 1])
        return totals

    def best(self, scores: Floats) -> "Path":
        before, after = self._best_totals(scores, 1), self._best_totals(scores, -1)
        before += scores
        columns = [int(before[-1].argmax())]
        for totals, cost in zip(before[-2::-1], self._costs[::-1], strict=True):
            lowest = columns[-1] - len(cost) // 2
            first, end = max(lowest, 0), min(lowest + len(cost), len(totals))
            columns.append(first + int((totals[first:end] - cost[first - lowest : end - lowest, 0]).argmax()))
        through = before + after
        return Path(np.array(columns[::-1]), through - through.max())

    def by_row(self, values: Doubles | Indices) -> Doubles:
        return np.interp(np.arange(len(self.grid.times)), self.rows, values)


class Path(NamedTuple):
    """The best path's column at each step, and the log odds against it of the best one through each point."""

    columns: Indices
    odds: Floats


def _log_time(grid: Grid) -> Doubles:
    """By row. A part of the record is added, so that the first samples do not take all the room."""
    end = max(grid.times[-1], 0) + grid.time.d
    return np.log(grid.times.clip(0) + 0.05 * end)
