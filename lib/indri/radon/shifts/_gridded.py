"""Shifts by gridding, which suits few x.

The matrix exp(2 pi i nu x y) depends on nu and x through u = nu x alone. A short kernel spreads each value to
an even grid of u, and one product with a matrix of (y, u) then serves all frequencies.
"""

import math

import numpy as np

from indri._core.arrays import Complexes, Doubles
from indri.radon._tables import cis
from indri.radon._windows import Kernel
from indri.radon.shifts._frequencies import Frequencies

OVERSAMPLING = 1.5


def _with_mirror(grid: Complexes, factor: complex) -> Complexes:
    """What lets a real matrix of cos + sin do the work of a complex one, as in the Hartley transform."""
    mixed = grid[::-1] * np.complex64(factor)
    mixed += grid
    return mixed


def _grid_size(x: Doubles, y: Doubles, nu: Frequencies, kernel: Kernel) -> tuple[int, float]:
    """The number of nodes, and the u in their middle."""
    corners = [end * (nu.first + bound) * nu.step for end in (x[0], x[-1]) for bound in (0, nu.size)]
    least, most = min(corners), max(corners)
    return math.ceil(OVERSAMPLING * (most - least) * (y[-1] - y[0])) + kernel.taps + 1, (least + most) / 2


class GriddedSum:
    def __init__(self, x: Doubles, y: Doubles, nu: Frequencies, sharpness: float, gain: Doubles) -> None:
        kernel, y_range = Kernel.of(OVERSAMPLING, sharpness), y[-1] - y[0]
        (size, u_mid), y_mid = _grid_size(x, y, nu, kernel), y[0] + y_range / 2
        position = (np.outer(x, nu.values) - u_mid) * (OVERSAMPLING * y_range) + (size - 1) / 2
        first, weights = kernel.nodes(position.ravel())
        self._first = (first.reshape(position.shape) * nu.size + np.arange(nu.size)).ravel()
        # Twice each, for the real and the imaginary part.
        self._weights = np.stack([weights, weights], -1).reshape(kernel.taps, -1)
        cycles = (y - y_mid) / (OVERSAMPLING * y_range or 1)
        waves = cis(np.outer(cycles, np.arange(size) - (size - 1) / 2))
        self._matrix = (waves.real + waves.imag) / kernel.gain(cycles).astype(np.float32)[:, None]
        self._x_phases = nu.phases(x * y_mid) * (gain * (1 + 1j) / 2).astype(np.complex64)
        self._y_phases = cis((y - y_mid) * u_mid)[:, None]
        self.nbytes = self._first.nbytes + self._weights.nbytes + self._matrix.nbytes + self._x_phases.nbytes

    @staticmethod
    def cost(x: Doubles, y: Doubles, nu: Frequencies, sharpness: float) -> tuple[float, float]:
        kernel = Kernel.of(OVERSAMPLING, sharpness)
        size, spread = _grid_size(x, y, nu, kernel)[0], nu.size * len(x)
        time = 3 * kernel.taps * spread + nu.size * (0.055 * len(y) * size + 1.5 * size + len(y))
        return time, 8 * (kernel.taps + 2) * spread + 4 * len(y) * size

    def apply(self, spectra: Complexes, result: Complexes) -> None:
        count = spectra.shape[1]
        values = (spectra * self._x_phases).view(np.float32).ravel()
        grid = np.zeros(self._matrix.shape[1] * count, np.complex64)
        for tap, weights in enumerate(self._weights):
            np.add.at(grid[tap * count :], self._first, (weights * values).view(np.complex64))
        sums = self._matrix @ _with_mirror(grid.reshape(-1, count), -1j).view(np.float32)
        np.multiply(sums.view(np.complex64), self._y_phases, out=result)

    def adjoint(self, spectra: Complexes, result: Complexes) -> None:
        count = spectra.shape[1]
        sums = self._matrix.T @ (spectra * self._y_phases.conj()).view(np.float32)
        grid = _with_mirror(sums.view(np.complex64), 1j).ravel()
        values = np.zeros(self._weights.shape[1], np.float32)
        for tap, weights in enumerate(self._weights):
            values += grid[tap * count :].take(self._first, mode="wrap").view(np.float32) * weights
        np.multiply(values.view(np.complex64).reshape(-1, count), self._x_phases.conj(), out=result)
