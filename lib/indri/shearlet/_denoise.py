"""Attenuation of random noise with shearlets."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from indri._core.arrays import Bools, Floats, as_floats, peak_scale, rescaled
from indri._core.errors import IndriError, check_range, warn
from indri._core.patches import Patches, Taper, per_axis
from indri._core.threads import blocks, parallel_map
from indri.shearlet._noise import MIN_TRACES
from indri.shearlet._transform import ShearletFrame
from indri.shearlet._wiener import wiener_denoise

# Larger panels are cut up, which bounds memory. Both are (traces, samples).
LARGEST_TILE = (288, 2048)
TILE_OVERLAP = (48, 256)
# Fewer zeros in a row inside a trace are taken for recorded values, as integer data have them.
SHORTEST_MUTE = 7
# Samples of small windows that are thresholded together.
BATCH_SAMPLES = 2**17


def _live_samples(panel: Floats) -> Bools:
    recorded = panel != 0
    if recorded.all():
        return recorded
    padded = np.pad(recorded, ((0, 0), (SHORTEST_MUTE, SHORTEST_MUTE)))
    bridged = ndimage.minimum_filter1d(ndimage.maximum_filter1d(padded, SHORTEST_MUTE), SHORTEST_MUTE)
    return bridged[:, SHORTEST_MUTE:-SHORTEST_MUTE]


def _windows(
    shape: Sequence[int], w: int | Sequence[int], overlap: int | Sequence[int] | None, taper: Taper
) -> Patches:
    sizes = per_axis("w", w, 2)
    shared = [size // 2 for size in sizes] if overlap is None else per_axis("overlap", overlap, 2)
    return Patches(shape, sizes, shared, taper)


def _tiles(shape: Sequence[int]) -> Patches:
    """The fewest tiles that fit LARGEST_TILE, no larger than it takes to cover the panel."""
    sizes = []
    for length, largest, shared in zip(shape, LARGEST_TILE, TILE_OVERLAP, strict=True):
        count = max(-(-(length - shared) // (largest - shared)), 1)
        sizes.append(-(-(length - shared) // count) + shared)
    return Patches(shape, sizes, TILE_OVERLAP)


def _threshold(panel: Floats, patches: Patches, perc: float, nscale: int | None) -> Floats:
    frame = ShearletFrame(patches.size, nscale=nscale)
    windows = list(patches.windows())

    def batch(part: slice) -> Floats:
        pieces = np.stack([panel[window] for window in windows[part]])
        rms = np.sqrt(np.square(pieces, dtype=np.float64).mean((1, 2), keepdims=True))
        return frame._threshold(pieces, (perc / 100 * rms).astype(np.float32))

    parts = blocks(len(windows), BATCH_SAMPLES // frame.shape[1])
    return patches.merge(piece for part in parts for piece in batch(part))


def _automatic(panel: Floats, live: Bools, sigma: float | None) -> Floats:
    if sigma is None and live.any(axis=1).sum() < MIN_TRACES:
        return panel
    unit = peak_scale(panel)
    # Noise a million times the peak removes everything already, and its square stays in range.
    level = None if sigma is None else min(sigma / unit, 1e6)
    return rescaled(wiener_denoise(panel / unit, live, level), unit)


def shearlet_denoise(
    data: ArrayLike,
    *,
    sigma: float | None = None,
    perc: float | None = None,
    w: int | Sequence[int] | None = None,
    overlap: int | Sequence[int] | None = None,
    nscale: int | None = None,
) -> Floats:
    """Each (x, t) panel of `data` without its random noise. Mutes and dead traces stay zero.

    By default the noise is measured by trace, time and frequency, and removed by a Wiener filter on
    shearlet coefficients. `sigma` states the standard deviation of white noise instead.

    `perc` selects the method of Pishva (2018): in each window, the coefficients of `shearlet_transform`
    with `nscale` scales are zeroed up to `perc` percent of the window's RMS amplitude, and the windows
    are blended linearly.

    `w` is the size of a window as (samples, traces), 0 for a whole axis; `overlap` defaults to half of it.
    """
    samples = as_floats(data)
    check_range("sigma", sigma, least=0)
    check_range("perc", perc, least=0, most=1e6)
    if sigma is not None and perc is not None:
        raise IndriError("sigma= and perc= belong to different methods; give one of them")
    if nscale is not None and perc is None:
        warn("nscale= has no effect without perc=; the automatic method takes its scales from the data")
    if overlap is not None and w is None:
        warn("overlap= has no effect without w=; give the size of the windows too")
    panels = samples.reshape(-1, *np.atleast_2d(samples).shape[-2:])
    shape = panels.shape[1:]
    if perc is not None:
        patches = _windows(shape, 0 if w is None else w, overlap, "linear")
    else:
        patches = _tiles(shape) if w is None else _windows(shape, w, overlap, "cosine")
        if sigma is None and patches.size[0] < MIN_TRACES:
            warn(
                f"noise cannot be measured on fewer than {MIN_TRACES} traces, so none is removed; give sigma="
            )
    denoised = np.zeros_like(panels)

    def denoise(index: int) -> None:
        panel, live = panels[index], _live_samples(panels[index])
        if perc is None:
            signal = patches.merge(_automatic(panel[part], live[part], sigma) for part in patches.windows())
        else:
            unit = peak_scale(panel)
            signal = rescaled(_threshold(panel / unit, patches, perc, nscale), unit)
        np.copyto(denoised[index], signal, where=live)

    parallel_map(denoise, range(len(panels)))
    return denoised.reshape(samples.shape)
