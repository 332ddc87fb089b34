"""Singular spectrum analysis (Cadzow filtering) of all components together."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Bools, Floats, as_floats, live_traces, with_components
from indri._core.errors import IndriError, check_choice, check_range
from indri._core.local_spectra import estimate_in_windows, warn_of_empty_traces
from indri._core.no_harm import without_harm
from indri._core.outline import inside_outline
from indri._core.patches import per_axis, spatial_rank
from indri._core.period import dominant_period
from indri._core.regular_gaps import warn_of_regular_gaps
from indri._core.scaling import filter_at_unit_scale
from indri.rank._slice_filter import SliceFilter

FORMS = ("vector", "plain", "augmented")

# Traces along each side of a window, by the number of spatial axes.
_SIDES = (24, 10, 6, 4)
_PERIODS = 4
_MOST_TRACES = 4096
_MOST_ITERATIONS = 10_000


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
    """Denoise and fill missing traces by f-x rank reduction (SSA, Cadzow filtering), all components together.

    In each window and at each frequency, the traces form a block Hankel matrix, whose rank is the number of
    linear events. It is reduced and averaged back. The defaults are our own; the quaternion methods of Bahia
    and Sacchi are the forms "plain" and "augmented", with ``shrink=False, w=0``, a `rank`, and `niter` for
    gaps.

    Parameters
    ----------
    data : array ([component,] ..., x, t)
        Up to four components and four spatial axes.
    mask : array ([component,] ..., x), optional
        Non-zero where a trace is live. By default the all-zero traces are missing. Regularly missing traces
        cannot be filled: use `qpocs`.
    rank : int, optional
        The most singular values kept. By default, all that stand above the noise.
    form : {"vector", "plain", "augmented"}
        "vector" puts the components' complex matrices side by side. "plain" takes the quaternion matrix of
        the left transform about i, and "augmented" stacks that on its three involutions. An event costs rank
        2 in the augmented form, and 1 in the others.
    shrink : bool
        Weigh singular values by how far they stand above the noise (Gavish and Donoho, 2017). False keeps
        `rank` of them whole.
    w : int or sequence of int, optional
        Window sizes in samples, time first; 0 is the whole axis. The default is about four dominant periods
        by 24 traces, or 10 by 10 in 3-D.
    niter : int, optional
        Repeat ``x = alpha data + (1 - alpha live) filter(x)`` so many times, as published. By default the
        gaps are solved for by reweighted least squares, and the filter runs once.
    alpha : float, optional
        Live traces come out as ``alpha data + (1 - alpha) estimate`` (default: 0; with `niter`, 0.5).
    joint : bool
        False treats each component alone, as scalar SSA.
    outside : bool
        False leaves the cells outside the survey's outline empty.
    guard : bool, optional
        Work under an AGC that is undone afterwards, keep mutes and add no power. On unless `shrink` is False.

    Returns
    -------
    ndarray
        The denoised and filled gather, shaped as `data`.

    Examples
    --------
    >>> clean = indri.synth(nc=3, nt=200, nx=32, t=[0.2, 0.6], p=[4e-4, -3e-4])
    >>> noisy, _ = indri.degrade(clean, snr=0, perc=25)
    >>> indri.snr(indri.qssa(noisy), clean) > 10
    True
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
        options = SliceFilter(form if len(part) > 1 else "vector", rank and int(rank), shrink, niter, weight)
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
    gather: Floats, live: Bools, wanted: Bools, sizes: Sequence[int] | None, options: SliceFilter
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
