"""The quaternion eigenimage filter."""

import math
from collections.abc import Sequence
from functools import partial, reduce

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Floats, as_floats, hermitian, squared_modulus, with_components
from indri._core.errors import check_range
from indri._core.no_harm import without_harm
from indri._core.patches import Patches, per_axis, spatial_rank
from indri._core.scaling import filter_at_unit_scale
from indri._core.threads import blocks, parallel_map
from indri.quaternion import from_complex, pack, to_complex, unpack
from indri.rank._lanczos import strongest_vectors
from indri.rank._shrinkage import noise_level, shrinkage

_BATCH_SAMPLES = 1 << 16
_WINDOW_TRACES = 40
_WINDOW_SAMPLES = 32
# A floor that fills less of the band than this is leakage from the signal.
_NARROWEST = 0.25
_SURVEYED_TRACES = 256
_SPECTRUM_BANDS = 32


def qsvd(
    data: ArrayLike,
    *,
    rank: int | None = None,
    w: int | Sequence[int] | None = None,
    joint: bool = True,
    guard: bool | None = None,
) -> Floats:
    """Eigenimage (Karhunen-Loeve) filter: keep the flat events, by the quaternion SVD of all components.

    The traces are the columns of a quaternion matrix ``Q = sum_n u_n s_n v_n^H``, whose first `rank` terms
    are the nearest matrix of that rank. A flat event of any one polarisation is one term, so apply NMO first.
    The default, with the shrinkage of Gavish and Donoho (2017) in windows, is our own form.

    Parameters
    ----------
    data : array ([component,] ..., x, t)
        The gather.
    rank : int, optional
        Eigenimages kept whole. By default each window weighs its own by how far they stand above its noise.
    w : int or sequence of int, optional
        Window sizes in samples, time first; 0 is the whole axis. The default is the whole gather if `rank` is
        given, else 32 samples by about 40 traces.
    joint : bool
        False takes a real SVD of each component.
    guard : bool, optional
        Work under an AGC that is undone afterwards, keep mutes and add no power. On unless `rank` is given.

    Returns
    -------
    ndarray
        Shaped as `data`. The scalar part that three components acquire is dropped, and dead traces stay dead.

    Examples
    --------
    >>> flat = indri.synth(nc=3, t=[0.4, 0.9, 1.5])
    >>> noisy, _ = indri.degrade(flat, snr=0)
    >>> indri.snr(indri.qsvd(noisy, rank=1), flat) > 12
    True
    """
    samples = as_floats(data)
    gather = with_components(samples)
    check_range("rank", rank, least=1)
    sizes = None if w is None and rank is None else per_axis("w", 0 if w is None else w, gather.ndim - 1)
    method = partial(_filter_windows, rank=rank, sizes=sizes)
    guarded = rank is None if guard is None else guard
    filtered = filter_at_unit_scale(
        lambda part, _: without_harm(method, part) if guarded else method(part),
        gather,
        joint=joint,
        balance=rank is None,
    )
    return (filtered * gather.any(axis=-1, keepdims=True)).reshape(samples.shape)


