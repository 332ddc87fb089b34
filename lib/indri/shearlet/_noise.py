"""The level of random noise in a panel or volume, by trace, time and frequency.

Within a small patch, events occupy a few wavenumbers of each frequency and random noise all of them:
the weakest wavenumbers give a floor. Strong events raise that floor too, through statics, curvature and
uneven coupling. So it is believed only where little stands above it, and elsewhere gives way to the
level of the quieter times around. Nor does noise die away: what does came from the source, however
aliased or scattered it is.
"""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from indri._core.arrays import Array, Bools, Floats
from indri._core.axis import Axis
from indri._core.patches import axis_windows, sine_taper
from indri._core.threads import blocks, parallel_map, shared_plan

# With fewer live traces, wavenumbers cannot tell events from noise.
MIN_TRACES = 4
# The side of a patch, by the number of spatial axes.
PATCH_TRACES = {1: 16, 2: 10}
PATCH_PERIODS = 6
# The share of wavenumbers taken to be free of events, likewise.
QUIET_SHARE = {1: 0.25, 2: 0.1}
# Total power over floor at which the floor is half believed.
DOUBT = 2.0
# A rise of a doubted floor that lasts fewer patches than this belongs to the events.
EVENT_PATCHES = 15
# Widths of Gaussian means in patches, against scatter and to reach believed floors, and in frequency samples.
NEAR, FAR, BAND = 0.6, 3, 2
# This last share of a record may have been tapered, and so sets no limit on earlier noise.
TAPERED = 0.2
# A minimum of scattered levels lies about this far below their mean, in natural logarithms.
SLACK = 0.15
# Far below the rounding of a panel scaled to a peak of one, and far above underflow.
LEAST_POWER = 1e-24
# Samples of patches that are measured together: threads queue for the interpreter between small calls.
BATCH_SAMPLES = 2**18


class NoiseLevel(NamedTuple):
    """`power[[y,] x, t, f]` is the variance of white noise that has the spectral density found there."""

    power: Floats
    axes: tuple[Axis, ...]  # in traces, samples and cycles a sample

    @classmethod
    def white(cls, variance: float, ndim: int) -> "NoiseLevel":
        """For a record of `ndim` axes."""
        power = np.full((1,) * (ndim + 1), max(variance, LEAST_POWER), np.float32)
        return cls(power, (Axis(1),) * power.ndim)


def interpolator(wanted: Array, known: Axis) -> Floats:
    """The matrix of linear interpolation, constant beyond the ends."""
    position = np.clip((wanted - known.o) / known.d, 0, known.n - 1)
    return np.maximum(1 - abs(position[:, None] - np.arange(known.n)), 0).astype(np.float32)


def hann(shape: tuple[int, ...]) -> Floats:
    return np.square(reduce(np.multiply.outer, map(sine_taper, shape)))


def _floor_and_total(patches: Array) -> Floats:
    """Mean power of the weakest wavenumbers and of all: (patch, [y,] x, t) to (2, patch, f)."""
    power = abs(fft.rfftn(patches * hann(patches.shape[1:]), axes=range(1, patches.ndim))) ** 2
    power = power.reshape(len(power), -1, power.shape[-1])
    smooth = power.copy()
    smooth[..., 1:] += power[..., :-1]
    smooth[..., :-1] += power[..., 1:]
    ranked = np.ascontiguousarray(smooth.swapaxes(-2, -1))
    ranked.sort()
    quiet = max(round(QUIET_SHARE[patches.ndim - 2] * ranked.shape[-1]), 1)
    return np.stack([ranked[..., :quiet].mean(-1), ranked.mean(-1)])


