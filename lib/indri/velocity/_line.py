"""Support between neighbouring CMPs, in a window that slides along the line and so bounds the memory."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

import numpy as np

from indri._core.arrays import TINY, Doubles, Floats
from indri.velocity._evidence import weigh
from indri.velocity._grid import Grid

Item = TypeVar("Item")

# Spectra are compared in cells of this share of the record and this range of log velocity.
_CELL_SHARE, _CELL_SPAN = 0.01, 0.012
# Spectra whose clear events have less energy than this, about that of one, cannot be told apart.
_FEW_CELLS = 40.0
# The significance from which an event counts as clear.
_CLEAR = 3.5
# Picks are smoothed over this multiple of the reach, with ties of this strength times its square.
_FARTHER, _TIE = 8, 0.3


class Line(NamedTuple):
    """Of `count` spectra, each `step`-th belongs to one line, and a line has `length` of them."""

    count: int  # type: ignore[assignment]
    length: int
    step: int
    reach: int

    def around(self, number: int) -> range:
        """The numbers of a spectrum and of its neighbours."""
        place = number // self.step % self.length
        before, after = min(self.reach, place), min(self.reach, self.length - 1 - place)
        return range(number - before * self.step, number + after * self.step + 1, self.step)

    def windows(self, items: Iterable[Item]) -> Iterator[tuple[int, dict[int, Item]]]:
        """Each item's number, with the items around it by theirs."""
        held: dict[int, Item] = {}
        coming, read = enumerate(items), 0
        for number in range(self.count):
            near = self.around(number)
            held.update(islice(coming, max(near[-1] + 1 - read, 0)))
            read = max(read, near[-1] + 1)
            yield number, {other: held[other] for other in near}
            held.pop(number - self.reach * self.step, None)


def _clear_events(strength: Floats, grid: Grid) -> Floats:
    cells = weigh(strength, grid).significance
    for size in (max(round(_CELL_SHARE * len(cells)), 1), grid.columns(_CELL_SPAN)):
        highest = cells[::size].copy()
        for lag in range(1, size):
            others = cells[lag::size]
            np.maximum(highest[: len(others)], others, out=highest[: len(others)])
        cells = highest.T
    return np.square((cells / np.float32(_CLEAR) - 1).clip(0)).ravel()


def _likeness(first: Floats, second: Floats) -> float:
    """Near 1, unless both spectra have clear events and those disagree."""
    most = np.sqrt((first @ first) * (second @ second))
    return float((first @ second + _FEW_CELLS) / (most + _FEW_CELLS)) ** 6


def pooled(strengths: Iterable[Floats], grid: Grid, line: Line) -> Iterator[tuple[Floats, float]]:
    """Each spectrum summed with its near and like neighbours; and its likeness to the one before."""
    alone = line.reach == 0 or line.length == 1
    marked = ((one, np.zeros(1, np.float32) if alone else _clear_events(one, grid)) for one in strengths)
    for number, near in line.windows(marked):
        total = np.zeros_like(near[number][0])
        likeness = {other: _likeness(near[number][1], events) for other, (_, events) in near.items()}
        for other, (strength, _) in near.items():
            weight = likeness[other] * (1 - abs(other - number) / line.step / (line.reach + 1))
            if weight > 1e-3:
                total += np.float32(weight) * strength
        yield total, likeness.get(number - line.step, 0.0)


class Supported(NamedTuple):
    """A `curve` of log velocity, the precision that stands behind it, and its likeness to the one before."""

    curve: Doubles
    support: float
    likeness: float


def _reaching(curves: Sequence[Supported], ties: Sequence[float]) -> tuple[Doubles | float, float]:
    """The weighted sum and the weight that reach the end of a chain of curves, as through springs."""
    total: Doubles | float = 0.0
    weight = 0.0
    for one, tie in zip(curves, ties, strict=True):
        passed = tie / (tie + weight + one.support + float(TINY))
        total, weight = (total + one.support * one.curve) * passed, (weight + one.support) * passed
    return total, weight


def smoothed(curves: Iterable[Supported], line: Line) -> Iterator[tuple[Doubles, bool]]:
    """The x that minimise sum support (x - curve)^2 + sum tie (x - next x)^2, and whether each has support.

    Precise curves stay as they are, and reach over low-fold ends and empty gathers as far as need be.
    """
    for number, near in line._replace(reach=_FARTHER * line.reach).windows(curves):
        chain, own = list(near.values()), list(near).index(number)
        ties = [_TIE * line.reach**2 * one.likeness for one in chain]
        before = _reaching(chain[:own], ties[1 : own + 1])
        after = _reaching(chain[:own:-1], ties[:own:-1])
        curve, support, _ = chain[own]
        weight = support + before[1] + after[1]
        yield ((support * curve + before[0] + after[0]) / weight, True) if weight else (curve, False)
