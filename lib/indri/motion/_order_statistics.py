"""Ranking the (member, component, ...) vectors of many windows at once."""

import itertools

import numpy as np

from indri._core.arrays import TINY, Floats
from indri._core.components import squared_norm


def distance(first: Floats, second: Floats) -> Floats:
    """Between (component, ...) vectors."""
    difference = first - second
    return np.abs(difference[0]) if len(difference) == 1 else np.sqrt(squared_norm(difference))


def upper_median(values: list[Floats]) -> Floats:
    """By passes of a bubble sort, which for a few large arrays is far quicker than sorting across them."""
    for _ in range(max(len(values) // 2, 1)):
        greatest, *others = values
        values = []
        for other in others:
            values.append(np.minimum(greatest, other))
            greatest = np.maximum(greatest, other)
    return greatest


def _summed_distances(members: Floats, weights: Floats | None = None, *, angular: bool = False) -> Floats:
    """Each (member, component, ...) vector's weighted distances or angles to the rest, summed."""
    if angular:
        lengths = np.sqrt(squared_norm(members.swapaxes(0, 1)))
        members = np.divide(members, lengths[:, None] + TINY, dtype=np.float32)
    sums = np.zeros_like(members[:, 0])
    for first, second in itertools.combinations(range(len(members)), 2):
        apart = distance(members[first], members[second])
        if angular:
            apart = np.arcsin(np.minimum(apart / 2, 1))
        sums[first] += apart if weights is None else apart * weights[second]
        sums[second] += apart if weights is None else apart * weights[first]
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
