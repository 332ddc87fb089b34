"""Order-statistic filters of vectors, along the local dip."""

import itertools
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import TINY, Floats, Indices, as_floats, component_groups, rescaled
from indri._core.components import as_line, balancing_scales, squared_norm
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri._core.no_harm import without_harm
from indri._core.period import period_of
from indri._core.threads import blocks, parallel_map
from indri._core.traces import FineTraces, ramp, smooth
from indri.motion._local_dips import local_dips

MEDIAN_TYPES = ("median", "directional", "trimmed")
MEDIAN_TRACES, ALPHA, THRESHOLD = 7, 0.4, 3.0

_MOST_MEMBERS = 225
_BLOCK_SAMPLES = 1 << 17
_SPIKE = 0.6


def _summed_distances(members: Floats, weights: Floats | None = None, *, angular: bool = False) -> Floats:
    """Each (member, component, ...) vector's weighted distances or angles to the rest, summed."""
    if angular:
        lengths = np.sqrt(squared_norm(members.swapaxes(0, 1)))
        members = np.divide(members, lengths[:, None] + TINY, dtype=np.float32)
    sums = np.zeros_like(members[:, 0])
    for first, second in itertools.combinations(range(len(members)), 2):
        distance = np.sqrt(squared_norm(members[first] - members[second]))
        if angular:
            distance = np.arcsin(np.minimum(distance / 2, 1))
        sums[first] += distance if weights is None else distance * weights[second]
        sums[second] += distance if weights is None else distance * weights[first]
    return sums


def _least(scores: Floats, count: int) -> Floats:
    """1 for the `count` lowest along the first axis, and 0 for the rest. Ties go to the earlier."""
    ranks = np.zeros(scores.shape, np.uint8)
    for first, second in itertools.combinations(range(len(scores)), 2):
        behind = scores[first] > scores[second]
        ranks[first] += behind
        ranks[second] += ~behind
    return (ranks < count).astype(np.float32)


def order_statistic(members: Floats, type: str, alpha: float) -> Floats:
    """The filter's choice among (member, component, ...) vectors."""
    kept = max(round((1 - alpha) * len(members)), 1)
    scores = _summed_distances(members, angular=type == "directional")
    if type == "directional":
        aligned = _least(scores, kept)
        scores = np.where(aligned, _summed_distances(members, aligned), np.inf)
    count = kept if type == "trimmed" else 1
    return np.einsum("m...,mc...->c...", _least(scores, count), members) / np.float32(count)


def _outlying(members: Floats, filtered: Floats, threshold: float, period: float) -> Floats:
    """From 0 to 1, how plainly the first member lies further from `filtered` than the others usually do."""
    distances = np.sqrt(squared_norm((members - filtered).swapaxes(0, 1)))
    usual = smooth(np.sort(distances[1:], axis=0)[len(distances) // 2], 1, round(2 * period)) + np.float32(
        1e-12
    )
    # A burst shows in the mean over half a period, and a spike in its own sample.
    own = np.maximum(smooth(distances[0], 1, round(period / 2)), distances[0] * _SPIKE)
    return ramp(own / usual, 2 * threshold / 3, 4 * threshold / 3)


def _nearest_live(live: Indices, count: int) -> Indices:
    """(member, live trace): each live trace, then its live neighbours. At the ends windows move inwards."""
    own = np.arange(len(live))
    window = (own - count // 2).clip(0, len(live) - count) + np.arange(count)[:, None]
    return live[np.take_along_axis(window, np.abs(window - own).argsort(axis=0, kind="stable"), axis=0)]


def _filter(
    gather: Floats, type: str, traces: int, samples: int, pmax: float | None, alpha: float, threshold: float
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
    dips = local_dips(gather, period, max(traces // 2, 3), pmax if traces > 1 else 0)
    fine = FineTraces(gather)
    lags = sorted(range(-(samples // 2), samples // 2 + 1), key=abs)

    def filter_block(block: slice) -> None:
        own = live[block]
        members = np.stack(
            [
                fine.read(
                    other,
                    np.arange(lag, lag + nt, dtype="f4") + dips[own] * (other - own).astype("f4")[:, None],
                )
                for lag in lags
                for other in neighbours[:, block]
            ]
        )
        filtered = order_statistic(members, type, alpha)
        share = _outlying(members, filtered, threshold, period) if threshold else np.float32(1)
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
    """Remove spikes, bursts and bad traces from ([component,] x, t) data, keeping the direction of motion.

    The window holds `traces` live traces by `samples` samples, and follows the local dip, which is sought
    up to `pmax` samples a trace (by default 0.6 of the dominant period; 0: a level window). Its vectors
    are ranked by R_i = sum_j |v_i - v_j|.

        median       the vector of least R (Astola, Haavisto and Neuvo, 1990)
        trimmed      the mean of those left when the share `alpha` of highest R is dropped
        directional  the median of those left when the share `alpha` with the greatest summed angle to
                     the rest is dropped; `alpha=1` ranks by angle alone

    A sample is replaced only where it lies about `threshold` times further from that result than its
    neighbours do: by default 3 for the median, and 0, which replaces all, for the other two. Dead traces
    stay dead. `joint=False` filters each component alone. `guard` balances amplitudes inside, keeps mutes
    and adds no power; it is on except for the textbook filters, which have `pmax=0` and `threshold=0`.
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
    groups = [gather[group] for group in component_groups(len(gather), joint)]
    method = partial(
        _filter, type=type, traces=traces, samples=samples, pmax=pmax, alpha=alpha, threshold=threshold
    )
    guarded = (pmax, threshold) != (0, 0) if guard is None else guard
    filtered = [without_harm(method, group) if guarded else method(group) for group in groups]
    return np.reshape(filtered, record.shape)
