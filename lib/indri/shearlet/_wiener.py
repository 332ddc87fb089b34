"""Automatic denoising: a first estimate of the signal by shrinkage, then the Wiener filter it implies.

The two stages follow Ghael, Sayeed and Baraniuk (1997): they use different frames, so that the errors of
the first are not mistaken for signal by the second.
"""

from functools import lru_cache

import numpy as np
from scipy import fft, ndimage

from indri._core.arrays import Array, Bools, Complexes, Floats, fast_length
from indri._core.axis import Axis
from indri.shearlet._edges import extend
from indri.shearlet._noise import LEAST_POWER, NoiseLevel, estimate_noise
from indri.shearlet._traces import confine, trace_weights
from indri.shearlet._wedges import Scale, build_scales, filter_scales

# Frames as (width of a scale over the dominant frequency, shears there). Of the Wiener frames one
# suits long straight events, the other short or curved ones.
PILOT_FRAME = (0.4, 16)
WIENER_FRAMES = ((0.18, 32), (0.5, 10))
# The pilot drops coefficients whose neighbourhood has less than this many times the power of noise.
PILOT_THRESHOLD = 1.3
# The pilot underestimates weak signal, which the Wiener gain allows for.
WIENER_NOISE = 0.85
# Room for events to run on past the edges rather than wrap round: traces, and dominant periods.
PAD_TRACES, PAD_PERIODS = 24, 4
MAX_ROUNDS = 4
# Rounds end once they change the record by less than this share of the power of its noise.
SETTLED = 0.04


def dominant_frequency(panel: Floats) -> float:
    """The median frequency of coherent energy, in cycles a sample. Rounded, so that panels share frames."""
    nt = fast_length(panel.shape[1])
    power = abs(fft.rfft2(panel - panel.mean(1, keepdims=True), (fast_length(len(panel)), nt))) ** 2
    power = np.ascontiguousarray(power.T)
    power.sort()
    total = power.mean(1)
    # The median power of noise is ln 2 of its mean; the rest of 1.6 allows for scatter.
    coherent = ndimage.uniform_filter1d(total - 1.6 * power[:, power.shape[1] // 2], 5)
    # A little of the total decides where next to nothing is coherent.
    energy = np.maximum(coherent, 0.05 * total).cumsum()
    frequency = np.clip(np.searchsorted(energy, energy[-1] / 2) / nt, 1 / 64, 1 / 4)
    return 2 ** (round(2 * np.log2(frequency)) / 2)


@lru_cache(64)
def _neighbourhood(length: int) -> Floats:
    """The matrix of a periodic Gaussian mean over about three coefficients."""
    index = np.arange(length)
    lag = np.minimum(index, length - index)
    kernel = np.where(lag <= 3, np.exp(-(lag**2) / 2.9), 0)
    return (kernel / kernel.sum()).astype(np.float32)[index[:, None] - index]


def _interpolator(wanted: Array, known: Axis) -> Floats:
    """The matrix of linear interpolation, constant beyond the ends."""
    position = np.clip((wanted - known.o) / known.d, 0, known.n - 1)
    return np.maximum(1 - abs(position[:, None] - np.arange(known.n)), 0).astype(np.float32)


@lru_cache(256)
def _to_coefficients(count: int, known: Axis, length: int, padded: int) -> Floats:
    """Interpolates to `count` coefficients on a padded axis. Half of the padding precedes the panel."""
    positions = np.arange(count) * (padded / count)
    return _interpolator(np.where(2 * positions > length + padded, positions - padded, positions), known)


@lru_cache(16)
def _to_spectrum(known: Axis, padded: int) -> Floats:
    return _interpolator(np.fft.rfftfreq(padded), known)


class _Filters:
    """The two stages, on orthonormal spectra of the padded panel."""

    def __init__(self, nx: int, nt: int, dominant: float) -> None:
        self.shape, self.dominant = (nx, nt), dominant
        self.padded = fast_length(nx + PAD_TRACES), fast_length(nt + round(PAD_PERIODS / dominant))

    def _variance(self, noise: NoiseLevel, scale: Scale, factor: float) -> Floats:
        """`factor` times the variance of each coefficient of the noise."""
        across, along = map(_to_coefficients, scale.rows.shape[1:], noise.axes, self.shape, self.padded)
        level = noise.power @ (scale.passband @ _to_spectrum(noise.axes[2], self.padded[1])[scale.columns])
        return (across @ level @ along.T + LEAST_POWER) * (factor * scale.noise_gain)

    def pilot(self, spectrum: Complexes, noise: NoiseLevel) -> Complexes:
        def shrink(scale: Scale, panels: Complexes) -> Complexes:
            (coefficients,) = panels
            _, nx, nt = coefficients.shape
            power = _neighbourhood(nx) @ abs(coefficients) ** 2 @ _neighbourhood(nt)
            threshold = self._variance(noise, scale, PILOT_THRESHOLD)
            coefficients *= 1 - threshold / np.maximum(power, threshold, out=power)
            return coefficients

        return filter_scales(build_scales(*self.padded, self.dominant, *PILOT_FRAME), spectrum[None], shrink)

    def rejected(self, spectrum: Complexes, pilot: Complexes, noise: NoiseLevel) -> Complexes:
        def reject(scale: Scale, panels: Complexes) -> Complexes:
            coefficients, signal = panels
            variance = self._variance(noise, scale, WIENER_NOISE)
            power = abs(signal) ** 2
            power += variance
            coefficients *= np.divide(variance, power, out=power)
            return coefficients

        frames = [build_scales(*self.padded, self.dominant, *frame) for frame in WIENER_FRAMES]
        return filter_scales(sum(frames, ()), np.stack([spectrum, pilot]), reject) / len(frames)


def wiener_denoise(panel: Floats, live: Bools, sigma: float | None) -> Floats:
    """The signal in the `live` samples of an (x, t) panel that peaks near one."""
    nx, nt = panel.shape
    dominant = dominant_frequency(panel)
    filters = _Filters(nx, nt, dominant)
    record = panel
    spectrum = fft.rfft2(extend(panel, filters.padded, dominant), norm="ortho")
    for _ in range(MAX_ROUNDS):
        noise = estimate_noise(record, live, dominant) if sigma is None else NoiseLevel.white(sigma**2)
        pilot = filters.pilot(spectrum, noise)
        # The pilot stands in for what was not recorded, or badly: padding, mutes, dead and erratic traces.
        # Events then run on through them and do not fade beside them.
        filled = fft.irfft2(pilot, filters.padded, norm="ortho")
        residual = panel - filled[:nx, :nt]
        residual *= trace_weights(residual, live, dominant)
        filled[:nx, :nt] += residual
        settled = np.square(filled[:nx, :nt] - record).sum() <= SETTLED * np.square(residual).sum()
        record = filled[:nx, :nt]
        spectrum = fft.rfft2(filled, norm="ortho")
        if settled:
            break
    rejected = fft.irfft2(filters.rejected(spectrum, pilot, noise), filters.padded, norm="ortho")[:nx, :nt]
    return panel - confine(panel - record + rejected, panel, live, dominant)
