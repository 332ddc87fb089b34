"""Order-statistic filters of vectors, along the local dip."""

from functools import partial
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, Floats, Indices, as_floats, component_groups, rescaled
from indri._core.components import as_line, balancing_scales
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri._core.no_harm import without_harm
from indri._core.period import period_of
from indri._core.threads import blocks, parallel_map
from indri._core.traces import FineTraces, ramp, smooth
from indri.motion._growth import expected_rise, trace_strengths
from indri.motion._local_dips import local_dips
from indri.motion._order_statistics import distance, order_statistic, upper_median

MEDIAN_TYPES = ("median", "directional", "trimmed")
MEDIAN_TRACES, ALPHA, THRESHOLD = 7, 0.4, 3.0

_MOST_MEMBERS = 225
_BLOCK_SAMPLES = 1 << 18
_SPIKE = 0.6
_TREND = 1.5


def _outlying(
    members: Floats, filtered: Floats, threshold: float, period: float, steps: Indices, strengths: Doubles
) -> Floats:
    """From 0 to 1, how plainly the first member lies further from `filtered` than the others usually do.

    `steps` and `strengths` are as for `expected_rise`.
    """
    own, *others = (distance(member, filtered) for member in members)
    usual = smooth(upper_median(others), 1, round(2 * period)) + np.float32(1e-12)
    usual = np.maximum(usual, _TREND * expected_rise(members, filtered, steps, strengths, round(2 * period)))
    skew = np.abs(np.sign(steps).sum(axis=0, dtype=np.float32)) / max(len(steps) - 1, 1)
    if (ends := skew > 0).any():
        # A one-sided window extrapolates. What grows towards the end shows on the nearest traces too.
        shared = np.minimum(own[ends], np.maximum(others[0][ends], others[1][ends]))
        nearest = smooth(shared, 1, round(2 * period))
        usual[ends] = np.maximum(usual[ends], _TREND * skew[ends, None] * nearest)
    # A burst shows in the mean over half a period, and a spike in its own sample.
    own = np.maximum(smooth(own, 1, round(period / 2)), own * _SPIKE)
    return ramp(own / usual, 2 * threshold / 3, 4 * threshold / 3)


