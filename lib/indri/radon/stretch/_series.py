"""A Fourier series at uneven places, and its adjoint: an FFT to an even grid, and a kernel from there."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Complexes, Doubles, Floats, fast_length
from indri._core.threads import blocks
from indri.radon._tables import cis
from indri.radon._windows import Kernel
from indri.radon.shifts import Frequencies

OVERSAMPLING = 1.35
# The kernel forms a banded matrix, which is applied in blocks that span about this many nodes.
NODES_A_BLOCK = 16


class _Block(NamedTuple):
    """Nodes are pairs of reals. A `wrapped` block continues the one before, from the start of the grid."""

    places: slice
    nodes: slice
    to_nodes: Floats
    to_places: Floats
    wrapped: bool


class Series:
    """weights(s) Re sum over nu of gain(nu) c(nu) exp(2 pi i nu s), at places s that run smoothly.

    The coefficients c are the first columns of a grid of `length` columns. `gain` is the kernel's.
    """

    def __init__(self, s: Doubles, weights: Doubles, nu: Frequencies, sharpness: float) -> None:
        self.length = fast_length(math.ceil(OVERSAMPLING * nu.size))
        kernel = Kernel.of(self.length / nu.size, sharpness)
        self.gain = kernel.gain((np.arange(nu.size) - (nu.size - 1) / 2) / self.length)
        self._count, self._blocks = len(s), list(self._banded(s, weights, nu, kernel))

    def _banded(self, s: Doubles, weights: Doubles, nu: Frequencies, kernel: Kernel) -> Iterator[_Block]:
        length, middle = self.length, (nu.size - 1) / 2
        position = s * (nu.step * length)
        first, bells = kernel.nodes(position)
        nodes = first + np.arange(kernel.taps)[:, None]
        # The kernel interpolates the series about its middle frequency.
        phases = cis(middle / length * nodes - (nu.first + 0.5 + middle) * nu.step * s)
        entries = phases * (bells * (weights * math.sqrt(length)).astype(np.float32))
        for places in blocks(
            len(s), math.ceil(len(s) * NODES_A_BLOCK / (np.abs(np.diff(position)).sum() + 1))
        ):
            start, stop = int(first[places].min()), int(first[places].max()) + kernel.taps
            matrix = np.zeros((places.stop - places.start, stop - start), np.complex64)
            matrix[np.arange(len(matrix)), nodes[:, places] - start] = entries[:, places]
            for turn in range(start // length * length, stop, length):
                low, high = max(start, turn), min(stop, turn + length)
                part = matrix[:, low - start : high - start].view(np.float32)
                near = slice(2 * (low - turn), 2 * (high - turn))
                yield _Block(places, near, part.copy(), part.T.copy(), turn > start)

    def values(self, grid: Array) -> Floats:
        """At (row, place), the series of each row of `grid`, which is overwritten."""
        nodes = np.fft.ifft(grid, norm="ortho", out=grid).view(np.float32)
        rows = np.empty((len(grid), self._count), np.float32)
        for places, near, _, to_places, wrapped in self._blocks:
            if wrapped:
                rows[:, places] += nodes[:, near] @ to_places
            else:
                np.matmul(nodes[:, near], to_places, out=rows[:, places])
        return rows

    def spectra(self, rows: Floats) -> Complexes:
        """The adjoint of `values`."""
        nodes = np.zeros((len(rows), 2 * self.length), np.float32)
        for places, near, to_nodes, _, _ in self._blocks:
            nodes[:, near] += rows[:, places] @ to_nodes
        grid: Array = nodes.view(np.complex64)
        np.fft.fft(grid, norm="ortho", out=grid)
        return grid
