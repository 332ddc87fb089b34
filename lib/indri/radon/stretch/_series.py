"""A Fourier series at uneven places, and its adjoint: an FFT to an even grid, and a kernel from there."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Complexes, Doubles, Floats, fast_length
from indri.radon._tables import cis
from indri.radon._windows import Kernel
from indri.radon.shifts import Frequencies

OVERSAMPLING = 1.35
# BLAS is quickest on small products with this many columns.
COLUMNS_A_BLOCK = 32


class _Block(NamedTuple):
    """Part of a banded matrix. One that `adds` shares its columns with an earlier one."""

    rows: slice
    columns: slice
    matrix: Floats
    adds: bool


def _product(values: Floats, blocks: Iterable[_Block], result: Floats) -> Floats:
    for rows, columns, matrix, adds in blocks:
        if adds:
            result[:, columns] += values[:, rows] @ matrix
        else:
            np.matmul(values[:, rows], matrix, out=result[:, columns])
    return result


class Series:
    """weights(s) Re sum over nu of gain(nu) c(nu) exp(2 pi i nu s), at places s that run smoothly.

    The coefficients c are the first columns of a grid of `length` columns. `gain` is the kernel's.
    """

    def __init__(self, s: Doubles, weights: Doubles, nu: Frequencies, sharpness: float) -> None:
        self.length = fast_length(math.ceil(OVERSAMPLING * nu.size))
        kernel = Kernel.of(self.length / nu.size, sharpness)
        self.gain = kernel.gain((np.arange(nu.size) - (nu.size - 1) / 2) / self.length)
        self._count, middle = len(s), (nu.size - 1) / 2
        self._first, bells = kernel.nodes(s * (nu.step * self.length))
        nodes = self._first + np.arange(kernel.taps)[:, None]
        # The kernel interpolates the series about its middle frequency.
        phases = cis(middle / self.length * nodes - (nu.first + 0.5 + middle) * nu.step * s)
        self._entries = phases * (bells * (weights * math.sqrt(self.length)).astype(np.float32))

    def _kernel(self, places: slice, start: int, stop: int) -> Floats:
        """The (place, node) matrix for the nodes from `start` to `stop`, each a pair of reals."""
        taps = len(self._entries)
        matrix = np.zeros((places.stop - places.start, stop - start + 2), np.complex64)
        # Entries for other nodes fall in the two margins.
        nodes = (self._first[places] + np.arange(1 - start, 1 - start + taps)[:, None]).clip(
            0, stop - start + 1
        )
        matrix[np.arange(len(matrix)), nodes] = self._entries[:, places]
        return matrix[:, 1:-1].copy().view(np.float32)

    def _turns(self, places: slice) -> Iterator[tuple[int, int, int]]:
        """The nodes that these places reach, cut where they wrap round: start, stop, and origin."""
        start, stop = int(self._first[places].min()), int(self._first[places].max()) + len(self._entries)
        for origin in range(start // self.length * self.length, stop, self.length):
            yield max(start, origin), min(stop, origin + self.length), origin

    @cached_property
    def _to_places(self) -> list[_Block]:
        found = []
        for first in range(0, self._count, COLUMNS_A_BLOCK):
            places = slice(first, min(first + COLUMNS_A_BLOCK, self._count))
            for turn, (start, stop, origin) in enumerate(self._turns(places)):
                nodes = slice(2 * (start - origin), 2 * (stop - origin))
                found.append(_Block(nodes, places, self._kernel(places, start, stop).T.copy(), turn > 0))
        return found

    @cached_property
    def _to_nodes(self) -> list[_Block]:
        found, written = [], np.zeros(2 * self.length, bool)
        for low, high, origin in self._turns(slice(None)) if self._count else ():
            for start in range(low, high, COLUMNS_A_BLOCK // 2):
                stop = min(start + COLUMNS_A_BLOCK // 2, high)
                near = np.flatnonzero((self._first > start - len(self._entries)) & (self._first < stop))
                if len(near):
                    places, nodes = (
                        slice(near[0], near[-1] + 1),
                        slice(2 * (start - origin), 2 * (stop - origin)),
                    )
                    found.append(
                        _Block(places, nodes, self._kernel(places, start, stop), bool(written[nodes].any()))
                    )
                    written[nodes] = True
        return found

    def values(self, grid: Array) -> Floats:
        """At (row, place), the series of each row of `grid`, which is overwritten."""
        nodes = np.fft.ifft(grid, norm="ortho", out=grid).view(np.float32)
        return _product(nodes, self._to_places, np.empty((len(grid), self._count), np.float32))

    def spectra(self, rows: Floats) -> Complexes:
        """The adjoint of `values`."""
        nodes = _product(rows, self._to_nodes, np.zeros((len(rows), 2 * self.length), np.float32))
        grid: Array = nodes.view(np.complex64)
        np.fft.fft(grid, norm="ortho", out=grid)
        return grid