def _nearest_live(live: Indices, count: int) -> Indices:
    """(member, live trace): each live trace, then its live neighbours. At the ends windows move inwards."""
    own = np.arange(len(live))
    window = (own - count // 2).clip(0, len(live) - count) + np.arange(count)[:, None]
    return live[np.take_along_axis(window, np.abs(window - own).argsort(axis=0, kind="stable"), axis=0)]


def _filter(
    gather: Floats,
    strengths: Doubles,
    type: str,
    traces: int,
    samples: int,
    pmax: float | None,
    alpha: float,
    threshold: float,
) -> Floats:
    live = np.flatnonzero(gather.any(axis=(0, 2)))
    result = gather.copy()
    if min(traces, len(live)) * samples < 3:
        if len(live):
            warn("under 3 live traces cannot outvote one another, and are unchanged; try samples=3")
        return result
    scales = balancing_scales(gather)
    gather = gather / scales
    period, nt = period_of(gather), gather.shape[-1]
    neighbours = _nearest_live(live, min(traces, len(live)))
    steps = live.searchsorted(neighbours) - np.arange(len(live))
    dips = local_dips(gather, period, max(traces // 2, 3), pmax if traces > 1 else 0)
    lags = sorted(range(-(samples // 2), samples // 2 + 1), key=abs)

    def filter_block(block: slice) -> None:
        own, near = live[block], np.unique(neighbours[:, block])
        fine, slopes = FineTraces(gather[:, near]), dips[own]
        members = np.empty((len(neighbours) * samples, len(gather), len(own), nt), np.float32)
        members[0] = gather[:, own]
        for member, (lag, other) in list(zip(members, product(lags, neighbours[:, block]), strict=True))[1:]:
            times = np.arange(lag, lag + nt, dtype="f4") + slopes * (other - own).astype("f4")[:, None]
            member[:] = fine.read(near.searchsorted(other), times)
        filtered = order_statistic(members, type, alpha)
        window = steps[:, block], strengths[neighbours[:, block]]
        share = _outlying(members, filtered, threshold, period, *window) if threshold else np.float32(1)
        result[:, own] = result[:, own] * (1 - share) + rescaled(filtered * share, scales)

    parallel_map(filter_block, blocks(len(live), _BLOCK_SAMPLES // (nt * len(neighbours) * samples)))
    return result


def qmedian(
    data: ArrayLike,
    *,
    type: str = "median",
    traces: int = MEDIAN_TRACES,
    samples: int = 1,
    pmax: float | None = None,
    alpha: float = ALPHA,
    threshold: float | None = None,
    joint: bool = True,
    guard: bool | None = None,
) -> Floats:
    """Vector median filter along the local dip: remove spikes, bursts and bad traces.

    The direction of motion is kept. The vectors v of a window are ranked by ``R_i = sum_j |v_i - v_j|``::

        median       the vector of least R (Astola, Haavisto and Neuvo, 1990)
        trimmed      the mean of those left when the share alpha of highest R is dropped
        directional  the median of those left when the share alpha with the greatest summed angle
                     to the rest is dropped; alpha=1 ranks by angle alone

    The textbook filters are ``pmax=0, threshold=0``.

    Parameters
    ----------
    data : array ([component,] x, t)
        The gather.
    type : {"median", "trimmed", "directional"}
        The filter. "trimmed" lowers random noise too.
    traces, samples : int
        Live traces and time samples in the window. Both are odd, and their product is 3 to 225.
    pmax : float, optional
        The steepest dip that the window follows, in samples a trace. The default is 0.6 of the dominant
        period, and 0 gives a flat window.
    alpha : float
        The share of the window that "trimmed" and "directional" drop.
    threshold : float, optional
        A sample is replaced only where it lies about this many times further from the filter's result than
        its neighbours do. The default is 3 for "median", and 0, which replaces all, for the other two.
    joint : bool
        False filters each component alone.
    guard : bool, optional
        Work under an AGC that is undone afterwards, keep mutes and add no power. On except for the textbook
        filters.

    Returns
    -------
    ndarray
        The filtered gather, shaped as `data`. Dead traces stay dead.

    Examples
    --------
    >>> clean = indri.synth(nc=3, nt=250, nx=32)
    >>> spiky = clean.copy()
    >>> spiky[:, 10, 80] = 100
    >>> indri.snr(spiky, clean) < 0, indri.snr(indri.qmedian(spiky), clean) > 25
    (True, True)
    """
    check_choice("type", type, MEDIAN_TYPES)
    for name, size in (("traces", traces), ("samples", samples)):
        if size < 1 or size % 2 != 1:
            raise IndriError(f"{name}={size} gives a window no centre; give an odd number from 1 up")
    if not 3 <= traces * samples <= _MOST_MEMBERS:
        raise IndriError(
            f"the window holds {traces * samples} samples; give traces= x samples= of 3 to {_MOST_MEMBERS}"
        )
    check_range("alpha", alpha, least=0, most=1)
    check_range("threshold", threshold, least=0, most=1e6)
    record = as_floats(data)
    gather = as_line(record)
    check_range("pmax", pmax, least=0, most=gather.shape[-1])
    if threshold is None:
        threshold = THRESHOLD if type == "median" else 0
    guarded = (pmax, threshold) != (0, 0) if guard is None else guard
    filtered = []
    for group in (gather[some] for some in component_groups(len(gather), joint)):
        method = partial(
            _filter, strengths=trace_strengths(group), type=type, traces=traces, samples=samples, pmax=pmax,
            alpha=alpha, threshold=threshold,
        )  # fmt: skip
        filtered.append(without_harm(method, group) if guarded else method(group))
    return np.reshape(filtered, record.shape)
