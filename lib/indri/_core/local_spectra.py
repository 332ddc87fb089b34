"""Running an estimator over the f-x spectra of overlapping windows, a batch at a time."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from indri._core.arrays import Array, Bools, Complexes, Floats
from indri._core.errors import warn
from indri._core.patches import Patches, axis_windows
from indri._core.threads import blocks, parallel_map, thread_count

# From spectra (component, *space, frequency, window) and the live traces (component, *space, 1, window)
# to the spectra of all traces. Any `extra` values of the traces follow, shaped (value, *space, 1, window).
Estimator = Callable[..., Complexes]

# Spectral samples handed to an estimator at once.
_BATCH = 120_000
_BATCHES_A_THREAD = 8
# Time windows with more samples than this are taken one by one, and the threads share each.
_LARGE_SLAB = 2_000_000


def estimate_in_windows(
    gather: Floats,
    live: Bools,
    wanted: Bools,
    sizes: Sequence[int],
    overlaps: Sequence[int],
    estimator: Estimator,
    bandwidth: Callable[[Complexes], int] | None = None,
    extra: Floats | None = None,
) -> Floats:
    """The blend of the windows' estimates, complete on the `wanted` traces (*space).

    `gather` (component, *space, t) is zero where `live` (component, *space) is false. Windows are cut
    square in space. In time, half the blending taper goes on before the transform, which keeps spectra
    compact and stops dipping events from wrapping round. `bandwidth` limits each time window's band.
    """
    samples = gather.shape[-1]
    margin = overlaps[-1] if sizes[-1] < samples else 0
    times = axis_windows(samples + 2 * margin, sizes[-1], overlaps[-1])
    patches = Patches(gather.shape[1:-1], sizes[:-1], overlaps[:-1])
    windows = []
    coverage = np.zeros(live.shape, np.float32)
    for window, blend in zip(patches.windows(), patches.weights(), strict=True):
        # A window is trusted as far as it has data, so that one which bridges a gap outvotes one inside it.
        share = live[:, *window].mean(axis=tuple(range(1, live.ndim)), keepdims=True, dtype=np.float32)
        if wanted[window].any() and share.any():
            windows.append((window, blend * share**2))
            coverage[:, *window] += windows[-1][1]
    model = np.zeros_like(gather)
    if not windows:
        return model
    numbering = np.arange(wanted.size).reshape(wanted.shape)
    numbers = np.stack([numbering[window] for window, _ in windows], -1)
    weights = np.stack([weight for _, weight in windows])[..., None]
    by_trace: list[Array] = [live] if extra is None else [live, extra]

    def estimate_slab(index: int) -> None:
        start = times.starts[index] - margin
        span = slice(max(start, 0), min(start + times.size, samples))
        # A shift in time changes no estimate, so the margins' zeros may all follow the samples.
        taper = np.sqrt(times.weights[index, span.start - start : span.stop - start])
        spectra: Array = np.fft.rfft(gather[..., span] * taper, times.size, norm="ortho")
        if not spectra.any():
            return
        if bandwidth:
            spectra = spectra[..., : bandwidth(spectra)].copy()
        blended = np.zeros(spectra.shape, np.complex64)

        def estimate_batch(batch: slice) -> Array:
            traces = numbers[..., batch]
            estimates = estimator(
                np.ascontiguousarray(
                    spectra.reshape(len(live), -1, spectra.shape[-1])[:, traces].swapaxes(-1, -2)
                ),
                *(values.reshape(len(values), -1).take(traces, 1)[..., None, :] for values in by_trace),
            )
            return np.multiply(np.moveaxis(estimates, -1, 0), weights[batch], order="C")

        each = len(gather) * math.prod(patches.size) * spectra.shape[-1]
        batches = blocks(len(windows), _BATCH // each)
        for turn in blocks(len(batches), _BATCHES_A_THREAD * thread_count()):
            for batch, weighted in zip(
                batches[turn], parallel_map(estimate_batch, batches[turn]), strict=True
            ):
                for estimate, (window, _) in zip(weighted, windows[batch], strict=True):
                    blended[:, *window] += estimate
        slab = np.fft.irfft(blended, times.size, norm="ortho")[..., : len(taper)]
        slab *= taper
        model[..., span] += slab

    slabs = range(len(times.starts))
    if live.size * times.size > _LARGE_SLAB:
        for index in slabs:
            estimate_slab(index)
    else:
        # Slabs that overlap take turns, so that sums have one order whatever the threads do.
        apart = -(-times.size // int(np.diff(times.starts).min(initial=times.size)))
        for first in range(apart):
            parallel_map(estimate_slab, slabs[first::apart])
    model /= np.where(coverage > 0, coverage, 1)[..., None]
    return model


def warn_of_empty_traces(filled: Floats, live: Bools) -> None:
    if empty := np.count_nonzero(~live & ~filled.any(axis=-1)):
        warn(
            f"{empty} of {live.size} traces stay empty, with no signal near them; check the mask, or widen w="
        )
