"""Singular spectrum analysis (Cadzow filtering) of all components together."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from indri._core.arrays import (
    Array,
    Bools,
    Complexes,
    Floats,
    as_floats,
    live_traces,
    squared_modulus,
    with_components,
)
from indri._core.errors import IndriError, check_choice, check_range
from indri._core.local_spectra import estimate_in_windows, warn_of_empty_traces
from indri._core.no_harm import without_harm
from indri._core.outline import inside_outline
from indri._core.patches import per_axis, spatial_rank
from indri._core.period import dominant_period
from indri._core.regular_gaps import warn_of_regular_gaps
from indri._core.scaling import filter_at_unit_scale
from indri._core.threads import blocks, parallel_map
from indri.quaternion import parts_of
from indri.rank._hankel import Hankel
from indri.rank._shrinkage import noise_level, shrinkage

FORMS = ("vector", "plain", "augmented")

# Traces along each side of a window, by the number of spatial axes.
_SIDES = (24, 10, 6, 4)
_PERIODS = 4
_MOST_TRACES = 4096
# Of a rank chosen from the data. It bounds the memory that the vectors of very large windows take.
_HIGHEST_RANK = 128
_MOST_ITERATIONS = 10_000
_BATCH_ENTRIES = 1 << 18
_NOISE_BINS = 7
# Averaging back removes some of the noise that passes, so that a low threshold pays.
_MARGIN = 0.9
# Frequencies with less than this share of the strongest one's power are left out.
_EMPTY = 1e-7


def qssa(
    data: ArrayLike,
    mask: ArrayLike | None = None,
    *,
    rank: int | None = None,
    form: str = "vector",
    shrink: bool = True,
    w: int | Sequence[int] | None = None,
    niter: int | None = None,
    alpha: float | None = None,
    joint: bool = True,
    outside: bool = True,
    guard: bool | None = None,
) -> Floats:
    """Denoise ([component,] ..., x, t) and fill its missing traces, by rank reduction in the f-x domain.

    In each window and at each frequency, the traces form a block Hankel matrix, whose rank is the number of
    straight events. It is reduced and averaged back. `mask` has one value a trace, or one a trace and
    component, non-zero where live; without it all-zero traces are missing.

    rank: the most singular values kept. By default, all that stand above the noise.
    form: "plain" takes the quaternion matrix of the left transform about i, and "augmented" stacks that on
        its three involutions (Bahia and Sacchi). "vector" (ours) puts the components' complex matrices side
        by side. An event costs rank 2 in the augmented form, and 1 in the others.
    shrink: weigh singular values by how far they stand above the noise. False keeps `rank` of them whole.
    w: window sizes in samples, time first; 0 is the whole axis. By default they follow the band.
    niter: repeat x = alpha data + (1 - alpha live) filter(x) so many times, as published. By default the
        gaps are solved for by reweighted least squares, and the filter runs once.
    alpha: live traces come out as alpha * data + (1 - alpha) * estimate (0; with `niter`, 0.5).
    joint: False treats each component alone, as scalar SSA.
    outside: False leaves the cells outside the survey's outline empty.
    guard: balance amplitudes inside, keep mutes and add no power. On unless `shrink` is False.
    """
    samples = as_floats(data)
    gather = with_components(samples)
    if gather.ndim - 2 > len(_SIDES):
        raise IndriError(f"data has {gather.ndim - 2} spatial axes; give at most {len(_SIDES)}")
    live = live_traces(gather, mask)
    check_choice("form", form, FORMS)
    check_range("rank", rank, least=1)
    check_range("niter", niter, least=1, most=_MOST_ITERATIONS)
    check_range("alpha", alpha, least=0, most=1)
    if not shrink and rank is None:
        raise IndriError("shrink=n cannot choose a rank; give rank=")
    if niter and alpha == 0:
        raise IndriError("with alpha=0 the iterations would forget the data; raise it, or drop niter=")
    weight = (0.5 if niter else 0.0) if alpha is None else float(alpha)
    sizes = None if w is None else per_axis("w", w, gather.ndim - 1)
    recorded = np.where(live[..., None], gather, np.float32(0))
    surveyed = np.asarray(live.any(axis=0))
    wanted = np.ones_like(surveyed) if outside else inside_outline(surveyed)

    def estimate(part: Floats, components: slice) -> Floats:
        options = _Filter(form if len(part) > 1 else "vector", rank and int(rank), shrink, niter, weight)
        method = partial(_estimate, live=live[components], wanted=wanted, sizes=sizes, options=options)
        guarded = shrink if guard is None else guard
        return without_harm(method, part, fills=~live[components]) if guarded else method(part)

    model = filter_at_unit_scale(estimate, recorded, joint=joint, balance=shrink)
    if weight:
        model[live] = (1 - weight) * model[live] + weight * gather[live]
    model[:, ~wanted] = 0
    if recorded.any():
        warn_of_regular_gaps(surveyed, "rank reduction", "use sfqpocs")
        warn_of_empty_traces(model, live | ~wanted)
    return model.reshape(samples.shape)


def _estimate(
    gather: Floats, live: Bools, wanted: Bools, sizes: Sequence[int] | None, options: "_Filter"
) -> Floats:
    shape = gather.shape[1:]
    if sizes is None:
        side = _SIDES[spatial_rank(shape[:-1]) - 1]
        sizes = (
            *[side] * (len(shape) - 1),
            16 * max(round(_PERIODS * dominant_period(gather, live) / 16), 2),
        )
    sizes = [min(size or n, n) for size, n in zip(sizes, shape, strict=True)]
    traces = math.prod(sizes[:-1])
    if traces > _MOST_TRACES:
        raise IndriError(f"windows of {traces} traces are too large; set w= to hold {_MOST_TRACES} or fewer")
    if max(sizes[:-1]) < 3:
        raise IndriError("no event can be followed over under three traces; give more, or widen w=")
    return estimate_in_windows(gather, live, wanted, sizes, [size // 2 for size in sizes], options.apply)


class _Filter(NamedTuple):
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
        if self.niter:
            estimate = self._reduce(hankel, recorded, share)
            for _ in range(int(self.niter) - 1):
                estimate = self._reduce(hankel, estimate + self.alpha * known * (recorded - estimate), share)
        else:
            estimate = self._reduce(hankel, _complete(hankel, recorded, known), share)
        result = np.zeros(slices.shape, np.complex64)
        result[:, band] = estimate
        return result.T.reshape(spectra.shape)

    def _reduce(self, hankel: Hankel, slices: Complexes, share: Floats) -> Complexes:
        """Slices are (window, frequency, trace, component); `share` of a window's traces were recorded."""
        arranged = _arrange(slices, self.form)
        flat = arranged.reshape(-1, *arranged.shape[3:])
        repeats = flat.shape[1]
        rows, columns = repeats * len(hankel.traces), flat.shape[-1] * hankel.traces.shape[1]
        batches = blocks(len(flat), _BATCH_ENTRIES // (rows * columns))
        limit = repeats * (self.rank or _HIGHEST_RANK)

        def decompose(batch: slice) -> tuple[Array, Array]:
            values, vectors = np.linalg.eigh(hankel.gram(flat[batch]))
            return values, vectors[..., -limit:].copy()

        pairs = parallel_map(decompose, batches)
        powers = np.concatenate([pair[0] for pair in pairs])[:, -columns:]
        gains = np.ones_like(powers)
        if self.shrink:
            aspect = min(rows, columns) / max(rows, columns)
            level = noise_level(powers[:, ::repeats], aspect).reshape(*arranged.shape[:3], 1)
            # Filled traces hold no noise of their own, but carry the recorded ones' into the large values.
            level = _MARGIN * _running_median(level) / share**2
            gains = shrinkage(powers, level.reshape(-1, 1), aspect)
        most = min(max(int(gains.any(axis=0).sum()), 1), limit)
        reduced = parallel_map(
            lambda job: hankel.weigh(flat[job[0]], job[1][1][..., -most:], gains[job[0], -most:]),
            zip(batches, pairs, strict=True),
        )
        return _restore(np.concatenate(reduced).reshape(arranged.shape), self.form, slices.shape[-1])


def _running_median(level: Array) -> Array:
    """Along frequency, the second axis: noise changes slowly with it, but one matrix says little."""
    half = _NOISE_BINS // 2
    padded = np.pad(level, [(0, 0), (half, half), (0, 0), (0, 0)], mode="reflect")
    return np.sort(sliding_window_view(padded, _NOISE_BINS, axis=1))[..., half]


def _complete(hankel: Hankel, slices: Complexes, known: Bools) -> Complexes:
    filled = slices.copy()

    def fill(job: tuple[int, slice]) -> None:
        filled[job] = hankel.complete(slices[job][:, None], known[job[0], 0])[:, 0]

    batches = blocks(slices.shape[1], _BATCH_ENTRIES // slices.shape[2] ** 2)
    parallel_map(
        fill,
        [(window, batch) for window in range(len(slices)) if not known[window].all() for batch in batches],
    )
    return filled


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
