"""Picking one spectrum: its function, how sure that is, and where another trend competes."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Doubles, Floats, percentiles
from indri._core.traces import ramp
from indri.velocity._evidence import Evidence, weigh
from indri.velocity._grid import Grid
from indri.velocity._path import CERTAIN, Lattice, Path
from indri.velocity._peaks import Peaks, find_peaks
from indri.velocity._trend import Events, events_on, spline

# In log velocity: how near a peak lies to its own trend, and how far from it another trend or path begins.
CLOSE, _APART, _ELSEWHERE = 0.05, 0.08, 0.15
# The share of the record over which an event's support for the picks halves.
_EVENT_REACH = 0.06
_CLEAR = 0.75
# In log velocity: how far under the slowest certain event a spectrum is read.
_UNDER = 0.7
# A rival needs this many clear events, and this share of the strength of the picks' over the same times.
_RIVAL_EVENTS, _RIVAL_SHARE = 3, 0.6
_MOST_PEAKS = 600
# Chance lines up less belief than the first of these, and from the second a chain of peaks is a trend.
_LINED_UP = (1.0, 2.0)


class Pick(NamedTuple):
    """By row of the grid: log velocity, its confidence, and whether another trend competes.

    `events` is empty where the spectrum has no peak. `cut_off` tells that clear events reach the scan's end.
    `passed` marks strong events that are too fast for any plausible function.
    """

    curve: Doubles
    confidence: Doubles
    rival: Bools
    event_table: Doubles
    cut_off: bool
    passed: Bools

    @property
    def events(self) -> Events:
        return Events(*self.event_table)


class Picker:
    """`leeway` is how far, in log velocity, a peak may lie from a guide."""

    def __init__(self, grid: Grid, smooth: float, leeway: float) -> None:
        self.grid, self._smooth, self.leeway = grid, smooth, leeway
        self._lattice = Lattice(grid, smooth)

    def _survey(self, strength: Floats) -> tuple[Evidence, Peaks]:
        """Velocities far under every certain event are left out, as their low fold raises the background."""
        grid = self.grid
        evidence = weigh(strength, grid)
        peaks = find_peaks(evidence, grid)
        certain = peaks.column[peaks.belief > CERTAIN[0]]
        if not certain.size or (start := certain.min() - grid.columns(_UNDER)) < grid.columns(_UNDER / 2):
            return evidence, peaks
        kept = weigh(strength[:, start:], grid)
        amplitude, excess, significance = (np.pad(one, [(0, 0), (start, 0)], "edge") for one in kept[:3])
        evidence = Evidence(amplitude, excess, significance, kept.width)
        return evidence, find_peaks(evidence, grid)

    def pick(self, strength: Floats, guide: Doubles | None) -> Pick:
        """`guide` is log velocity by row."""
        grid, lattice, rows = self.grid, self._lattice, np.arange(len(self.grid.times))
        evidence, peaks = self._survey(strength)
        if guide is not None:
            peaks = peaks.where(np.abs(grid.position[peaks.column] - guide[peaks.row]) <= self.leeway)
        clear = peaks.where(peaks.belief > _CLEAR)
        at_end = peaks.where((peaks.column == len(grid.position) - 1) & (peaks.belief > 0.5))
        peaks = peaks.where((peaks.column > 0) & (peaks.column < len(grid.position) - 1))
        peaks = peaks.where(peaks.belief.argsort()[::-1].argsort() < _MOST_PEAKS)
        path = lattice.best(lattice.scores(peaks, fastest=True))
        if (backed := self._backed(peaks, lattice.by_row(path.columns))) is not None:
            peaks, path = backed, lattice.best(lattice.scores(backed, fastest=True))
        events = events_on(lattice.by_row(path.columns), evidence, peaks, grid)
        if not events.rows.size:
            curve = np.full(len(rows), grid.middle) if guide is None else guide
            no_events = np.empty((len(Events._fields), 0))
            return Pick(curve, np.zeros(len(rows)), rows < 0, no_events, len(at_end.row) > 1, rows < 0)
        curve = spline(events, grid, self._smooth)
        cut_off = np.sum(grid.position[-1] - curve[at_end.row] < _APART) > 1
        rival = self._rival(evidence, peaks, curve)
        confidence = self._confidence(path, events, curve) / (1 + rival)
        passed = self._passed_over(evidence, clear, curve)
        return Pick(curve, confidence, rival, np.array(events), bool(cut_off), passed)

    def _passed_over(self, evidence: Evidence, clear: Peaks, curve: Doubles) -> Bools:
        """The rows of events far faster than the curve that are about as strong as its own."""
        rows = np.arange(len(curve))
        distance = self.grid.position[clear.column] - curve[clear.row]
        strength = evidence.amplitude[clear.row, clear.column]
        if not (own := strength[np.abs(distance) < CLOSE]).size:
            return rows < 0
        columns = np.abs(self.grid.position - curve[clear.row, None]).argmin(axis=1)
        on_curve = evidence.amplitude[clear.row, columns]
        (typical,) = percentiles(own, 50)
        is_passed = (distance > 2 * _ELSEWHERE) & (strength > np.maximum(0.7 * typical, 2 * on_curve))
        return np.bincount(clear.row[is_passed], minlength=len(rows)) > 0

    def _chain(self, peaks: Peaks) -> Bools:
        """Which of these peaks lie on the best trend through them."""
        path = self._lattice.by_row(self._lattice.best(self._lattice.scores(peaks, fastest=False)).columns)
        return np.abs(path[peaks.row] - peaks.column) * self.grid.step < CLOSE

    def _backed(self, peaks: Peaks, path: Doubles) -> Peaks | None:
        """With more belief in weak peaks that line up on the path's fast side. None if there are none."""
        faster = np.flatnonzero(
            (peaks.column - path[peaks.row]) * self.grid.step > np.maximum(_APART, peaks.slow)
        )
        if peaks.belief[faster].sum() < _LINED_UP[0]:
            return None
        chain = faster[self._chain(peaks.where(faster))]
        if not (backing := ramp(np.sum(peaks.belief[chain] ** 1.5, keepdims=True), *_LINED_UP)[0]):
            return None
        beliefs = peaks.belief.copy()
        beliefs[chain] **= 1 - 0.8 * backing
        return peaks._replace(belief=beliefs)

    def _confidence(self, path: Path, events: Events, curve: Doubles) -> Doubles:
        """High where clear, sharp events lie near the curve, and no path elsewhere scores nearly as well."""
        rows, lattice = np.arange(len(curve)), self._lattice
        on_curve = 0.5 ** (((events.values - np.interp(events.rows, rows, curve)) / CLOSE) ** 2)
        nearness = 0.5 ** (np.abs(lattice.rows[:, None] - events.rows) / (_EVENT_REACH * len(rows)))
        support = nearness @ (events.beliefs**4 * events.sharpness * on_curve)
        elsewhere = np.abs(self.grid.position - np.interp(lattice.rows, rows, curve)[:, None]) > _ELSEWHERE
        margin = -np.where(elsewhere, path.odds, -60).max(axis=1)
        return lattice.by_row(-np.expm1(-3 * support) * np.tanh(margin))

    def _rival(self, evidence: Evidence, peaks: Peaks, curve: Doubles) -> Bools:
        """The times over which a second trend of clear events is about as strong as the picked one."""
        rows = np.arange(len(curve))
        peaks = peaks.where(peaks.belief > _CLEAR)
        distance = np.abs(self.grid.position[peaks.column] - curve[peaks.row])
        own, others = peaks.where(distance < CLOSE), peaks.where(distance > np.maximum(_APART, peaks.fast))
        if len(others.row) < _RIVAL_EVENTS:
            return rows < 0
        others = others.where(self._chain(others))
        if len(others.row) < _RIVAL_EVENTS:
            return rows < 0
        span = (rows >= others.row.min() - evidence.width) & (rows <= others.row.max() + evidence.width)
        ours, theirs = (evidence.excess[one.row, one.column][span[one.row]].sum() for one in (own, others))
        return span & (theirs > _RIVAL_SHARE * ours)
