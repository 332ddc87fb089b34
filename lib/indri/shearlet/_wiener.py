"""Automatic denoising: a first estimate of the signal by shrinkage, then the Wiener filter it implies.

The two stages follow Ghael, Sayeed and Baraniuk (1997): they use different frames, so that the errors of
the first are not mistaken for signal by the second.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import fft, ndimage

from indri._core.arrays import Array, Bools, Floats, fast_length
from indri._core.threads import parallel_map
from indri.shearlet._noise import NoiseLevel, estimate_noise
from indri.shearlet._panel_filters import PanelFilters
from indri.shearlet._traces import confine, trace_weights, without_ghosts
from indri.shearlet._volume_filters import VolumeFilters

MAX_ROUNDS = 4
# Rounds end once they change the record by less than this share of the power of its noise.
SETTLED = 0.04
# The range of dominant frequencies, in cycles a sample. White noise alone gives the highest.
LOWEST, HIGHEST = 1 / 64, 1 / 4


def dominant_frequency(record: Floats) -> float:
    """The median frequency of coherent energy, in cycles a sample. Rounded, so that panels share frames."""
    panel = record.reshape(-1, record.shape[-1])
    nt = fast_length(panel.shape[1])
    power = abs(fft.rfft2(panel - panel.mean(1, keepdims=True), (fast_length(len(panel)), nt))) ** 2
    power = np.ascontiguousarray(power.T)
    power.sort()
    total = power.mean(1)
    # The median power of noise is ln 2 of its mean; the rest of 1.6 allows for scatter.
    coherent = ndimage.uniform_filter1d(total - 1.6 * power[:, power.shape[1] // 2], 5)
    # A little of the total decides where next to nothing is coherent.
    energy = np.maximum(coherent, 0.05 * total).cumsum()
    frequency = np.clip(np.searchsorted(energy, energy[-1] / 2) / nt, LOWEST, HIGHEST)
    return 2 ** (round(2 * np.log2(frequency)) / 2)


def _shared_frequency(gather: Floats) -> float:
    """The geometric mean of the dominant frequencies of those components that show one."""
    found = [frequency for frequency in map(dominant_frequency, gather) if frequency < HIGHEST]
    return 2 ** (round(2 * float(np.log2(found).mean())) / 2) if found else HIGHEST


def by_panel(method: Callable[..., Floats], *records: Array, **options: float) -> Floats:
    """`method` on each (x, t) panel of records of one shape."""
    panels = zip(*(record.reshape(-1, *record.shape[-2:]) for record in records), strict=True)
    return np.reshape(parallel_map(lambda parts: method(*parts, **options), panels), records[0].shape)


def _bridged(record: Floats, live: Bools) -> Floats:
    """With the nearest live trace in place of each dead one: gaps would pass for noise."""
    dead = ~live.any(-1)
    if dead.all() or not dead.any():
        return record
    return record[*ndimage.distance_transform_edt(dead, return_distances=False, return_indices=True)]


def wiener_denoise(gather: Floats, live: Bools, sigmas: Sequence[float] | None) -> Floats:
    """The signal in the `live` samples of a (component, [y,] x, t) gather whose components peak near one.

    `sigmas` has the standard deviation of white noise for each; without them the noise is measured.
    """
    dominant = _shared_frequency(gather)
    filters = (PanelFilters if gather.ndim == 3 else VolumeFilters)(gather.shape[1:], dominant)
    filled = filters.padded(np.stack(list(map(_bridged, gather, live))))
    for _ in range(MAX_ROUNDS):
        record = filled[filters.inside]
        if sigmas is None:
            noise = [estimate_noise(*part, dominant) for part in zip(record, live, strict=True)]
        else:
            noise = [NoiseLevel.white(sigma**2, gather.ndim - 1) for sigma in sigmas]
        pilot = filters.pilot(filled, noise)
        # The pilot stands in for what was not recorded, or badly: padding, mutes, dead and noisy traces.
        # Events then run on through them and do not fade beside them.
        residual = gather - pilot[filters.inside]
        residual *= by_panel(trace_weights, residual, gather, live, dominant=dominant)
        filled = pilot.copy()
        filled[filters.inside] += residual
        if np.square(filled[filters.inside] - record).sum() <= SETTLED * np.square(residual).sum():
            break
    removed = gather - (filled - filters.rejected(filled, pilot, noise))[filters.inside]
    removed = by_panel(confine, removed, gather, live, dominant=dominant)
    return np.stack([without_ghosts(*part, dominant) for part in zip(gather - removed, removed, strict=True)])
