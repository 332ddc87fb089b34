"""The grid on which velocity spectra are picked, whatever their scan and their measure."""

from functools import lru_cache

import numpy as np

from indri._core.arrays import TINY, Array, Doubles, Floats, fast_length, peak_scale, percentiles
from indri._core.axis import Axis
from indri._core.threads import blocks
from indri._core.traces import smooth

# The step in log velocity, and the greatest sizes.
_STEP, _MOST_COLUMNS, _MOST_ROWS = 0.006, 500, 1400
_ROWS_A_PRODUCT = 48


class Grid:
    """Rows of time and even columns of log velocity, on which spectra of any scan are picked."""

    def __init__(self, time: Axis, scanned: Doubles) -> None:
        """`scanned` has the rising log velocities of the spectra."""
        self.time, self.stride = time, -(-time.n // _MOST_ROWS)
        self.samples = np.arange(0, time.n, self.stride) + (self.stride - 1) / 2
        self.times = time.o + time.d * self.samples
        count = min(int(np.ptp(scanned) / _STEP) + 1, _MOST_COLUMNS)
        self.position = np.linspace(scanned[0], scanned[-1], max(count, min(len(scanned), 8)))
        self.step = float(np.ptp(scanned) / max(len(self.position) - 1, 1)) or _STEP
        self.middle = scanned[len(scanned) // 2]
        place = np.interp(self.position, scanned, np.arange(len(scanned)))
        self._below = place.astype(np.intp)
        self._above = np.minimum(self._below + 1, len(scanned) - 1)
        self._share = (place - self._below).astype(np.float32)[:, None]

    def strength(self, panel: Floats) -> Floats:
        """A (v, t) spectrum as (row, column) values from 0 up, of which chance gives about 1.

        Chance gives a semblance of one over the fold, so a sum of strengths is weighted by fold.
        """
        values = _coherence(panel / np.float32(peak_scale(panel)))
        if self.stride > 1:
            values = np.add.reduceat(values, np.arange(0, self.time.n, self.stride), axis=1)
        below = values[self._below]
        values = np.ascontiguousarray((below + self._share * (values[self._above] - below)).T)
        typical, high, top = percentiles(values[::3, ::3], 50, 99, 99.8)
        # On clean data the spikes of an unbounded measure would outweigh the peaks that they crown.
        # Where peaks are few, `high` is only the level of their streaks: broad tops must stay above that.
        peak = float(values.max() + TINY)
        broad = float((top - high) * np.interp(top / peak, (0.4, 0.8), (0, 1)))
        limit = np.float32(max(0.1 * high, broad, 100 * typical, peak / 1000) + TINY)
        values = np.log1p(values / limit) * limit
        return values / np.float32(max(typical, values.max() / 100) + TINY)

    def by_sample(self, by_row: Doubles) -> Array:
        return np.interp(np.arange(self.time.n), self.samples, by_row)

    def columns(self, span: float) -> int:
        return max(round(span / self.step), 1)


def _coherence(panel: Floats) -> Floats:
    """A signed panel is a stack, so it gives its squared envelope, under a gain."""
    if panel.min() >= -0.2 * panel.max():
        return panel.clip(0)
    nt = panel.shape[1]
    length = fast_length(nt + nt // 4)
    quadrature = np.fft.irfft(-1j * np.fft.rfft(panel, length, norm="ortho"), length, norm="ortho")[:, :nt]
    power = np.asarray(panel**2 + quadrature**2, np.float32)
    level = _time_means((np.median(power, axis=0) + power.mean(axis=0) / 10)[None], nt // 12)
    # The mean over a few samples stands for the window of a semblance.
    return _time_means(power, 2) / (level + np.float32(1e-5) * level.max() + TINY)


def _time_means(values: Floats, reach: int) -> Floats:
    """As `blur` along the last axis, for one that may be too long for matrices."""
    return np.divide(smooth(values, 0, 4 * reach), smooth(np.ones_like(values[:1]), 0, 4 * reach))


@lru_cache(32)
def _band(length: int, reach: int) -> list[tuple[slice, slice, Floats]]:
    """The blocks that are not zero in the matrix of two running sums, with rows scaled to a sum of 1."""
    pieces = []
    for rows in blocks(length, _ROWS_A_PRODUCT):
        columns = slice(max(rows.start - 2 * reach, 0), min(rows.stop + 2 * reach, length))
        i, j = np.ogrid[rows, columns]
        first, last = (np.maximum(i, j) - reach).clip(0), (np.minimum(i, j) + reach).clip(max=length - 1)
        shared = (last - first + 1).clip(0)
        pieces.append((rows, columns, (shared / shared.sum(axis=1, keepdims=True)).astype(np.float32)))
    return pieces


def blur(values: Floats, reach: int, axis: int = 0) -> Floats:
    """A triangular mean along one axis of a grid, of what lies inside it."""
    means = np.empty(values.shape, np.float32)
    for rows, columns, weights in _band(values.shape[axis], reach):
        if axis == 0:
            np.matmul(weights, values[columns], out=means[rows])
        else:
            np.matmul(values[:, columns], weights.T, out=means[:, rows])
    return means
