"""Attenuation of random noise with shearlets."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from indri._core.arrays import MAX_COMPONENTS, Bools, Floats, as_floats, peak_scale, rescaled
from indri._core.components import Window
from indri._core.errors import IndriError, check_range, warn
from indri._core.patches import Patches, Taper, per_axis
from indri._core.threads import blocks, parallel_map
from indri.shearlet._automatic import automatic
from indri.shearlet._noise import MIN_TRACES
from indri.shearlet._transform import ShearletFrame

# Larger records are cut up, which bounds memory. All are ([lines,] traces, samples), by the number of axes.
LARGEST_TILE = {2: (288, 2048), 3: (64, 64, 384)}
LARGEST_JOINT_VOLUME = (40, 40, 224)
TILE_OVERLAP = {2: (48, 256), 3: (10, 10, 48)}
# Fewer zeros in a row inside a trace are taken for recorded values, as integer data have them.
SHORTEST_MUTE = 7
# Samples of small windows that are thresholded together.
BATCH_SAMPLES = 2**17


def _live_samples(gather: Floats) -> Bools:
    recorded = gather != 0
    if recorded.all():
        return recorded
    padded = np.pad(recorded, [(0, 0)] * (gather.ndim - 1) + [(SHORTEST_MUTE, SHORTEST_MUTE)])
    bridged = ndimage.minimum_filter1d(ndimage.maximum_filter1d(padded, SHORTEST_MUTE), SHORTEST_MUTE)
    return bridged[..., SHORTEST_MUTE:-SHORTEST_MUTE]


def _windows(
    shape: Sequence[int], w: int | Sequence[int], overlap: int | Sequence[int] | None, taper: Taper
) -> Patches:
    sizes = per_axis("w", w, len(shape))
    shared = [size // 2 for size in sizes] if overlap is None else per_axis("overlap", overlap, len(shape))
    return Patches(shape, sizes, shared, taper)


def _tiles(shape: Sequence[int], together: bool) -> Patches:
    """The fewest tiles that fit LARGEST_TILE, no larger than it takes to cover the record."""
    sizes, overlaps = [], TILE_OVERLAP[len(shape)]
    limits = LARGEST_JOINT_VOLUME if together and len(shape) == 3 else LARGEST_TILE[len(shape)]
    for length, largest, shared in zip(shape, limits, overlaps, strict=True):
        count = max(-(-(length - shared) // (largest - shared)), 1)
        sizes.append(-(-(length - shared) // count) + shared)
    return Patches(shape, sizes, overlaps)


def _threshold(panel: Floats, patches: Patches, perc: float, nscale: int | None) -> Floats:
    frame = ShearletFrame(patches.size, nscale=nscale)
    windows = list(patches.windows())

    def batch(part: slice) -> Floats:
        pieces = np.stack([panel[window] for window in windows[part]])
        rms = np.sqrt(np.square(pieces, dtype=np.float64).mean((1, 2), keepdims=True))
        return frame._threshold(pieces, (perc / 100 * rms).astype(np.float32))

    parts = blocks(len(windows), BATCH_SAMPLES // frame.shape[1])
    return patches.merge(piece for part in parts for piece in batch(part))


def _check_options(
    sigma: float | None,
    perc: float | None,
    w: Window,
    overlap: Window,
    nscale: int | None,
    volume: bool,
    erratic: bool | None,
) -> None:
    check_range("sigma", sigma, least=0)
    check_range("perc", perc, least=0, most=1e6)
    if perc is not None:
        for name, given in ("sigma", sigma is not None), ("volume", volume), ("erratic", erratic):
            if given:
                raise IndriError(f"{name}= and perc= belong to different methods; give one of them")
    elif nscale is not None:
        warn("nscale= has no effect without perc=; the automatic method takes its scales from the data")
    if overlap is not None and w is None:
        warn("overlap= has no effect without w=; give the size of the windows too")


def shearlet_denoise(
    data: ArrayLike,
    *,
    sigma: float | None = None,
    perc: float | None = None,
    w: int | Sequence[int] | None = None,
    overlap: int | Sequence[int] | None = None,
    nscale: int | None = None,
    volume: bool = False,
    joint: bool = True,
    erratic: bool | None = None,
) -> Floats:
    """Attenuate random noise, spikes, bursts and swell in panels or volumes.

    The default method is our own: noise is measured by trace, time and frequency, and removed by a Wiener
    filter on shearlet coefficients (after Ghael, Sayeed and Baraniuk, 1997). `perc` selects the hard
    threshold of Pishva (2018) instead.

    Parameters
    ----------
    data : array ([component,] ..., x, t)
        Each (x, t) panel is filtered in turn. A first axis of 2 to 4 before the panels or volumes holds
        components.
    sigma : float, optional
        Standard deviation of white noise, in place of the measurement, which needs 4 traces.
    perc : float, optional
        In each window of each panel alone, zero the coefficients of `shearlet_transform` up to this
        percentage of the window's rms amplitude. The windows are blended linearly.
    w, overlap : int or sequence of int, optional
        Size and least overlap of windows, as (samples, traces[, lines]). A size of 0 is the whole axis, and
        the overlap defaults to half. Without `w`, only the default method cuts up large records.
    nscale : int, optional
        Scales of the transform for `perc`, as in `shearlet_transform`.
    volume : bool
        Filter each (y, x, t) volume as a whole, in 3-D Fourier windows.
    joint : bool
        Filter together those components that are coherent. False takes each alone.
    erratic : bool, optional
        First rebuild spikes, bursts and swell. On unless `sigma` or `perc` is given.

    Returns
    -------
    ndarray
        The signal, shaped as `data`. Mutes and dead traces stay zero.

    Examples
    --------
    >>> clean = indri.synth(nt=250, nx=48)
    >>> noisy, _ = indri.degrade(clean, snr=0)
    >>> indri.snr(indri.shearlet_denoise(noisy), clean) > 10
    True
    """
    samples = as_floats(data)
    _check_options(sigma, perc, w, overlap, nscale, volume, erratic)
    if volume and samples.ndim < 3:
        raise IndriError(f"volume= needs two axes of space, and data has shape {samples.shape}; leave it out")
    rank = 3 if volume else 2
    shape = np.atleast_2d(samples).shape[-rank:]
    together = joint and perc is None and samples.ndim > rank and len(samples) <= MAX_COMPONENTS
    gathers = samples.reshape(len(samples) if together else 1, -1, *shape)
    if perc is not None:
        patches = _windows(shape, 0 if w is None else w, overlap, "linear")
    else:
        patches = _tiles(shape, len(gathers) > 1) if w is None else _windows(shape, w, overlap, "cosine")
        if sigma is None and math.prod(patches.size[:-1]) < MIN_TRACES:
            warn(
                f"noise cannot be measured on fewer than {MIN_TRACES} traces, so none is removed; give sigma="
            )
    denoised = np.zeros_like(gathers)

    def denoise(index: int) -> None:
        gather = gathers[:, index]
        live = _live_samples(gather)
        if perc is None:
            despike = sigma is None if erratic is None else erratic
            for window, weight in zip(patches.windows(), patches.weights(), strict=True):
                signal = automatic(gather[:, *window], live[:, *window], sigma, despike)
                denoised[:, index][:, *window] += signal * weight * live[:, *window]
        else:
            unit = peak_scale(gather)
            signal = rescaled(_threshold(gather[0] / unit, patches, perc, nscale), unit)
            np.copyto(denoised[:, index], signal, where=live)

    parallel_map(denoise, range(gathers.shape[1]))
    return denoised.reshape(samples.shape)
