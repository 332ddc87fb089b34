"""The two stages of the filter for a volume, in tight frames of overlapping 3-D Fourier windows.

An event that is locally a plane fills one wavenumber of each frequency there, aliased or not.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft

from indri._core.arrays import Array, Complexes, Floats, fast_length
from indri._core.patches import overlap_add, sine_taper, sine_windows
from indri._core.threads import parallel_map
from indri._core.traces import window_sums
from indri.shearlet._edges import next_traces
from indri.shearlet._gains import rejected, shrunk
from indri.shearlet._noise import LEAST_POWER, NoiseLevel, interpolator

# Windows as (traces a side, dominant periods). Of the Wiener frames one suits wide plane events, the other
# curved or broken ones.
PILOT_FRAME = (16, 3)
WIENER_FRAMES = ((32, 3), (12, 4))
# The pilot drops coefficients whose neighbourhood has less than this many times the power of noise.
PILOT_THRESHOLD = 1.3
# Traces by which events run on past each side.
PAD = 6

# From coefficients (volume, ky, x window, kx, time window, f), and the variance of their noise, to those of
# the first few volumes.
Weigh = Callable[[Complexes, Floats], Complexes]


class _Windows(NamedTuple):
    """Sine-tapered Fourier windows along a spatial axis. Each trace lies in two."""

    analysis: Complexes  # (window, k, trace)
    centres: Array
    noise_gain: Floats  # the share of each window that lies on the axis

    @classmethod
    def along(cls, length: int, size: int) -> "_Windows":
        starts = np.arange(-size // 2, length, size // 2)
        lags = np.arange(length) - starts[:, None]
        tapers = sine_taper(size)[lags.clip(0, size - 1)] * (lags >= 0) * (lags < size)
        waves = np.exp(-2j * np.pi / size * np.outer(np.arange(size), np.arange(length))) / np.sqrt(size)
        gain = np.square(tapers).sum(1) / size
        return cls((tapers[:, None] * waves).astype(np.complex64), starts + (size - 1) / 2, gain)


def _applied(matrix: Array, values: Array, axis: int) -> Array:
    before, after = values.shape[:axis], values.shape[axis + 1 :]
    return (matrix @ values.reshape(*before, values.shape[axis], -1)).reshape(*before, len(matrix), *after)


def _neighbourhood(power: Array) -> Array:
    """Means over the next time windows and frequencies."""
    for axis in (-2, -1):
        power = window_sums(power, 1, axis)
    ones = window_sums(window_sums(np.ones(power.shape[-2:], np.float32), 1, 0), 1, 1)
    return power / ones


class VolumeFilters:
    """Filters of (component, y, x, t) volumes, which lie `inside` wider ones."""

    def __init__(self, shape: Sequence[int], dominant: float) -> None:
        self._dominant = dominant
        self.inside = np.s_[:, PAD : PAD + shape[0], PAD : PAD + shape[1]]

    def padded(self, gather: Floats) -> Floats:
        return np.pad(gather, ((0, 0), (PAD, PAD), (PAD, PAD), (0, 0)))

    def _filtered(
        self, volumes: Floats, margin: int, noise: Sequence[NoiseLevel], frame: tuple[int, int], weigh: Weigh
    ) -> Floats:
        """Analyse, `weigh` and synthesise. A thread holds one row of windows at a time."""
        _, ny, nx, nt = volumes.shape
        side, hop = frame[0], fast_length(round(frame[1] / self._dominant / 2))
        spectra = fft.rfft(sine_windows(volumes, hop), norm="ortho")
        rows, columns = _Windows.along(ny, side), _Windows.along(nx, side)
        across = columns.analysis.reshape(-1, nx)
        places = (
            rows.centres - margin,
            columns.centres - margin,
            hop * np.arange(spectra.shape[-2]),
            fft.rfftfreq(2 * hop),
        )
        levels = []
        for level, axes in noise:
            for axis, (wanted, known) in enumerate(zip(places, axes, strict=True)):
                level = _applied(interpolator(wanted, known), level, axis)
            levels.append(level)
        # The taper in time halves the power of noise.
        gain = np.outer(rows.noise_gain, columns.noise_gain)[..., None, None] / 2
        variance = (np.stack(levels) * gain + LEAST_POWER).astype(np.float32)

        def row(index: int) -> tuple[slice, Complexes]:
            lines = slice(max(index - 1, 0) * side // 2, (index + 1) * side // 2)
            down = rows.analysis[index, :, lines]
            coefficients = _applied(across, _applied(down, spectra[:, lines], 1), 2)
            shape = coefficients.shape
            windows = coefficients.reshape(*shape[:2], -1, side, *shape[3:])
            kept = weigh(windows, variance[:, index, None, :, None]).reshape(-1, *shape[1:])
            return lines, _applied(down.conj().T, _applied(across.conj().T, kept, 2), 1)

        filtered = np.zeros_like(spectra[: len(noise)])
        for lines, part in parallel_map(row, range(len(rows.centres))):
            filtered[:, lines] += part
        return overlap_add(fft.irfft(filtered, norm="ortho"), nt)

    def pilot(self, record: Floats, noise: Sequence[NoiseLevel]) -> Floats:
        def shrink(coefficients: Complexes, variance: Floats) -> Complexes:
            return shrunk(coefficients, variance, PILOT_THRESHOLD, _neighbourhood)

        pilot = self._filtered(record[self.inside], 0, noise, PILOT_FRAME, shrink)
        for axis in (1, 2):
            lines = pilot.swapaxes(0, axis)
            before, after = (next_traces(side, PAD, self._dominant) for side in (lines[::-1], lines))
            pilot = np.concatenate([before[::-1], lines, after]).swapaxes(0, axis)
        return pilot

    def rejected(self, record: Floats, pilot: Floats, noise: Sequence[NoiseLevel]) -> Floats:
        def reject(both: Complexes, variance: Floats) -> Complexes:
            return rejected(both[: len(record)], both[len(record) :], variance, _neighbourhood)

        both = np.concatenate([record, pilot])
        return np.mean([self._filtered(both, PAD, noise, frame, reject) for frame in WIENER_FRAMES], axis=0)
