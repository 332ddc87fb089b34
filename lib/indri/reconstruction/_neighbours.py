"""The nearest live traces along each axis, and what follows from them alone."""

import math
from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Bools, Floats, Indices


class Neighbours(NamedTuple):
    """For some cells, (axis, side, cell) arrays: the nearest live trace's number, and 1 / its distance.

    Traces are numbered in the order of the array. `nearness` is 0 where that side has none.
    """

    traces: Indices
    nearness: Floats

    @classmethod
    def of(cls, live: Bools, cells: Bools) -> "Neighbours":
        """Both are shaped as the spatial axes."""
        numbers = np.flatnonzero(cells)
        traces = np.empty((live.ndim, 2, len(numbers)), np.intp)
        nearness = np.zeros(traces.shape, np.float32)
        for axis, length in enumerate(live.shape):
            stride = math.prod(live.shape[axis + 1 :])
            steps = np.arange(length).reshape(-1, *[1] * (live.ndim - axis - 1))
            for side, way in enumerate((1, -1)):
                seen = np.flip(live, axis) if side else live
                last = np.maximum.accumulate(np.where(seen, steps, -1), axis=axis)
                distances = np.where(last < 0, 0, steps - last)
                distance = (np.flip(distances, axis) if side else distances)[cells]
                traces[axis, side] = numbers - way * distance * stride
                np.divide(1, distance, out=nearness[axis, side], where=distance > 0, casting="unsafe")
        return cls(traces, nearness)

    @classmethod
    def themselves(cls, distances: Floats) -> "Neighbours":
        """For traces that have moved so far from where they were recorded."""
        nearness = np.zeros((1, 2, len(distances)), np.float32)
        nearness[0, 0] = 1 / distances.clip(0.01)
        return cls(np.broadcast_to(np.arange(len(distances)), nearness.shape), nearness)

    @property
    def remoteness(self) -> Floats:
        """1 / sum(1 / distance). On a line, that is the variance of a random walk tied at both ends."""
        total = self.nearness.sum(axis=(0, 1))
        # A cell that no axis reaches is more remote than any that one does.
        return 1 / np.maximum(total, total.min(where=total > 0, initial=0.5) / (1 + (total == 0)))

    def some(self, cells: slice) -> "Neighbours":
        return Neighbours(self.traces[..., cells], self.nearness[..., cells])

    def linear(self, traces: Floats) -> Floats:
        """The mean of the neighbours among (trace, t), weighted by nearness: linear interpolation."""
        weights = self.nearness / (self.nearness.sum(axis=(0, 1)) + TINY)
        total = np.zeros((weights.shape[-1], traces.shape[-1]), np.float32)
        for index in np.ndindex(weights.shape[:2]):
            total += weights[index][:, None] * traces[self.traces[index]]
        return total
