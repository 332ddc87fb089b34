"""The first eigenimage of one band of a surface wave whose dispersion has been undone.

Motion on a circle in the plane of i and k is w(t) i exp(j 2 pi f t) exp(-j phase(x)): a column of times by a
row of traces, of quaternion rank one. In analytic signals that is p u(t) v(x), with p the complex
polarisation. Fitting p with the other two takes the place of scaling the ellipse to a circle, and also holds
for tilted ellipses and any number of components (our derivation).
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indri._core.arrays import TINY, Array, Doubles, Floats, fast_length, squared_modulus

_ROUNDS = 3
# Where the gate is half shut, in reciprocals of the band's equivalent width.
_GATE = 2.0
# The relative error of the given group slowness that the search makes good.
_TOLERANCE = 0.15
_OVERSAMPLING = 4
_MOST_WAVENUMBERS = 8192


class Band(NamedTuple):
    """The `weights` of some `bins`, which are `step` apart; their mean `frequency` and group `slowness`."""

    bins: slice
    weights: Floats
    step: float
    frequency: float
    slowness: float

    @property
    def reach(self) -> float:
        """How far a pulse of this band extends in time."""
        return _GATE / (float(self.weights.sum()) * self.step)


def track_wavenumber(spectra: Array, x: Doubles, bands: list[Band]) -> Doubles:
    """What is left of the mode's wavenumber at each frequency of (component, x, frequency).

    It is one constant if the group velocity was right. The strongest f-k ridge that drifts no faster than
    the tolerance allows is taken, so that a band where another wave is stronger does not jump to that.
    """
    near = np.zeros_like(spectra)
    for band in bands:
        reach = band.reach + _TOLERANCE * band.slowness * x[-1] / 2
        near[..., band.bins] += _gated(spectra[..., band.bins] * band.weights, band.step, reach)
    near /= np.linalg.norm(near, axis=(0, 2))[:, None] + TINY
    cell = 1 / (_OVERSAMPLING * np.ptp(x))
    count = min(round(1 / (_spacing(x) * cell)), _MOST_WAVENUMBERS)
    drift = _TOLERANCE * max(band.slowness for band in bands) * bands[0].step / cell
    # Aliased ridges run on past the Nyquist wavenumber.
    count += 2 * min(math.ceil(drift * near.shape[-1]), count // 2)
    wavenumbers = cell * (np.arange(count) - count // 2)
    steering = np.exp(2j * np.pi * np.outer(wavenumbers, x)).astype(np.complex64)
    power = squared_modulus(steering @ near).sum(axis=0)
    power /= np.sqrt(power.sum(axis=0)) + TINY
    starts = np.arange(0, near.shape[-1], max(int(1 / drift), 1))
    ridge = _best_path(np.add.reduceat(power, starts, axis=1).T, min(math.ceil(drift), count))
    middles = (starts + np.append(starts[1:], near.shape[-1]) - 1) / 2
    return np.interp(np.arange(near.shape[-1]), middles, wavenumbers[ridge])


def _best_path(scores: Array, stride: int) -> list[int]:
    """The column in each row for the greatest sum, moving by at most `stride` from row to row."""
    totals = scores.copy()
    for previous, row in itertools.pairwise(totals):
        row += sliding_window_view(np.pad(previous, stride), 2 * stride + 1).max(axis=-1)
    path = [int(totals[-1].argmax())]
    for row in totals[-2::-1]:
        first = max(path[-1] - stride, 0)
        path.append(first + int(row[first : path[-1] + stride + 1].argmax()))
    return path[::-1]


def fit_mode(spectra: Array, x: Doubles, band: Band, wavenumber: Doubles, smooth: float) -> Array:
    """The mode's share of a band, from spectra (component, x, frequency) in which it stands at time 0."""
    weighted = spectra[..., band.bins] * band.weights
    line = np.vander(np.arange(len(band.weights)), 2)
    slope, level = np.linalg.lstsq(line * band.weights[:, None], wavenumber[band.bins] * band.weights)[0]
    flattening = np.exp(2j * np.pi * np.outer(x, line @ [slope, level])).astype(np.complex64)
    # The time of the shot was found with this error of slowness still in.
    flat = _gated(weighted * flattening, band.step, band.reach + abs(slope) / band.step * x.mean())
    smoother = _local_line(x, smooth / (band.frequency * band.slowness)) if smooth else None

    along = np.ones(len(x), np.complex64)
    for _ in range(_ROUNDS):
        stack = along.conj() @ flat
        polarisation = np.linalg.svd(stack, full_matrices=False)[0][:, 0]
        wavelet = polarisation.conj() @ stack
        pattern = np.outer(polarisation, wavelet / (np.linalg.norm(wavelet) + TINY))
        along = np.einsum("cxf,cf->x", flat, pattern.conj())
        if smoother is not None:
            decay = _decay(x, np.abs(along))
            along = smoother @ (along / decay) * decay
    return pattern[:, None] * along[:, None] * flattening.conj()


def _gated(spectra: Array, step: float, reach: float) -> Array:
    """Keep the times within `reach` of 0, fading from half of it to one and a half."""
    count = spectra.shape[-1]
    length = fast_length(2 * count)
    fade = np.clip(np.abs(np.fft.fftfreq(length, step)) / reach - 0.5, 0, 1)
    gate = np.cos(np.pi / 2 * fade).astype(np.float32) ** 2
    return np.fft.fft(np.fft.ifft(spectra, length) * gate)[..., :count]


def _spacing(x: Doubles) -> float:
    steps = np.sort(np.diff(np.unique(x)))
    return float(steps[len(steps) // 2])


def _decay(x: Doubles, amplitudes: Array) -> Array:
    """The power of offset that the amplitudes follow: spreading, or what a gain has left of it."""
    distance = np.log(np.maximum(x, _spacing(x) / 2))
    distance -= distance.mean()
    power = distance @ np.log(amplitudes + TINY) / (distance @ distance)
    return np.exp(np.clip(power, -1, 0) * distance).astype(np.float32)


def _local_line(x: Doubles, width: float) -> Array:
    """Local linear regression under a Gaussian, as a matrix."""
    distance = (x - x[:, None]) / max(width, _spacing(x))
    kernel = np.exp(-(distance**2) / 2)
    first, second = ((kernel * distance**power).sum(axis=1, keepdims=True) for power in (1, 2))
    rows = kernel * (second + 1e-6 - first * distance)
    return (rows / rows.sum(axis=1, keepdims=True)).astype(np.float32)
