"""From a path through a spectrum to a velocity function with plausible Dix velocities."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles
from indri.velocity._evidence import Evidence
from indri.velocity._grid import Grid
from indri.velocity._peaks import Peaks

# The spline's penalties on slope and on bending, against the squared misfit of one clear event.
_TENSION, _STIFFNESS = 1.25e-4, 1e-5
# In log velocity: the breadth of a sharp peak, and the misfit at which an event's weight is halved.
_PEAK_BREADTH, _OUTLIER = 0.05, 0.02
# The farthest that a peak may lie from the path, and how far under it one is as likely a peg-leg as not.
_BROADEST, _PEG_LEG = 0.2, 0.03
# The significance beyond which an event gains precision, and no more belief.
_PRECISE = 8.0
_KNOTS, _CROWDED = 60, 20
# In log velocity: a curve that passes an event further off than this takes nothing from it.
_MISSED = 0.15
# Interval velocities stay within these multiples of the RMS velocity.
_LEAST_DIX, _MOST_DIX = 0.7, 2.5
# Below the last event the interval velocity is that of this last share of the time, up to this multiple.
_LAST_SHARE, _MOST_BELOW = 0.3, 1.5


class Events(NamedTuple):
    """Rows of the grid and log velocities. From 0 to 1: how sure each event is, and how sharp in velocity."""

    rows: Doubles
    values: Doubles
    beliefs: Doubles
    sharpness: Doubles
    significances: Doubles

    @property
    def weights(self) -> Doubles:
        return (self.beliefs * self.sharpness) ** 2

    @property
    def precision(self) -> float:
        """Of a curve through them, with 1 for one event that is just clear. It grows quickly beyond."""
        return float(self.weights @ (1 + (self.significances / _PRECISE) ** 2)) ** 2


def events_on(path: Doubles, evidence: Evidence, peaks: Peaks, grid: Grid) -> Events:
    """The peaks that a path, given as a column by row, crosses."""
    above = (path[peaks.row] - peaks.column) * grid.step
    peaks = peaks._replace(
        belief=peaks.belief * 0.5 ** ((above.clip(0) / np.maximum(peaks.fast, _PEG_LEG)) ** 2)
    )
    crossed = peaks.where(
        np.abs(above) <= np.where(above > 0, peaks.fast, peaks.slow).clip(_PEAK_BREADTH, _BROADEST)
    )
    places = zip(crossed.row.tolist(), crossed.column.tolist(), strict=True)
    rows, values, breadths = np.reshape([_centre(evidence, grid.position, *at) for at in places], (-1, 3)).T
    sharpness = _PEAK_BREADTH / breadths.clip(_PEAK_BREADTH)
    significances = evidence.significance[crossed.row, crossed.column]
    return Events(*np.array([rows, values, crossed.belief, sharpness, significances]))


def _centre(evidence: Evidence, position: Doubles, row: int, column: int) -> tuple[float, float, float]:
    """The row, the log velocity and the breadth of a peak.

    A peak is a ridge that leans against the trend, since an earlier and faster hyperbola fits nearly as
    well. Only its centre of mass is a measurement.
    """
    excess, reach, count = evidence.excess, 2 * evidence.width, len(position)
    rows = np.arange(max(row - reach, 0), min(row + reach + 1, len(excess)))
    half = 0.6 * excess[row, column]
    under = excess[rows].max(axis=0) < half
    low = np.flatnonzero(under[:column]).max(initial=-1) + 1
    high = column + np.flatnonzero(under[column:]).min(initial=count - column)
    near = position[low:high]
    mass = np.square((excess[rows, low:high] - half).clip(0), dtype=np.float64)
    mass *= np.exp(-0.5 * ((near - position[column]) / _PEAK_BREADTH) ** 2)
    mass /= mass.sum()
    breadth = position[min(high, count - 1)] - position[max(low - 1, 0)]
    return rows @ mass.sum(axis=1), near @ mass.sum(axis=0), breadth


def spline(events: Events, grid: Grid, smooth: float) -> Doubles:
    """Log velocity by row: in tension near the sure events, constant above them, and by Dix below."""
    rows, values, certainty = events.rows, events.values, events.weights
    nt = len(grid.times)
    knots = np.linspace(rows.min(), rows.max() + 1e-3, _KNOTS)
    step = max(knots[1] - knots[0], 1e-4 * nt) / nt
    tents = np.maximum(1 - np.abs(rows[:, None] - knots) / (knots[1] - knots[0]), 0)
    slope, bend = (np.diff(np.eye(_KNOTS), order, axis=0) for order in (1, 2))
    # Lone events are met exactly. Crowded ones interfere, and are averaged.
    stiffness = _STIFFNESS * min(len(rows) / _CROWDED, 1) ** 2
    roughness = smooth**2 * (_TENSION * slope.T @ slope / step + stiffness * bend.T @ bend / step**3)
    weights = certainty = certainty / (certainty.max() + 1e-12) * events.beliefs.max() + 1e-6
    for _ in range(3):
        curve = np.linalg.solve((tents.T * weights) @ tents + roughness, tents.T @ (weights * values))
        misfit = (tents @ curve - values) / _OUTLIER
        # What is slower than the curve may be a multiple, but what is faster is nearly always a primary.
        weights = certainty / (1 + np.where(misfit > 0, misfit, misfit / 3) ** 2)
    # Past the last event that it meets, a spline would only run on at its slope.
    met = rows[np.abs(misfit) <= max(_MISSED / _OUTLIER, np.abs(misfit).min())]
    held = np.interp(np.arange(nt).clip(met.min(), met.max()), knots, curve)
    return _continued(held, grid.times, int(met.max()))


def _continued(curve: Doubles, times: Doubles, last: int) -> Doubles:
    end = times[last]
    if end <= 0:
        return curve
    start = (1 - _LAST_SHARE) * end
    ratio = np.exp(2 * (np.interp(start, times, curve) - curve[last]))
    interval = np.clip((end - ratio * start) / (end - start), 1, _MOST_BELOW**2)
    below = times[last:]
    return np.concatenate([curve[:last], curve[last:] + np.log((end + interval * (below - end)) / below) / 2])


def plausible(curve: Doubles, times: Doubles) -> Doubles:
    """The mean of the nearest curves above and below whose Dix velocities are within bounds.

    With r the interval velocity over the RMS one, d log v / d log t = (r^2 - 1) / 2.
    """
    logs = np.log(times.clip(1e-6 * max(times[-1], 1e-30)))
    for ratio, sign in ((_LEAST_DIX, 1), (_MOST_DIX, -1)):
        bound = (ratio**2 - 1) / 2 * logs
        rising = sign * (curve - bound)
        both = np.maximum.accumulate(rising) + np.minimum.accumulate(rising[::-1])[::-1]
        curve = sign * both / 2 + bound
    return curve
