"""The grid on which velocity spectra are picked, whatever their scan and their measure."""

import numpy as np

from indri._core.arrays import TINY, Array, Doubles, Floats, fast_length, peak_scale
from indri._core.axis import Axis
from indri._core.traces import window_sums

# The step in log velocity, and the greatest sizes.
_STEP, _MOST_COLUMNS, _MOST_ROWS = 0.006, 500, 1400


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
        typical, high = np.percentile(values[::3, ::3], (50, 99)).tolist()
        # On clean data the spikes of an unbounded measure would outweigh the peaks that they crown.
        limit = np.float32(max(0.1 * high, 100 * typical, values.max() / 1000) + TINY)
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
    level = blur(np.median(power, axis=0) + power.mean(axis=0) / 10, nt // 12)
    # The mean over a few samples stands for the window of a semblance.
    return blur(power, 2, axis=1) / (level + np.float32(1e-5) * level.max() + TINY)


def blur(values: Floats, reach: int, axis: int = 0) -> Floats:
    """A triangular mean along one axis, of what lies inside the array."""
    if not reach:
        return values
    inside = np.ones([n if number == axis else 1 for number, n in enumerate(values.shape)], np.float32)
    sums, counts = (window_sums(window_sums(part, reach, axis), reach, axis) for part in (values, inside))
    return np.asarray(sums / counts)
