"""Shifts by the chirp-z transform, which suits many x and y.

Windowed sincs move the irregular x and y to even grids, the same for all frequencies, and there the matrix
exp(2 pi i nu x y) is a convolution between two chirps.
"""

import math

import numpy as np

from indri._core.arrays import Array, Complexes, Doubles, fast_length
from indri._core.threads import blocks
from indri.radon._windows import sinc_matrix
from indri.radon.shifts._frequencies import Frequencies

# Sinc matrices are banded, so products take about this many nodes at a time, and skip the zeros.
NODES_A_BAND, LEAST_POINTS = 40, 24


def _grid_size(cycles: float, sharpness: float) -> tuple[int, int]:
    """The size of a grid that carries exp(2 pi i nu x y), and the reach of its sincs.

    `cycles` is nu times the ranges of x and y. Longer sincs need less oversampling, but overhang more.
    """
    reach = math.ceil(sharpness / math.pi + math.sqrt(sharpness * cycles / (3 * math.pi)) + 1)
    least = cycles / (1 - sharpness / (math.pi * reach))
    # Each grid's overhang widens the band that the other must carry.
    return math.ceil(least / 2 + math.sqrt(least**2 / 4 + least * reach / 2)) + 2 * reach + 1, reach


class _Sincs:
    """The banded matrix from a grid of this `size` to ascending positions on it."""

    def __init__(self, position: Doubles, size: int, reach: int, sharpness: float) -> None:
        self.count, self._blocks = len(position), []
        for points in blocks(len(position), max(len(position) * NODES_A_BAND // size, LEAST_POINTS)):
            first = max(math.floor(position[points.start]) + 1 - reach, 0)
            stop = min(math.floor(position[points.stop - 1]) + 1 + reach, size)
            sincs = sinc_matrix(position[points] - first, stop - first, reach, sharpness)
            self._blocks.append((points, slice(first, stop), sincs))
        self.nbytes = sum(sincs.nbytes for *_, sincs in self._blocks)

    def add_to(self, grid: Complexes, values: Complexes) -> None:
        reals, sums = values.view(np.float32), grid.view(np.float32)
        for points, nodes, sincs in self._blocks:
            sums[nodes] += sincs.T @ reals[points]

    def read(self, grid: Complexes) -> Complexes:
        reals, sums = grid.view(np.float32), np.empty((self.count, 2 * grid.shape[1]), np.float32)
        for points, nodes, sincs in self._blocks:
            np.matmul(sincs, reals[nodes], out=sums[points])
        return sums.view(np.complex64)


class ChirpSum:
    def __init__(self, x: Doubles, y: Doubles, nu: Frequencies, sharpness: float, gain: Doubles) -> None:
        x_range, y_range = x[-1] - x[0], y[-1] - y[0]
        x_mid, y_mid = x[0] + x_range / 2, y[0] + y_range / 2
        size, reach = _grid_size(nu.highest * x_range * y_range, sharpness)
        steps, middle = size - 2 * reach, (size - 1) / 2
        self._x = _Sincs(middle + (x - x_mid) * (steps / (x_range or 1)), size, reach, sharpness)
        self._y = _Sincs(middle + (y - y_mid) * (steps / (y_range or 1)), size, reach, sharpness)
        # j k = (j^2 + k^2 - (j - k)^2) / 2, after Bluestein (1970).
        length, cell = fast_length(2 * size - 1), x_range * y_range / steps**2
        lag = np.minimum(np.arange(length), length - np.arange(length))
        kernel: Array = nu.phases(-cell / 2 * np.arange(length // 2 + 1) ** 2)[lag]
        self._kernel: Array = np.fft.fft(kernel, axis=0, norm="ortho", out=kernel)
        self._kernel *= (gain * math.sqrt(length)).astype(np.float32)
        self._chirp = nu.phases(cell / 2 * (np.arange(size) - middle) ** 2)
        self._x_phases, self._y_phases = nu.phases(x * y_mid), nu.phases((y - y_mid) * x_mid)
        self.nbytes = sum(table.nbytes for table in vars(self).values())

    @staticmethod
    def cost(x: Doubles, y: Doubles, nu: Frequencies, sharpness: float) -> tuple[float, float]:
        size, reach = _grid_size(nu.highest * (x[-1] - x[0]) * (y[-1] - y[0]), sharpness)
        points = len(x) + len(y)
        time = 28 * size + points * (1.5 + 0.07 * min(NODES_A_BAND + 2 * reach, size))
        return nu.size * time, 8 * nu.size * (3 * size + points)

    def apply(self, spectra: Complexes, result: Complexes) -> None:
        np.multiply(self._convolved(spectra * self._x_phases, self._x, self._y), self._y_phases, out=result)

    def adjoint(self, spectra: Complexes, result: Complexes) -> None:
        values = spectra.conj()
        values *= self._y_phases
        sums = self._convolved(values, self._y, self._x)
        sums *= self._x_phases
        np.conjugate(sums, out=result)

    def _convolved(self, values: Complexes, source: _Sincs, target: _Sincs) -> Complexes:
        work: Array = np.zeros(self._kernel.shape, np.complex64)
        grid = work[: len(self._chirp)]
        source.add_to(grid, values)
        grid *= self._chirp
        # A scaled transform stays in single precision; NumPy runs an unscaled one in double.
        np.fft.fft(work, axis=0, norm="ortho", out=work)
        work *= self._kernel
        np.fft.ifft(work, axis=0, norm="ortho", out=work)
        grid *= self._chirp
        return target.read(grid)
