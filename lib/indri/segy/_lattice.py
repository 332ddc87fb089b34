"""Finding the regular spacing in a key's values, through gaps, jitter and the rounding of header words."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Doubles, Indices
from indri._core.axis import Axis

JITTER = 0.15  # Of a step: how far values may stray from an axis that counts as theirs.
_SPARSEST = 4  # Places a value, on an axis that nobody asked for.
_FEWEST_STEPS, _MOSTLY = 12, 0.8  # The steps, and the share of whole ones, that show a spacing.
_FEWEST_LEAPS = 4  # Steps of two among steps of one that are more likely rounding than missing traces.
_DENOMINATORS = (1, 2, 4, 8, 16, 10)  # Of the spacings that surveys have.


class Placement(NamedTuple):
    """Each trace's index along an axis. If `is_true`, the axis's coordinates are the key's values.

    If `is_rounded`, they are truer than those.
    """

    axis: Axis
    places: Indices
    is_true: bool = True
    is_rounded: bool = False


def ranks(*columns: Array) -> Indices:
    """The place of each row among the distinct rows, sorted with the first column slowest."""
    order = np.lexsort(columns[::-1])
    is_new = np.zeros(len(order), bool)
    for column in columns:
        is_new[1:] |= np.diff(column[order]) != 0
    result = np.empty(len(order), np.intp)
    result[order] = np.cumsum(is_new)
    return result


def within(group: Indices, rank: Indices) -> Indices:
    """Ranks counted afresh in each group."""
    first = np.full(group.max() + 1, rank.max())
    np.minimum.at(first, group, rank)
    return rank - first[group]


def fitted(index: Indices, values: Doubles) -> Axis:
    """The least-squares line through the values, rid of rounding dust."""
    centred = index - index.mean()
    step = float(centred @ (values - values.mean()) / (centred @ centred)) if index.any() else 1.0
    step = float(f"{step:.9g}") if step > 0 else 1.0
    return Axis(int(index.max()) + 1, round(float((values - step * index).mean()), 6) + 0.0, step)


def _inner_steps(values: Doubles, gather: Indices) -> Doubles:
    order = np.lexsort((values, gather))
    gaps = np.diff(values[order])[np.diff(gather[order]) == 0]
    return gaps[gaps > 0]


def _likely_steps(gaps: Doubles, rounding: float) -> Iterator[float]:
    least, slack = gaps.min(), 1.001 * rounding
    ones, twos = (np.sum(np.abs(gaps - count * rounding) < rounding / 2) for count in (1, 2))
    if rounding > JITTER * least and (not ones or twos >= max(_FEWEST_LEAPS, JITTER * ones)):
        yield float(gaps[gaps <= least + slack].mean())
        yield float(gaps[np.abs(gaps - np.quantile(gaps, 0.5, method="lower")) <= slack].mean())
    yield float(gaps[gaps < 1.4 * least].mean())
    is_whole = np.array_equal(gaps, np.rint(gaps)) and gaps.max() < 2**62
    # Rounded lengths are all multiples of one, which says nothing of their spacing.
    if is_whole and (common := int(np.gcd.reduce(gaps.astype(np.int64)))) > rounding:
        yield common


def _before_rounding(axis: Axis, index: Indices, values: Doubles, rounding: float) -> Axis | None:
    """The plainest axis near the fitted one that would be rounded to these values, if any would."""
    # Cutting towards zero moves the two sides of a split spread apart.
    band = rounding * (2 if values.min() < 0 < values.max() and axis.d > 3 * rounding else 1) * (1 + 1e-6)
    if axis.d < 1.1 * rounding or np.ptp(values - axis.d * index) > 1.25 * band:
        return None
    for step in (round(axis.d * parts) / parts for parts in _DENOMINATORS):
        rest = values - step * index
        if step and np.ptp(rest) <= band and abs(step - axis.d) * axis.n <= 0.4 * band:
            middle = float(rest.max() + rest.min()) / 2
            origins = (round(middle / grain) * grain for grain in (1, step, step / 2))
            fitting = (origin for origin in origins if np.abs(rest - origin).max() <= band / 2)
            return Axis(axis.n, round(next(fitting, middle), 6) + 0.0, step)
    return axis


def lattice(values: Doubles, gather: Indices, rounding: float) -> Placement | None:
    """A regular axis, gaps allowed, with the spacing that the values have inside a gather.

    `rounding` is the width of the band into which the headers' words may have spread them.
    """
    gaps = _inner_steps(values, gather)
    distinct, which = np.unique(values, return_inverse=True)
    if not gaps.size:
        return Placement(Axis(1, float(distinct[0])), which) if len(distinct) == 1 else None
    fold = within(gather, ranks(gather, values)).max() + 1
    for step in dict.fromkeys(_likely_steps(gaps, rounding)):
        places = np.cumsum(np.rint(np.diff(distinct, prepend=distinct[0]) / step))
        if not 0 < places[-1] < _SPARSEST * fold:
            continue
        index = places.astype(np.intp)[which]
        axis = fitted(index, values)
        stray = np.abs(axis.coordinates[index] - values).max()
        if stray > 1e-6 * axis.d and (unrounded := _before_rounding(axis, index, values, rounding)):
            return Placement(unrounded, index, is_rounded=rounding / 2 > JITTER * axis.d)
        if stray <= JITTER * axis.d:
            return Placement(axis, index)
    return None


def spaced(values: Doubles, gather: Indices, rounding: float) -> Placement | None:
    """Traces side by side, but for a gap wherever a step and the two beside it are plainly whole multiples.

    A long step among uneven ones is no gap: offsets jump so where a line passes beside its receiver.
    """
    rank = ranks(gather, values)
    distinct = np.unique(rank, return_index=True)[1]
    gaps, inside = np.diff(values[distinct]), np.diff(gather[distinct]) == 0
    if inside.sum() < _FEWEST_STEPS:
        return None
    short = np.quantile(gaps[inside], 0.25, method="lower")
    is_coarse = JITTER * short < rounding <= short / 2
    single = gaps[inside & (gaps < max(1.4 * short, is_coarse * (short + 1.001 * rounding)))]
    step = single.mean() if is_coarse else np.median(single)
    multiples = gaps / step
    steps = np.maximum(np.rint(multiples), 1)
    whole = np.abs(multiples - steps) <= max(JITTER, is_coarse * rounding / step)
    if whole[inside].mean() < _MOSTLY:
        return None
    even = np.pad(whole | ~inside, 1, constant_values=True)
    plain = inside & whole & even[:-2] & even[2:]
    index = within(gather, np.cumsum([0, *np.where(plain, steps, 1)]).astype(np.intp)[rank])
    if index.max() >= _SPARSEST * (within(gather, rank).max() + 1):
        return None
    return Placement(fitted(index, values), index, False)
