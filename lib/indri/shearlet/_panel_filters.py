"""The two stages of the filter for a panel, in compact shearlet frames."""

from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from indri._core.arrays import Array, Complexes, Floats, fast_length
from indri._core.axis import Axis
from indri.shearlet._edges import extend
from indri.shearlet._gains import rejected, shrunk
from indri.shearlet._noise import LEAST_POWER, NoiseLevel, interpolator
from indri.shearlet._wedges import Scale, build_scales, filter_scales

# Frames as (width of a scale over the dominant frequency, shears there). Of the Wiener frames one
# suits long straight events, the other short or curved ones.
PILOT_FRAME = (0.4, 16)
WIENER_FRAMES = ((0.18, 32), (0.5, 10))
# The pilot drops coefficients whose neighbourhood has less than this many times the power of noise.
PILOT_THRESHOLD = 1.3
# Polarisation is averaged over a neighbourhood twice as wide.
POLARISATION_PASSES = 4
# Room for events to run on past the edges rather than wrap round: traces, and dominant periods.
PAD_TRACES, PAD_PERIODS = 24, 4


@lru_cache(64)
def _neighbourhood(length: int, passes: int) -> Floats:
    """The matrix of a periodic Gaussian mean over about three coefficients, taken so many times."""
    index = np.arange(length)
    lag = np.minimum(index, length - index)
    kernel = np.where(lag <= 3, np.exp(-(lag**2) / 2.9), 0)
    return np.linalg.matrix_power((kernel / kernel.sum())[index[:, None] - index], passes).astype(np.float32)


def _mean(values: Array, passes: int = 1) -> Array:
    nx, nt = values.shape[-2:]
    if np.iscomplexobj(values):
        return _mean(values.real.copy(), passes) + 1j * _mean(values.imag.copy(), passes)
    return _neighbourhood(nx, passes) @ values @ _neighbourhood(nt, passes)


@lru_cache(256)
def _to_coefficients(count: int, known: Axis, length: int, padded: int) -> Floats:
    """Interpolates to `count` coefficients on a padded axis. Half of the padding precedes the panel."""
    positions = np.arange(count) * (padded / count)
    return interpolator(np.where(2 * positions > length + padded, positions - padded, positions), known)


@lru_cache(16)
def _to_spectrum(known: Axis, padded: int) -> Floats:
    return interpolator(np.fft.rfftfreq(padded), known)


class PanelFilters:
    """Filters of (component, x, t) panels, which lie `inside` larger periodic ones."""

    def __init__(self, shape: Sequence[int], dominant: float) -> None:
        nx, nt = self._shape = shape
        self._dominant = dominant
        self._padded = fast_length(nx + PAD_TRACES), fast_length(nt + round(PAD_PERIODS / dominant))
        self.inside = np.s_[:, :nx, :nt]

    def padded(self, gather: Floats) -> Floats:
        return np.stack([extend(panel, self._padded, self._dominant) for panel in gather])

    def _variance(self, noise: Sequence[NoiseLevel], scale: Scale) -> Floats:
        """Of each coefficient of the noise."""
        levels = []
        for power, axes in noise:
            across, along = map(_to_coefficients, scale.rows.shape[1:], axes, self._shape, self._padded)
            band = scale.passband @ _to_spectrum(axes[2], self._padded[1])[scale.columns]
            levels.append(across @ (power @ band) @ along.T + LEAST_POWER)
        return np.stack(levels)[:, None] * scale.noise_gain

    def pilot(self, record: Floats, noise: Sequence[NoiseLevel]) -> Floats:
        def shrink(scale: Scale, coefficients: Complexes) -> Complexes:
            return shrunk(coefficients, self._variance(noise, scale), PILOT_THRESHOLD, _mean)

        return filter_scales(build_scales(*self._padded, self._dominant, *PILOT_FRAME), record, shrink)

    def rejected(self, record: Floats, pilot: Floats, noise: Sequence[NoiseLevel]) -> Floats:
        def reject(scale: Scale, both: Complexes) -> Complexes:
            coefficients, signal = both[: len(record)], both[len(record) :]
            return rejected(
                coefficients, signal, self._variance(noise, scale), partial(_mean, passes=POLARISATION_PASSES)
            )

        frames = [build_scales(*self._padded, self._dominant, *frame) for frame in WIENER_FRAMES]
        return filter_scales(sum(frames, ()), np.concatenate([record, pilot]), reject) / np.float32(
            len(frames)
        )
