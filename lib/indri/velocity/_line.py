"""Support between neighbouring CMPs, in a window that slides along the line and so bounds the memory."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple, TypeVar

import numpy as np

from indri._core.arrays import Doubles, Floats
from indri.velocity._evidence import belief, weigh
from indri.velocity._grid import Grid

Item = TypeVar("Item")
# The weight of each neighbour, by its number.
Weights = dict[int, float]

# Spectra are compared in cells of this share of the record and this range of log velocity.
_CELL_SHARE, _CELL_SPAN = 0.01, 0.012
# Spectra with less than about this many cells of clear events cannot be told apart.
_FEW_CELLS = 4.0
_PASSES = 2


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
    cells = belief(weigh(strength, grid).significance) ** 4
    for axis, size in enumerate((max(round(_CELL_SHARE * len(cells)), 1), grid.columns(_CELL_SPAN))):
        cells = np.maximum.reduceat(cells, np.arange(0, cells.shape[axis], size), axis)
    return cells.ravel()


def _likeness(first: Floats, second: Floats) -> float:
    """Near 1, unless both spectra have clear events and those disagree."""
    most = np.sqrt((first @ first) * (second @ second))
    return float((first @ second + _FEW_CELLS) / (most + _FEW_CELLS)) ** 6


def pooled(strengths: Iterable[Floats], grid: Grid, line: Line) -> Iterator[tuple[Floats, Weights]]:
    """Each spectrum summed with its neighbours, as far as they are near and alike; and those weights."""
    alone = line.reach == 0 or line.length == 1
    marked = ((one, np.zeros(1, np.float32) if alone else _clear_events(one, grid)) for one in strengths)
    for number, near in line.windows(marked):
        total, weights = np.zeros_like(near[number][0]), {}
        for other, (strength, events) in near.items():
            nearness = 1 - abs(other - number) / line.step / (line.reach + 1)
            weights[other] = weight = nearness * _likeness(near[number][1], events)
            if weight > 1e-3:
                total += np.float32(weight) * strength
        yield total, weights


class Supported(NamedTuple):
    """A `curve` of log velocity, how many clear events stand behind it, and its neighbours' weights."""

    curve: Doubles
    support: float
    weights: Weights


def smoothed(curves: Iterable[Supported], line: Line, passes: int = _PASSES) -> Iterator[Supported]:
    """Means along the line, in which well supported curves reach over weak and empty gathers."""
    for number, near in line.windows(smoothed(curves, line, passes - 1) if passes > 1 else curves):
        own = near[number]
        shares = np.array([own.weights[other] * near[other].support for other in near])
        if total := shares.sum():
            curve = shares / total @ np.array([one.curve for one in near.values()])
            own = Supported(curve, total / sum(own.weights.values()), own.weights)
        yield own
