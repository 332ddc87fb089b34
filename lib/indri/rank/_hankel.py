"""Block Hankel matrices of frequency slices, and their rank reduction."""

import math
from collections.abc import Sequence

import numpy as np

from indri._core.arrays import Array, hermitian

BATCH_ENTRIES = 1 << 18


class Hankel:
    """The embedding of slices over `space`, with `rows[axis]` rows along each axis.

    Slices are shaped (batch, block row, trace, block column), with the traces flattened. The Hankel matrices
    of a slice's blocks stand as the blocks do.
    """

    def __init__(self, space: Sequence[int], rows: Sequence[int]) -> None:
        self.space = tuple(space)
        self.rows = tuple(rows)
        self.columns = tuple(n - r + 1 for n, r in zip(space, rows, strict=True))
        numbers = np.arange(math.prod(space)).reshape(space)
        down, across = (numbers[*map(slice, sides)].ravel() for sides in (self.rows, self.columns))
        self.traces = np.add.outer(down, across)
        self.counts = np.bincount(self.traces.ravel()).astype(np.float32)
        self._column_spans = [tuple(2 * _spans(column, self.rows)) for column in np.ndindex(self.columns)]

    def embed(self, slices: Array) -> Array:
        return slices.take(self.traces, axis=2).reshape(len(slices), slices.shape[1] * len(self.traces), -1)

    def average(self, matrices: Array) -> Array:
        """The slices whose matrices are nearest: the mean along anti-diagonals."""
        batch, blocks = len(matrices), matrices.shape[1] // len(self.traces)
        rows = matrices.reshape(batch, blocks, *self.rows, *self.columns, -1)
        sums = np.zeros((batch, blocks, *self.space, rows.shape[-1]), matrices.dtype)
        for row in np.ndindex(self.rows):
            sums[:, :, *_spans(row, self.columns)] += rows[:, :, *row]
        return sums.reshape(batch, blocks, len(self.counts), -1) / self.counts[:, None]

    def gram(self, slices: Array) -> Array:
        matrices = self.embed(slices)
        return matrices @ hermitian(matrices)

    def weigh(self, slices: Array, vectors: Array, gains: Array) -> Array:
        """Multiply the part along each left singular vector by its gain, and average."""
        return self.average((vectors * gains[:, None]) @ (hermitian(vectors) @ self.embed(slices)))

    def normal(self, weights: Array) -> Array:
        """The (trace, trace, batch) N with x^H N x = trace(H^H W H), for (row, row, batch) weights W."""
        normal = np.zeros((*self.space, *self.space, weights.shape[-1]), weights.dtype)
        weights = weights.reshape(*self.rows, *self.rows, -1)
        for spans in self._column_spans:
            normal[spans] += weights
        return normal.reshape(len(self.counts), len(self.counts), -1)


def _spans(starts: Sequence[int], sizes: Sequence[int]) -> list[slice]:
    return [slice(start, start + size) for start, size in zip(starts, sizes, strict=True)]
