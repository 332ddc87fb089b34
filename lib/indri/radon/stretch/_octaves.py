"""How the t-squared stretch cuts a transform into pieces: by time, slowness and frequency."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles
from indri._core.threads import blocks
from indri.radon._band import Band
from indri.radon._geometry import Geometry
from indri.radon._shifts import POINTS_A_BAND, RUN, Frequencies, bell, grid_size

# Slownesses share a piece while their largest shift is within this many times the window's last t^2.
LONGEST_SHIFT = 2
# Or while they need no more frequencies than this, since each piece has an overhead.
FEW_FREQUENCIES = 80
RUNS_A_PIECE = 12
# Fewer points than this cost less than another octave.
FEW_POINTS = 100_000


class Edge(NamedTuple):
    """A smooth step from 0 at `time - reach` to 1 at `time + reach`, which adds `blur` to a signal's band."""

    time: float
    reach: float
    sharpness: float

    @classmethod
    def at(cls, time: float, top: float, sharpness: float) -> "Edge":
        """The step that needs the fewest frequencies after the stretch, for signals up to `top`."""
        return cls(time, min(time / 3, 0.7 * math.sqrt(sharpness / (2 * math.pi) * time / top)), sharpness)

    @property
    def blur(self) -> float:
        return self.sharpness / (2 * math.pi * self.reach)

    def step(self, t: Doubles) -> Doubles:
        x = np.linspace(-1, 1, 513)
        rise = np.append(0, bell((x[1:] + x[:-1]) / 2, self.sharpness).cumsum())
        return np.interp((t - self.time) / self.reach, x, rise / rise[-1])


class Window(NamedTuple):
    """The traces between two edges: zero outside the times `first` to `last`."""

    lower: Edge
    upper: Edge
    first: float
    last: float


class Piece(NamedTuple):
    """What one window of some traces gives to one block of the panel, at some frequencies of t^2."""

    window: Window
    traces: range
    columns: range
    rows: range
    nu: Frequencies
    cost: float
    nbytes: int


def early_points(geometry: Geometry, edge: Edge) -> int:
    """A bound on the number of (h, p, tau) whose time comes before the end of `edge`."""
    limit = edge.time + edge.reach
    rows = geometry.rows_within(limit)
    return int(geometry.slownesses_within(limit).sum()) * (rows.stop - rows.start)


def octaves(geometry: Geometry, band: Band, sharpness: float) -> tuple[list[Window], Edge | None]:
    """Windows from the last time that matters downwards, and the edge below which signal is left over."""
    first, last = max(band.start, geometry.earliest), max(min(band.end, geometry.latest), band.time.d)
    reach = Edge.at(last, band.top, sharpness).reach
    edge = Edge(last + reach, reach, sharpness)
    windows: list[Window] = []
    while edge.time + edge.reach > first:
        if edge.time * band.top < 0.1 or early_points(geometry, edge) < FEW_POINTS:
            return windows, edge
        upper, edge = edge, Edge.at(min(edge.time, last) / 2, band.top, sharpness)
        span = max(edge.time - edge.reach, band.start), min(upper.time + upper.reach, band.end)
        if span[0] < span[1]:
            windows.append(Window(edge, upper, *span))
    return windows, None


def pieces(window: Window, geometry: Geometry, band: Band, sharpness: float) -> Iterator[Piece]:
    offset, slowness, tau = geometry
    # The stretch does most at the foot of the lower edge. Signal there is faint, so the looser the
    # tolerance, the less of the foot and of the blur needs carrying.
    lower, share = window.lower, min(0.55 + 0.055 * sharpness, 1.1)
    highest = (band.fmax + share * (band.top - band.fmax + lower.blur)) / (
        2 * (lower.time - (share - 0.3) * lower.reach)
    )
    samples = (window.last - window.first) * (band.top + 2 * highest * window.last)
    longest = max(LONGEST_SHIFT * window.last**2, FEW_FREQUENCIES / highest)
    start = 0
    while start < len(slowness):
        traces = int(np.count_nonzero(slowness[start] * offset < window.last))
        if not traces:
            return
        shifts = (slowness * offset[traces - 1]) ** 2
        columns = range(start, int(shifts.searchsorted(longest)))
        start = columns.stop
        least, most = (slowness[columns[0]] * offset[0]) ** 2, shifts[columns[-1]]
        rows = range(len(tau))[geometry.rows_within(math.sqrt(window.last**2 - least))]
        if not rows:
            return
        squares = tau[rows.start : rows.stop] ** 2
        # No repeat of the window may reach a time that the piece reads.
        period = max(squares.max() + most - window.first**2, window.last**2 - squares.min() - least)
        runs = max(math.ceil(highest * period / RUN), 1)
        ranges = (offset[traces - 1] ** 2 - offset[0] ** 2) * (
            slowness[start - 1] ** 2 - slowness[columns[0]] ** 2
        )
        for block in blocks(runs, RUNS_A_PIECE):
            nu = Frequencies(block.start * RUN, (block.stop - block.start) * RUN, highest / (runs * RUN))
            grid, ends = grid_size(nu.highest * ranges, sharpness)[0], traces + len(columns)
            products = nu.size * (
                traces * samples + min(ends, 2 * POINTS_A_BAND) * grid + len(columns) * len(rows)
            )
            cost = 0.06 * products + nu.size * (25 * grid + 2 * ends) + 0.4 * len(columns) * len(rows) + 6e4
            nbytes = 8 * nu.size * (samples + ends + 3 * grid + len(rows)) + 4 * ends * grid
            yield Piece(window, range(traces), columns, rows, nu, float(cost), int(nbytes))
