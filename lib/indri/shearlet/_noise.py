"""The level of random noise in a panel, by trace, time and frequency.

Within a small patch, events occupy a few wavenumbers of each frequency and random noise all of them:
the weakest wavenumbers give a floor. Strong events raise that floor too, through statics, curvature and
uneven coupling. So it is believed only where little stands above it, and elsewhere gives way to the
level of the quieter times around.
"""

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
PATCH_TRACES = 16
PATCH_PERIODS = 6
# The share of wavenumbers taken to be free of events.
QUIET_SHARE = 0.25
# Total power over floor at which the floor is half believed.
DOUBT = 2.0
# A rise of a doubted floor that lasts fewer patches than this belongs to the events.
EVENT_PATCHES = 15
# Widths of Gaussian means, in patches and frequency samples: against scatter, and to reach believed floors.
NEAR, FAR = (0.6, 0.6, 2), (3, 3, 0)
# A minimum of scattered levels lies about this far below their mean, in natural logarithms.
SLACK = 0.15
# Far below the rounding of a panel scaled to a peak of one, and far above underflow.
LEAST_POWER = 1e-24
# Samples of patches that are measured together: threads queue for the interpreter between small calls.
BATCH_SAMPLES = 2**18


class NoiseLevel(NamedTuple):
    """`power[x, t, f]` is the variance of white noise that has the spectral density found there."""

    power: Floats
    axes: tuple[Axis, Axis, Axis]  # in traces, samples and cycles a sample

    @classmethod
    def white(cls, variance: float) -> "NoiseLevel":
        return cls(np.full((1, 1, 1), max(variance, LEAST_POWER), np.float32), (Axis(1), Axis(1), Axis(1)))


def _hann(nx: int, nt: int) -> Floats:
    return np.square(np.outer(sine_taper(nx), sine_taper(nt)))


def _floor_and_total(patches: Array) -> Floats:
    """Mean power of the weakest wavenumbers and of all: (..., patch, x, t) to (..., 2, patch, f)."""
    nx, nt = patches.shape[-2:]
    power = abs(fft.rfft2(patches * _hann(nx, nt))) ** 2
    smooth = power.copy()
    smooth[..., 1:] += power[..., :-1]
    smooth[..., :-1] += power[..., 1:]
    ranked = np.ascontiguousarray(smooth.swapaxes(-2, -1))
    ranked.sort()
    return np.stack([ranked[..., : max(round(QUIET_SHARE * nx), 1)].mean(-1), ranked.mean(-1)], -3)


@shared_plan(keep=8)
def _white_response(nx: int, nt: int) -> Floats:
    """The floor and total of unit white noise: order statistics of tapered spectra have no formula."""
    noise = np.random.default_rng(0).standard_normal((max(2**16 // (nx * nt), 16), nx, nt), np.float32)
    response = _floor_and_total(noise).mean(1)
    if nt > 4:
        response[:, 1:-1] = response[:, 1:-1].mean(1, keepdims=True)
    return response


def _without_events(floor: Floats, total: Floats, usable: Bools) -> Floats:
    """The noise power, (x, t, f), under the floors of the `usable` (x, t) patches."""
    nearest = tuple(ndimage.distance_transform_edt(~usable, return_distances=False, return_indices=True))
    floor, total = np.log(floor[nearest] + LEAST_POWER), np.log(total[nearest] + LEAST_POWER)
    # One spectrum for the panel keeps sharp band edges; departures from it are smoothed.
    colour = np.median(floor[usable], axis=0)
    level = ndimage.gaussian_filter(floor - colour, NEAR)
    contrast = ndimage.gaussian_filter(total - floor, NEAR)
    belief = 1 / (1 + np.exp(np.minimum(4 * (contrast - np.log(DOUBT, dtype=np.float32)), 30)))
    weights = belief * usable[..., None] + 1e-6
    believed = ndimage.gaussian_filter(level * weights, FAR) / ndimage.gaussian_filter(weights, FAR)
    lasting = ndimage.grey_opening(level, (1, EVENT_PATCHES, 1), mode="nearest")
    envelope = np.minimum(believed, lasting) + SLACK
    return np.exp(colour + level - (1 - belief) * np.maximum(level - envelope, 0))


def estimate_noise(panel: Floats, live: Bools, dominant: float) -> NoiseLevel:
    """The noise of the `live` samples of a panel that peaks near one. `dominant` is in cycles a sample."""
    sizes = PATCH_TRACES, max(2 * round(PATCH_PERIODS / dominant / 2), 32)
    across, along = (axis_windows(n, size, size // 2) for n, size in zip(panel.shape, sizes, strict=True))
    taper = _hann(across.size, along.size) ** 2
    patches, alive = sliding_window_view(panel, taper.shape), sliding_window_view(live, taper.shape)

    def measure(rows: slice) -> tuple[Floats, Floats]:
        corners = np.ix_(across.starts[rows], along.starts)
        return _floor_and_total(patches[corners]), np.tensordot(alive[corners], taper / taper.sum())

    batches = blocks(len(across.starts), BATCH_SAMPLES // (len(along.starts) * taper.size))
    powers, cover = map(np.concatenate, zip(*parallel_map(measure, batches), strict=True))
    usable = cover > max(0.5 * cover.max(), 0.1)
    if not usable.any():
        return NoiseLevel.white(0)
    powers /= _white_response(*taper.shape)[:, None] * np.maximum(cover, 0.1)[:, None, :, None]
    traces, times = (
        Axis(len(starts), (size - 1) / 2, starts[-1] / max(len(starts) - 1, 1) or 1)
        for size, starts, _ in (across, along)
    )
    power = _without_events(powers[:, 0], powers[:, 1], usable)
    return NoiseLevel(power, (traces, times, Axis(power.shape[-1], 0, 1 / along.size)))
