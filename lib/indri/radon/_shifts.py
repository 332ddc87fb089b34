"""Sums of shifted signals, g(s, y) = sum over x of d(s + x y, x), by the chirp-z transform.

At frequency nu the sum is a matrix exp(2 pi i nu x y). Windowed sincs move the irregular x and y to even
grids, the same for all frequencies, and there the matrix is a convolution between two chirps.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Complexes, Doubles, Floats, fast_length
from indri._core.threads import blocks
from indri.radon._tables import cis

# Frequencies come in runs of this many; see `Frequencies.phases`.
RUN = 16
# Sinc matrices are banded, so products take this many of their rows at a time, and skip the zeros.
POINTS_A_BAND = 200


def bell(x: Doubles, sharpness: float) -> Doubles:
    """A window on [-1, 1] whose spectrum is exp(-sharpness) down at `sharpness` radians."""
    return np.exp(sharpness * (np.sqrt(np.maximum(1 - x**2, 0)) - 1))


def sinc_matrix(position: Doubles, length: int, reach: int, sharpness: float) -> Floats:
    """The matrix from `length` samples, with zeros beyond, to their values at fractional positions.

    It errs by about exp(-sharpness), up to 1 - sharpness / (pi reach) of the Nyquist frequency.
    """
    index = np.floor(position).astype(np.intp)[:, None] + np.arange(1 - reach, reach + 1)
    distance = (position[:, None] - index).astype(np.float32)
    matrix = np.zeros((len(position), length + 1), np.float32)
    rows = np.arange(len(position))[:, None]
    matrix[rows, index.clip(-1, length)] = np.sinc(distance) * bell(distance / reach, sharpness)
    return matrix[:, :length]


class Frequencies(NamedTuple):
    """nu = (k + 1/2) step for `size` values of k from `first`, a multiple of RUN of them.

    The half step makes signals antiperiodic, which spares zero frequency a weight of its own. With
    `first` at -1/2 the frequencies are those of a plain Fourier series.
    """

    first: float
    size: int
    step: float

    @property
    def highest(self) -> float:
        return (self.first + self.size) * self.step

    def phases(self, s: Doubles) -> Complexes:
        """exp(2 pi i s nu), shaped (s, nu), as the product of two small tables."""
        runs = np.arange(self.first + 0.5, self.first + self.size, RUN)
        factors = cis(np.outer(s * self.step, np.concatenate([runs, np.arange(RUN)])))
        return (factors[:, :-RUN, None] * factors[:, None, -RUN:]).reshape(len(s), self.size)


def grid_size(cycles: float, sharpness: float) -> tuple[int, int]:
    """The size of a grid that carries exp(2 pi i nu x y), and the reach of its sincs.

    `cycles` is nu times the ranges of x and y. Longer sincs need less oversampling, but overhang more.
    """
    reach = math.ceil(sharpness / math.pi + math.sqrt(sharpness * cycles / (3 * math.pi)) + 1)
    least = cycles / (1 - sharpness / (math.pi * reach))
    # Each grid's overhang widens the band that the other must carry.
    return math.ceil(least / 2 + math.sqrt(least**2 / 4 + least * reach / 2)) + 2 * reach + 1, reach


def _bands(sincs: Floats) -> Iterator[tuple[slice, slice]]:
    """Blocks that hold all non-zero weights of a sinc matrix for ascending positions."""
    if len(sincs) <= POINTS_A_BAND:
        yield slice(None), slice(None)
        return
    for rows in blocks(len(sincs), POINTS_A_BAND):
        # The two end rows bound the rest: in floating point a sinc has no exact zeros within its reach.
        yield rows, slice(sincs[rows.start].nonzero()[0][0], sincs[rows.stop - 1].nonzero()[0][-1] + 1)


class ShiftSum(NamedTuple):
    """The tables of one sum."""

    x_phases: Complexes
    x_sincs: Floats
    chirp: Complexes
    kernel: Complexes
    y_sincs: Floats
    y_phases: Complexes

    @classmethod
    def build(cls, x: Doubles, y: Doubles, nu: Frequencies, sharpness: float) -> "ShiftSum":
        """For ascending x and y."""
        x_range, y_range = x[-1] - x[0], y[-1] - y[0]
        x_mid, y_mid = x[0] + x_range / 2, y[0] + y_range / 2
        size, reach = grid_size(nu.highest * x_range * y_range, sharpness)
        steps = size - 2 * reach
        cell, middle = x_range * y_range / steps**2, (size - 1) / 2
        # j k = (j^2 + k^2 - (j - k)^2) / 2, after Bluestein (1970).
        length = fast_length(2 * size - 1)
        lag = np.minimum(np.arange(length), length - np.arange(length))
        kernel: Array = nu.phases(-cell / 2 * np.arange(length // 2 + 1) ** 2)[lag]
        np.fft.fft(kernel, axis=0, norm="ortho", out=kernel)
        kernel *= math.sqrt(length)
        return cls(
            nu.phases(x * y_mid),
            sinc_matrix(middle + (x - x_mid) * (steps / (x_range or 1)), size, reach, sharpness),
            nu.phases(cell / 2 * (np.arange(size) - middle) ** 2),
            kernel,
            sinc_matrix(middle + (y - y_mid) * (steps / (y_range or 1)), size, reach, sharpness),
            nu.phases((y - y_mid) * x_mid),
        )

    @property
    def transposed(self) -> "ShiftSum":
        return ShiftSum(self.y_phases, self.y_sincs, self.chirp, self.kernel, self.x_sincs, self.x_phases)

    def apply(self, spectra: Complexes) -> Complexes:
        """(x, nu), which is overwritten, to (y, nu)."""
        spectra *= self.x_phases
        work: Array = np.zeros(self.kernel.shape, np.complex64)
        grid = work[: len(self.chirp)]
        for points, nodes in _bands(self.x_sincs):
            grid.view(np.float32)[nodes] += self.x_sincs[points, nodes].T @ spectra.view(np.float32)[points]
        grid *= self.chirp
        # A scaled transform stays in single precision; NumPy runs an unscaled one in double.
        np.fft.fft(work, axis=0, norm="ortho", out=work)
        work *= self.kernel
        np.fft.ifft(work, axis=0, norm="ortho", out=work)
        grid *= self.chirp
        result = np.empty_like(self.y_phases)
        for points, nodes in _bands(self.y_sincs):
            np.matmul(
                self.y_sincs[points, nodes], grid.view(np.float32)[nodes], out=result.view(np.float32)[points]
            )
        result *= self.y_phases
        return result
