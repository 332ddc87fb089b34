"""Block Hankel matrices of frequency slices: their rank reduction, and their completion."""

import math
from collections.abc import Sequence

import numpy as np

from indri._core.arrays import TINY, Array, Bools, hermitian

# Each round's least floor, as a fraction of the mean eigenvalue. Noise keeps it higher.
_FLOORS = (1.0, 0.2, 0.04, 0.01, 0.002)
_NOISE_FLOOR = 0.4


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

    def complete(self, slices: Array, live: Bools) -> Array:
        """Fill what is not `live` (trace, block column) in slices of one block row, so that the rank is low.

        Reweighted least squares on log det(H H^H + floor): each round takes W = (H H^H + floor)^-1 from the
        last and solves for the gaps that make trace(H^H W H) least. The floor falls from round to round,
        but stays near the eigenvalues' harmonic mean, or the gaps would be made to fit the noise.
        """
        filled = slices.copy()
        batch, size, count = len(slices), len(self.traces), len(self.counts)
        patterns, owners = np.unique(live, axis=1, return_inverse=True)
        noise = np.zeros((batch, 1, 1), np.float32)
        for least in _FLOORS:
            floor = np.maximum(_NOISE_FLOOR * noise, least)
            gram = self.gram(filled)
            gram /= np.einsum("bii->b", gram).real[:, None, None] / size + TINY
            weight = np.linalg.inv(gram + floor * np.eye(size, dtype=np.float32))
            noise = size / np.einsum("bii->b", weight).real[:, None, None] - floor
            normal = np.zeros((batch, *self.space, *self.space), slices.dtype)
            for column in np.ndindex(self.columns):
                spans = _spans(column, self.rows)
                normal[:, *spans, *spans] += weight.reshape(batch, *self.rows, *self.rows)
            normal = normal.reshape(batch, count, count)
            for number, known in enumerate(patterns.T):
                gaps, sharing = np.flatnonzero(~known), np.flatnonzero(owners.ravel() == number)
                coupling = normal[:, gaps]
                pull = coupling @ slices[:, 0][..., sharing]
                filled[:, 0, gaps[:, None], sharing] = -np.linalg.solve(coupling[..., gaps], pull)
        return filled


def _spans(starts: Sequence[int], sizes: Sequence[int]) -> list[slice]:
    return [slice(start, start + size) for start, size in zip(starts, sizes, strict=True)]