@shared_plan(keep=8)
def _white_response(shape: tuple[int, ...]) -> Floats:
    """The floor and total of unit white noise: order statistics of tapered spectra have no formula."""
    noise = np.random.default_rng(0).standard_normal((max(2**16 // math.prod(shape), 16), *shape), np.float32)
    response = _floor_and_total(noise).mean(1)
    if shape[-1] > 4:
        response[:, 1:-1] = response[:, 1:-1].mean(1, keepdims=True)
    return response


def _least_from_then_on(level: Floats) -> Floats:
    """For each time of (..., t, f) levels, the lowest that is still to come."""
    last = int((1 - TAPERED) * level.shape[-2])
    backward = np.maximum(
        level, np.where(np.arange(level.shape[-2])[:, None] > last, level[..., [last], :], -np.inf)
    )
    return np.minimum.accumulate(backward[..., ::-1, :], axis=-2)[..., ::-1, :]


def _without_events(floor: Floats, total: Floats, usable: Bools) -> Floats:
    """The noise power, ([y,] x, t, f), under the floors of the `usable` ([y,] x, t) patches."""
    near, far = (NEAR,) * usable.ndim + (BAND,), (FAR,) * usable.ndim + (0,)
    nearest = tuple(ndimage.distance_transform_edt(~usable, return_distances=False, return_indices=True))
    floor, total = np.log(floor[nearest] + LEAST_POWER), np.log(total[nearest] + LEAST_POWER)
    # One spectrum for the record keeps sharp band edges; departures from it are smoothed.
    colour = np.median(floor[usable], axis=0)
    level = ndimage.gaussian_filter(floor - colour, near)
    contrast = ndimage.gaussian_filter(total - floor, near)
    belief = 1 / (1 + np.exp(np.minimum(4 * (contrast - np.log(DOUBT, dtype=np.float32)), 30)))
    weights = belief * usable[..., None] + 1e-6
    believed = ndimage.gaussian_filter(level * weights, far) / ndimage.gaussian_filter(weights, far)
    lasting = ndimage.grey_opening(level, (1,) * (usable.ndim - 1) + (EVENT_PATCHES, 1), mode="nearest")
    envelope = np.minimum(believed, lasting) + SLACK
    ceiling = _least_from_then_on(level + contrast) + 2 * SLACK
    return np.exp(colour + np.minimum(level - (1 - belief) * np.maximum(level - envelope, 0), ceiling))


def estimate_noise(record: Floats, live: Bools, dominant: float) -> NoiseLevel:
    """The noise of the `live` samples of a ([y,] x, t) record that peaks near one.

    `dominant` is in cycles a sample.
    """
    sizes = (
        *[PATCH_TRACES[record.ndim - 1]] * (record.ndim - 1),
        max(2 * round(PATCH_PERIODS / dominant / 2), 32),
    )
    windows = [axis_windows(n, size, size // 2) for n, size in zip(record.shape, sizes, strict=True)]
    taper = hann(tuple(axis.size for axis in windows)) ** 2
    patches, alive = sliding_window_view(record, taper.shape), sliding_window_view(live, taper.shape)
    corners = np.array(np.meshgrid(*(axis.starts for axis in windows), indexing="ij"))

    def measure(batch: slice) -> tuple[Floats, Floats]:
        chosen = tuple(corners.reshape(record.ndim, -1)[:, batch])
        return _floor_and_total(patches[chosen]), np.tensordot(alive[chosen], taper / taper.sum(), taper.ndim)

    parts = parallel_map(measure, blocks(corners[0].size, BATCH_SAMPLES // taper.size))
    powers, cover = (
        np.concatenate([part[0] for part in parts], 1),
        np.concatenate([part[1] for part in parts]),
    )
    usable = (cover > max(0.5 * cover.max(), 0.1)).reshape(corners.shape[1:])
    if not usable.any():
        return NoiseLevel.white(0, record.ndim)
    powers /= _white_response(taper.shape)[:, None] * np.maximum(cover, 0.1)[:, None]
    floor, total = powers.reshape(2, *usable.shape, -1)
    centres = (
        Axis(len(starts), (size - 1) / 2, starts[-1] / max(len(starts) - 1, 1) or 1)
        for size, starts, _ in windows
    )
    return NoiseLevel(
        _without_events(floor, total, usable), (*centres, Axis(floor.shape[-1], 0, 1 / taper.shape[-1]))
    )