def _noise_spectra(stack: Floats) -> Array:
    """(window, frequency) from (component, window, *space, t): the lower quartile of power over wavenumber.

    White noise gives its variance, summed over the components.
    """
    taper = reduce(np.multiply.outer, [np.hanning(n + 2)[1:-1] for n in stack.shape[2:]])
    taper = (taper / np.linalg.norm(taper)).astype(np.float32)
    spectra = np.fft.rfftn(stack * taper, axes=range(2, stack.ndim))
    power = squared_modulus(spectra.reshape(*stack.shape[:2], -1, spectra.shape[-1]))
    count = power.shape[2]
    # The mean of this order statistic of `count` exponential variables.
    expected = sum(1 / (count - i) for i in range(count // 4 + 1))
    return np.sort(power, axis=2)[:, :, count // 4].sum(axis=0, dtype=np.float64) / expected


def _noise_bandwidth(gather: Floats) -> float:
    """The share of all frequencies that the noise fills."""
    live = np.flatnonzero(gather.any(axis=(0, -1)))[:_SURVEYED_TRACES]
    floor = _noise_spectra(gather.reshape(len(gather), 1, -1, gather.shape[-1])[:, :, live])[0]
    bands = np.array([band.mean() for band in np.array_split(floor, min(_SPECTRUM_BANDS, len(floor)))])
    return float(bands.mean() ** 2 / np.mean(bands**2)) if bands.any() else 1


def _filter_windows(gather: Floats, rank: int | None, sizes: Sequence[int] | None) -> Floats:
    bandwidth = max(_noise_bandwidth(gather), _NARROWEST) if rank is None else 1
    if sizes is None:
        side = math.ceil(_WINDOW_TRACES ** (1 / spatial_rank(gather.shape[1:-1])))
        sizes = (*[side] * (gather.ndim - 2), _WINDOW_SAMPLES)
    patches = Patches(gather.shape[1:], sizes, [size // 2 for size in sizes])
    windows = list(patches.windows())

    def filter_batch(batch: slice) -> Floats:
        stack = np.stack([gather[:, *window] for window in windows[batch]], axis=1)
        return _eigenimages(stack, rank, bandwidth).swapaxes(0, 1)

    batches = parallel_map(filter_batch, blocks(len(windows), _BATCH_SAMPLES // math.prod(patches.size)))
    return patches.merge(patch for batch in batches for patch in batch)


def _eigenimages(stack: Floats, rank: int | None, bandwidth: float) -> Floats:
    """Filter (component, window, *space, t) through the eigenvectors of each smaller Gram matrix."""
    components = len(stack)
    parts = stack.reshape(*stack.shape[:2], -1, stack.shape[-1]).swapaxes(-1, -2).astype(np.float64)
    if components == 1:
        matrix, repeats = parts[0], 1
    elif components == 2:
        # x i + y j = (x + y k) i: a complex matrix, but for a unit factor.
        matrix, repeats = parts[0] + 1j * parts[1], 1
    else:
        matrix, repeats = to_complex(pack(parts)), 2
    wide = matrix.shape[-2] < matrix.shape[-1]
    tall = matrix.swapaxes(-1, -2) if wide else matrix
    if rank is None:
        powers, vectors = np.linalg.eigh(hermitian(tall) @ tall)
        gains = _gains(powers, stack, repeats, bandwidth)[:, None]
        kept = tall @ ((vectors * gains) @ hermitian(vectors))
    else:
        strongest = strongest_vectors(tall, repeats * int(rank))
        kept = (tall @ strongest) @ hermitian(strongest)
    kept = kept.swapaxes(-1, -2) if wide else kept
    parts = unpack(from_complex(kept), components) if repeats == 2 else np.stack([kept.real, kept.imag])
    return parts[:components].swapaxes(-1, -2).astype(np.float32).reshape(stack.shape)


def _gains(powers: Array, stack: Floats, repeats: int, bandwidth: float) -> Array:
    """Dipping events swell the small singular values, and gaps the f-k floor: the lower noise level is taken.

    Dead traces, muted times and empty frequencies add only zeros, which must not pass for weak noise.
    """
    recorded = stack.any(axis=0).reshape(len(powers), -1, stack.shape[-1])
    samples = np.ceil(bandwidth * recorded.any(axis=1).sum(axis=1)).astype(int)
    sides = np.sort([recorded.any(axis=2).sum(axis=1), samples], axis=0)
    energy = _noise_spectra(stack).mean(axis=1, keepdims=True) * recorded[0].size
    gains = np.ones_like(powers)
    for short, long in np.unique(sides[:, sides[0] > 1], axis=1).T:
        alike = (sides[0] == short) & (sides[1] == long)
        level = noise_level(powers[alike, -repeats * short :: repeats], short / long)
        gains[alike] = shrinkage(powers[alike], np.minimum(level, energy[alike] / short), short / long)
    return gains
