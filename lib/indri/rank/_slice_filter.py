"""Rank reduction of the frequency slices of a batch of windows."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Array, Bools, Complexes, Floats, squared_modulus
from indri._core.threads import blocks, parallel_map
from indri._core.traces import running_median, window_sums
from indri.quaternion import parts_of
from indri.rank._completion import completed
from indri.rank._hankel import BATCH_ENTRIES, Hankel
from indri.rank._shrinkage import noise_level, shrinkage

# Of a rank chosen from the data. It bounds the memory that the vectors of very large windows take.
_HIGHEST_RANK = 128
_NOISE_BINS = 7
# Averaging back removes some of the noise that passes, so that a low threshold pays.
_MARGIN = 0.9
# Frequencies with less than this share of the strongest one's power are left out.
_EMPTY = 1e-7
# In standard deviations: slices whose traces correlate less than this are noise, and are not decomposed.
_COHERENT = 2.0
_UNEVEN = 1.5


class SliceFilter(NamedTuple):
    form: str
    rank: int | None
    shrink: bool
    niter: int | None
    alpha: float

    def apply(self, spectra: Complexes, live: Bools) -> Complexes:
        """Spectra are (component, *space, frequency, window), and `live` has one frequency."""
        components, *space, frequencies, windows = spectra.shape
        # The publications' matrices are square. Flatter ones are quicker and show the noise level better.
        flatness = 3 if self.form == "vector" and self.rank is None else 2
        hankel = Hankel(space, [n // flatness + 1 for n in space])
        slices = spectra.reshape(components, -1, frequencies, windows).T
        known = live.reshape(components, -1, 1, windows).T
        power = squared_modulus(slices).sum(axis=(0, 2, 3))
        band = power >= _EMPTY * power.max()
        recorded = slices[:, band]
        share = known.mean(axis=(2, 3), dtype=np.float32, keepdims=True)
        chosen = np.ones(recorded.shape[:2], bool)
        if self.niter:
            estimate = self._reduce(hankel, recorded, share, chosen)
            for _ in range(int(self.niter) - 1):
                merged = estimate + self.alpha * known * (recorded - estimate)
                estimate = self._reduce(hankel, merged, share, chosen)
        else:
            if self.shrink and self.form == "vector":
                chosen = _coherent(recorded, known, space)
            present = np.broadcast_to(known, recorded.shape)[chosen]
            recorded[chosen] = completed(hankel, recorded[chosen], present)
            estimate = self._reduce(hankel, recorded, share, chosen)
        result = np.zeros(slices.shape, np.complex64)
        result[:, band] = estimate
        return result.T.reshape(spectra.shape)

    def _reduce(self, hankel: Hankel, slices: Complexes, share: Floats, chosen: Bools) -> Complexes:
        """Slices are (window, frequency, trace, component); `share` of a window's traces were recorded.

        Only the `chosen` (window, frequency) are decomposed. The rest give their noise level, and zeros.
        """
        if not chosen.any():
            return np.zeros_like(slices)
        arranged = _arrange(slices, self.form)
        flat = arranged[chosen].reshape(-1, *arranged.shape[3:])
        repeats = flat.shape[1]
        rows, columns = repeats * len(hankel.traces), flat.shape[-1] * hankel.traces.shape[1]
        batches = blocks(len(flat), BATCH_ENTRIES // (rows * columns))
        limit = repeats * (self.rank or _HIGHEST_RANK)

        def decompose(batch: slice) -> tuple[Array, Array]:
            values, vectors = np.linalg.eigh(hankel.gram(flat[batch]))
            return values, vectors[..., -limit:].copy()

        pairs = parallel_map(decompose, batches)
        powers = np.concatenate([pair[0] for pair in pairs])[:, -columns:]
        gains = np.ones_like(powers)
        if self.shrink:
            aspect = min(rows, columns) / max(rows, columns)
            level = squared_modulus(arranged).sum(axis=(3, 5), dtype=np.float64) @ hankel.counts / rows
            level[chosen] = noise_level(powers[:, ::repeats], aspect).reshape(-1, level.shape[-1])
            # Noise changes slowly with frequency, but one matrix says little. Filled traces hold no noise
            # of their own, but carry the recorded ones' into the large values.
            level = _MARGIN * running_median(level, _NOISE_BINS, 1) / share[..., 0] ** 2
            gains = shrinkage(powers, level[chosen].reshape(-1, 1), aspect)
        most = min(max(int(gains.any(axis=0).sum()), 1), limit)
        reduced = parallel_map(
            lambda job: hankel.weigh(flat[job[0]], job[1][1][..., -most:], gains[job[0], -most:]),
            zip(batches, pairs, strict=True),
        )
        result = np.zeros(arranged.shape, arranged.dtype)
        result[chosen] = np.concatenate(reduced).reshape(-1, *arranged.shape[2:])
        return _restore(result, self.form, slices.shape[-1])


def _coherent(slices: Complexes, known: Bools, space: list[int]) -> Bools:
    """Which (window, frequency) slices correlate along space more than white noise on the same traces would.

    The statistic is sum |r_l / r_0|^2 over all lags but 0, for the autocorrelation r summed over components.
    Among n traces in each of c components, noise gives (n - 1) / (n c).
    """
    axes, padded = range(3, 3 + len(space)), [2 * n if n > 1 else 1 for n in space]
    panels = slices.swapaxes(2, 3).reshape(*slices.shape[:2], -1, *space)
    spectra = np.fft.fftn(panels, padded, axes, norm="ortho")
    power = squared_modulus(spectra).sum(axis=2).reshape(*slices.shape[:2], -1)
    power /= power.mean(axis=-1, keepdims=True) + TINY
    counts = known.sum(axis=2)
    chance = (counts * (counts - 1)).sum(axis=-1) / counts.sum(axis=-1).clip(1) ** 2
    excess = (power.var(axis=-1) - chance) * np.sqrt(0.75 * slices.shape[2])
    # A weak event shows over several frequencies, if not at each.
    pooled = window_sums(excess, 1, 1) / np.sqrt(3)
    # An event that crosses only a corner of the window has a flat spectrum too, but unlike noise is uneven.
    energy = squared_modulus(slices).sum(axis=3)
    energy /= energy.sum(axis=2, keepdims=True) + TINY
    even = 1 / counts.max(axis=-1).clip(1) + 1 / counts.sum(axis=-1).clip(1)
    uneven = np.square(energy).sum(axis=2) > _UNEVEN * even
    return np.asarray(uneven | (np.maximum(excess, pooled) >= _COHERENT * chance))


def _arrange(slices: Complexes, form: str) -> Array:
    """(window, frequency, sign of frequency, block row, trace, block column), for `Hankel`.

    The left transform of w + x i + y j + z k is A + B j with A = W + i X and B = Y + i Z, and the parts'
    spectra at -f are the conjugates of those at f. The augmented stack is twice a unitary matrix times the
    stack of the four real parts of A and B (our derivation), so a real decomposition is enough.
    """
    if form == "vector":
        return slices[:, :, None, None]
    parts = np.zeros((*slices.shape[:-1], 4), np.complex64)
    parts[..., parts_of(slices.shape[-1])] = slices
    signed = np.stack([parts, parts.conj()], axis=2)
    pairs = np.ascontiguousarray(signed[..., ::2] + 1j * signed[..., 1::2])
    if form == "augmented":
        return pairs.view(np.float32)[:, :, :, None]
    return np.stack([pairs, pairs[..., ::-1].conj() * np.array([-1, 1], np.float32)], axis=3)


def _restore(arranged: Array, form: str, components: int) -> Complexes:
    if form == "vector":
        return arranged[:, :, 0, 0]
    pairs = np.ascontiguousarray(arranged[:, :, :, 0]).view(np.complex64)
    ahead, behind = pairs[:, :, 0], pairs[:, :, 1].conj()
    parts = np.stack([(ahead + behind) / 2, (ahead - behind) / 2j], axis=-1)
    return parts.reshape(*parts.shape[:3], 4)[..., parts_of(components)]
