"""Automatic denoising: a first estimate of the signal by shrinkage, then the Wiener filter it implies.

The two stages follow Ghael, Sayeed and Baraniuk (1997): they use different frames, so that the errors of
the first are not mistaken for signal by the second.
"""

import numpy as np
from scipy import fft, ndimage

from indri._core.arrays import Bools, Complexes, Doubles, Floats, fast_length
from indri.shearlet._noise import TINY, NoiseLevel, estimate_noise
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
    """The median frequency of coherent energy in cycles a sample, to half an octave so that panels share frames."""
    nt = fast_length(panel.shape[1])
    power = abs(fft.rfft2(panel, (fast_length(len(panel)), nt))) ** 2
    power = np.ascontiguousarray(power.T)
    power.sort()
    # The median power of noise is ln 2 of its mean; the rest of 1.6 allows for scatter.
    excess = ndimage.uniform_filter1d(power.mean(1) - 1.6 * power[:, power.shape[1] // 2], 5)
    energy = np.maximum(excess, TINY).cumsum()
    frequency = np.clip(np.searchsorted(energy, energy[-1] / 2) / nt, 1 / 64, 1 / 4)
    return 2 ** (round(2 * np.log2(frequency)) / 2)


def _neighbourhood(length: int) -> Floats:
    """The matrix of a periodic Gaussian mean over about three coefficients."""
    lag = np.minimum(np.arange(length), np.arange(length, 0, -1))
    kernel = np.where(lag <= 3, np.exp(-(lag**2) / 2.9), 0)
    return (kernel / kernel.sum()).astype(np.float32)[np.subtract.outer(np.arange(length), np.arange(length))]


def _positions(count: int, length: int, padded: int) -> Doubles:
    """Where `count` coefficients lie on a padded axis. The far half of the padding precedes the panel."""
    positions = np.arange(count) * (padded / count)
    return np.where(2 * positions > length + padded, positions - padded, positions)


class _Filters:
    """The two stages, on orthonormal spectra of the padded panel."""

    def __init__(self, shape: tuple[int, ...], dominant: float) -> None:
        self.shape, self.dominant = shape, dominant
        self.padded = (
            fast_length(shape[0] + PAD_TRACES),
            fast_length(shape[1] + round(PAD_PERIODS / dominant)),
        )

    def _variance(self, noise: NoiseLevel, scale: Scale) -> Floats:
        frequencies = np.arange(scale.columns.start, scale.columns.stop) / self.padded[1]
        traces, times = map(_positions, (scale.windows.shape[1], scale.length), self.shape, self.padded)
        return noise.in_band(frequencies, scale.passband, traces, times)

    def pilot(self, spectrum: Complexes, noise: NoiseLevel) -> Complexes:
        def shrunk(scale: Scale) -> Complexes:
            coefficients = scale.analyse(spectrum)
            _, nx, nt = coefficients.shape
            power = _neighbourhood(nx) @ abs(coefficients) ** 2 @ _neighbourhood(nt)
            threshold = PILOT_THRESHOLD * self._variance(noise, scale) * scale.noise_gain + TINY
            coefficients *= 1 - threshold / np.maximum(power, threshold, out=power)
            return coefficients

        return filter_scales(build_scales(*self.padded, self.dominant, *PILOT_FRAME), shrunk, spectrum.shape)

    def rejected(self, spectrum: Complexes, pilot: Complexes, noise: NoiseLevel) -> Complexes:
        def unwanted(scale: Scale) -> Complexes:
            power = abs(scale.analyse(pilot)) ** 2
            variance = WIENER_NOISE * self._variance(noise, scale) * scale.noise_gain + TINY
            power += variance
            coefficients = scale.analyse(spectrum)
            coefficients *= np.divide(variance, power, out=power)
            return coefficients

        frames = [build_scales(*self.padded, self.dominant, *frame) for frame in WIENER_FRAMES]
        return filter_scales(sum(frames, ()), unwanted, spectrum.shape) / len(frames)


def wiener_denoise(panel: Floats, live: Bools, sigma: float | None) -> Floats:
    """The signal in the `live` samples of an (x, t) panel that peaks near one."""
    nx, nt = panel.shape
    dominant = dominant_frequency(panel)
    filters = _Filters(panel.shape, dominant)
    record = panel
    spectrum = fft.rfft2(record, filters.padded, norm="ortho")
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
