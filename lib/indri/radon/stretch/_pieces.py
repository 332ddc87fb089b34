"""How the t-squared stretch cuts a transform into pieces: by frequency of t^2, and by slowness.

A frequency f at time t becomes nu = f / 2t. So the higher nu, the earlier the signal that holds it ends, the
fewer offsets and slownesses reach that signal, and the more coarsely nu can be sampled.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles
from indri.radon._band import Band
from indri.radon._geometry import Geometry
from indri.radon._windows import bell
from indri.radon.shifts import Frequencies

# A passband ends at this many times its first frequency. It is wider if its signal lasts few cycles.
RATIO, FEW_CYCLES = 1.4, 20
# Slownesses share a piece while their largest shift is within this many times the passband's last t^2.
LONGEST_SHIFT = 2
# Or while they need no more frequencies than this, since each piece has an overhead.
FEW_FREQUENCIES = 80
# Fewer points than this cost less than another passband.
FEW_POINTS = 150_000


class Edge(NamedTuple):
    """A smooth step from 0 at `middle - reach` to 1 at `middle + reach`.

    In time it adds `blur` to a signal's band, and in frequency to its duration.
    """

    middle: float
    reach: float
    sharpness: float

    @classmethod
    def at(cls, middle: float, extent: float, sharpness: float) -> "Edge":
        """The step that adds least to the work, for signals of this `extent` in the other domain."""
        reach = 0.7 * math.sqrt(sharpness / (2 * math.pi) * middle / extent)
        return cls(middle, min(middle / 3, reach), sharpness)

    @property
    def foot(self) -> float:
        return self.middle - self.reach

    @property
    def end(self) -> float:
        return self.middle + self.reach

    @property
    def blur(self) -> float:
        return self.sharpness / (2 * math.pi * self.reach)

    def step(self, values: Doubles) -> Doubles:
        x = np.linspace(-1, 1, 513)
        rise = np.append(0, bell((x[1:] + x[:-1]) / 2, self.sharpness).cumsum())
        return np.interp((values - self.middle) / self.reach, x, rise / rise[-1])


class Passband(NamedTuple):
    """The frequencies `lowest` to `highest` of t^2, which fade in at `lower` and out at `upper`.

    They come from the times `first` to `last`, which fade in at `onset` and out at `cutoff`. The filtered
    signal is zero outside `support`, a range of t^2.
    """

    lowest: float
    highest: float
    lower: Edge | None
    upper: Edge | None
    first: float
    last: float
    onset: Edge
    cutoff: Edge
    support: tuple[float, float]

    def gain(self, nu: Doubles) -> Doubles:
        rise = self.lower.step(nu) if self.lower else np.ones_like(nu)
        return rise - self.upper.step(nu) if self.upper else rise

    def window(self, t: Doubles) -> Doubles:
        return self.onset.step(t) * (1 - self.cutoff.step(t))

    def rate(self, top: float) -> float:
        """Samples a second that integrate a signal up to the frequency `top` against these frequencies."""
        onset = self.onset.blur + 2 * self.highest * min(self.onset.end, self.last)
        return top + max(onset, self.cutoff.blur + 2 * self.highest * self.last)


class Piece(NamedTuple):
    """What one passband of some traces gives to one block of the panel."""

    passband: Passband
    traces: slice
    columns: slice
    rows: slice
    nu: Frequencies


def early_points(geometry: Geometry, edge: Edge) -> int:
    """A bound on the number of (h, p, tau) whose time comes before the end of `edge`."""
    rows = geometry.rows_within(edge.end)
    return int(geometry.slownesses_within(edge.end).sum()) * (rows.stop - rows.start)


def passbands(geometry: Geometry, band: Band, sharpness: float) -> tuple[list[Passband], Edge | None]:
    """Passbands from zero frequency up, and the edge in time below which signal is left over."""
    first, last = max(band.start, geometry.earliest), max(min(band.end, geometry.latest), band.time.d)
    onset = closing = _after(last, band.top, sharpness)
    while (
        onset.end > first and onset.middle * band.top >= 0.1 and early_points(geometry, onset) >= FEW_POINTS
    ):
        onset = Edge.at(min(onset.middle, last) / 1.5, band.top, sharpness)
    early = onset if onset.end > first else None
    first, last = max(onset.foot, band.start), min(closing.end, band.end)
    if onset is closing or first >= last:
        return [], early
    # Signal is faint at the edge of its band and at the foot of the onset, so the looser the tolerance, the
    # less of either needs carrying.
    share = min(0.55 + 0.055 * sharpness, 1.1)
    top = band.fmax + share * (band.top - band.fmax)
    blurred = top + share * onset.blur
    most = blurred / (2 * (onset.middle - (share - 0.3) * onset.reach))
    found: list[Passband] = []
    lower, cutoff, until = None, closing, last
    while True:
        start = lower.middle if lower else top / (2 * last)
        following = start * (RATIO + FEW_CYCLES / (top * until + FEW_CYCLES / 2))
        edge = Edge.at(following, 4 * (top / (2 * following)) ** 2, sharpness)
        upper = edge if edge.end * 1.2 < most else None
        tail = max((side.blur for side in (lower, upper) if side), default=0)
        limits = lower.foot if lower else 0, upper.end if upper else most
        support = first**2 - tail, until**2 + tail
        found.append(Passband(*limits, lower, upper, first, min(cutoff.end, last), onset, cutoff, support))
        if not (lower := upper):
            return found, early
        until = max(top / (2 * lower.foot), min(blurred / (2 * lower.foot), onset.end))
        if until < closing.foot:
            cutoff = _after(until, top, sharpness)
        else:
            until = last


def _after(time: float, top: float, sharpness: float) -> Edge:
    """A step from `time` on, so gentle that its blur raises no frequency of t^2 over that at its foot."""
    reach = math.sqrt(sharpness / (2 * math.pi) * time / top)
    return Edge(time + reach, reach, sharpness)


def pieces(passband: Passband, geometry: Geometry) -> Iterator[Piece]:
    offset, slowness, tau = geometry
    (first, last), width = passband.support, passband.highest - passband.lowest
    longest = max(LONGEST_SHIFT * last, FEW_FREQUENCIES / width)
    start = 0
    while start < len(slowness):
        if not (traces := int(np.count_nonzero((slowness[start] * offset) ** 2 < last))):
            return
        shifts = (slowness * offset[traces - 1]) ** 2
        stop = int(shifts.searchsorted(longest))
        least, most = (slowness[start] * offset[0]) ** 2, shifts[stop - 1]
        rows = geometry.rows_within(math.sqrt(last - least))
        if not len(squares := tau[rows] ** 2):
            return
        # No repeat of the signal may reach a time that the piece reads.
        period = max(squares.max() + most - first, last - squares.min() - least)
        size = max(math.ceil(width * period), 1)
        nu = Frequencies(passband.lowest / width * size, size, width / size)
        yield Piece(passband, slice(0, traces), slice(start, stop), rows, nu)
        start = stop
