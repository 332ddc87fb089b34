"""Reading a window's grid at the places where its traces were recorded, and the adjoint."""

import math

import numpy as np

from indri._core.arrays import Complexes, Doubles, Floats
from indri._core.errors import IndriError
from indri._core.threads import shared_plan

# Weights of one window.
_LARGEST = 60_000_000
# The share of the Nyquist wavenumber from which the interpolator expects less power.
_CORNER = 0.12
# The power that it expects of a constant, so that it keeps one.
_CONSTANT = 1e3


class OnGrid:
    """Arrays are (component, *space, frequency, window)."""

    def at_traces(self, grid: Complexes) -> Complexes:
        return grid

    def to_grid(self, traces: Complexes) -> Complexes:
        return traces

    def sample(self, precision: Complexes, grid: Complexes) -> Complexes:
        return self.to_grid(precision * self.at_traces(grid))


@shared_plan(keep=16)
def _kriging(size: int) -> tuple[Doubles, Doubles]:
    """Wavenumbers, and the matrix from their cosines and sines at a place to its weights on the cells.

    Inside a long window these weights are a sinc. Near its ends a cut sinc would not even keep a constant.
    """
    wavenumbers = np.pi * np.append(0, np.arange(2 * size) + 0.5) / (2 * size)
    angles = np.outer(np.arange(size), wavenumbers)
    waves = np.hstack([np.cos(angles), np.sin(angles)])
    weighted = waves / np.tile(1 + (wavenumbers / (_CORNER * np.pi)) ** 4, 2)
    weighted[:, 0] *= _CONSTANT
    return wavenumbers, np.linalg.solve(weighted @ waves.T, weighted).T


class OffGrid(OnGrid):
    """For traces that lie `stray` (axis, *space, 1, window) cells from their own. The others read theirs."""

    def __init__(self, stray: Floats) -> None:
        sizes, windows = stray.shape[1:-2], stray.shape[-1]
        stray = stray.reshape(len(sizes), -1, windows).swapaxes(1, 2)
        is_moved = stray.any(axis=0)
        self._rows = np.argsort(~is_moved, axis=1, kind="stable")[:, : is_moved.sum(axis=1).max()]
        self._windows = np.arange(windows)[:, None]
        if self._rows.shape[1] * math.prod(sizes) > _LARGEST:
            raise IndriError(f"windows of {math.prod(sizes)} cells are too large for position=; lower w=")
        weights = np.ones((*self._rows.shape, 1), np.float32)
        for size, cells, moved in zip(sizes, np.unravel_index(self._rows, sizes), stray, strict=True):
            wavenumbers, matrix = _kriging(size)
            angles = (cells + moved[self._windows, self._rows])[..., None] * wavenumbers
            along = (np.concatenate([np.cos(angles), np.sin(angles)], -1) @ matrix).astype(np.float32)
            weights = (weights[..., None] * along[..., None, :]).reshape(
                *self._rows.shape, weights.shape[-1] * size
            )
        self._weights = weights

    def _by_window(self, values: Complexes) -> Floats:
        """A (window, cell, number) copy."""
        flat = values.reshape(len(values), -1, *values.shape[-2:]).transpose(3, 1, 0, 2)
        return np.array(flat, np.complex64, order="C").reshape(*flat.shape[:2], -1).view(np.float32)

    def _as_given(self, numbers: Floats, shape: tuple[int, ...]) -> Complexes:
        values = numbers.view(np.complex64).reshape(*numbers.shape[:2], shape[0], -1)
        return np.ascontiguousarray(values.transpose(2, 1, 3, 0)).reshape(shape)

    def at_traces(self, grid: Complexes) -> Complexes:
        numbers = self._by_window(grid)
        numbers[self._windows, self._rows] = self._weights @ numbers
        return self._as_given(numbers, grid.shape)

    def to_grid(self, traces: Complexes) -> Complexes:
        numbers = self._by_window(traces)
        moved = numbers[self._windows, self._rows]
        numbers[self._windows, self._rows] = 0
        numbers += self._weights.swapaxes(1, 2) @ moved
        return self._as_given(numbers, traces.shape)
