"""The outline of a survey, from the cells of its grid that hold a trace."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from indri._core.arrays import Array, Bools

# How seldom random gaps may pass for a piece of the outside, anywhere on the grid.
_FALSE_ALARMS = 1e-3
# The share of a true edge that random gaps may notch.
_NOTCHED = 0.02
# A volume with more gaps than this owes them to its acquisition lines, and they come in whole planes.
_MOST_RANDOM_GAPS = 0.25


def inside_outline(recorded: Bools) -> Bools:
    """The cells within the outline of those `recorded`, both shaped as the spatial axes.

    Outside are the empty boxes that reach in from the grid's border and are too large to be chance, at the
    share of gaps that the survey has within. So the outline may be concave, and it is the smoother the
    sparser the survey. Holes are inside, and so are empty lines between recorded ones. A sparse
    survey on three or four axes has the outline of its projections on each pair of them.
    """
    recorded = np.asarray(recorded, bool)
    if recorded.all() or not recorded.any():
        return recorded.copy()
    axes = range(recorded.ndim)
    used = [np.flatnonzero(recorded.any(axis=tuple(set(axes) - {axis}))) for axis in axes]
    packed = recorded[np.ix_(*used)]
    inside = ~_outside(packed.squeeze()).reshape(packed.shape)
    for axis, lines in enumerate(used):
        inside = _with_empty_lines(inside, axis, lines, recorded.shape[axis])
    return inside


def _with_empty_lines(inside: Bools, axis: int, used: Array, length: int) -> Bools:
    """An empty line is inside where both of its neighbours are. Decimation may leave a few at either end."""
    lines = np.arange(length)
    before = (np.searchsorted(used, lines, "right") - 1).clip(0)
    after = np.searchsorted(used, lines).clip(max=len(used) - 1)
    step = np.median(np.diff(used)) if len(used) > 2 else 1
    spread: Bools = inside.take(before, axis) & inside.take(after, axis)
    spread.swapaxes(0, axis)[: used[0] if used[0] >= step else 0] = False
    spread.swapaxes(0, axis)[used[-1] + 1 if length - used[-1] > step else length :] = False
    return spread


def _outside(recorded: Bools) -> Bools:
    outside = np.zeros(recorded.shape, bool)
    if recorded.all():
        return outside
    gaps = _share_of_gaps(recorded)
    if recorded.ndim > 2 and gaps > _MOST_RANDOM_GAPS:
        for dropped in itertools.combinations(range(recorded.ndim), recorded.ndim - 2):
            outside |= np.expand_dims(_outside(np.asarray(recorded.any(axis=dropped))), dropped)
        return outside
    surprise = -math.log(gaps)
    border = sum(2 * recorded.size // n for n in recorded.shape)
    least_cells = math.log(border / _FALSE_ALARMS) / surprise
    for axis, way in itertools.product(range(recorded.ndim), (1, -1)):
        seen, marked = (np.moveaxis(cells, axis, -1)[..., ::way] for cells in (recorded, outside))
        depth = np.where(seen.any(axis=-1), seen.argmax(axis=-1), seen.shape[-1])
        marked |= np.arange(seen.shape[-1]) < _reach(depth, least_cells)[..., None]
    # A gap on the survey's edge lengthens a box that was large already. Only wide boxes may do so.
    width = math.ceil((-math.log(_NOTCHED) / surprise) ** (1 / (recorded.ndim - 1)))
    widths = [min(width, n) for n in recorded.shape]
    beyond = np.pad(outside, [(n - 1, n - 1) for n in widths], constant_values=True)
    return _sliding(np.maximum, _sliding(np.minimum, beyond, widths), widths)


def _share_of_gaps(recorded: Bools) -> float:
    """An upper bound, from the cells that have traces on both sides along every axis."""
    enclosed = np.ones(recorded.shape, bool)
    for axis, way in itertools.product(range(recorded.ndim), (1, -1)):
        if recorded.shape[axis] > 2:
            seen, marked = (cells.swapaxes(0, axis)[::way] for cells in (recorded, enclosed))
            marked[0] = False
            marked[1:] &= np.logical_or.accumulate(seen[:-1])
    gaps = int(np.sum(enclosed & ~recorded))
    bound = (gaps + 3 * math.sqrt(gaps) + 3) / max(int(enclosed.sum()), 1)
    return min(bound, 1 - float(recorded.mean()))


def _reach(depth: Array, least_cells: float) -> Array:
    """How far in from a face go the boxes of `least_cells` or more that stay within the empty `depth`."""
    reach = np.zeros_like(depth)
    for widths in _cross_sections(depth.shape, least_cells):
        deepest = _sliding(np.minimum, depth, widths)
        deepest = np.where(deepest * math.prod(widths) >= least_cells, deepest, 0)
        if deepest.any():
            padded = np.pad(deepest, [(n - 1, n - 1) for n in widths])
            reach = np.maximum(reach, _sliding(np.maximum, padded, widths))
    return reach


def _cross_sections(face: Sequence[int], cells: float) -> Iterator[tuple[int, ...]]:
    """Widths that double along each axis of a face, until they cover it or hold so many `cells`."""
    if not face:
        yield ()
        return
    for power in range((min(face[0], math.ceil(cells)) - 1).bit_length() + 1):
        width = min(1 << power, face[0])
        yield from ((width, *rest) for rest in _cross_sections(face[1:], cells / width))


def _sliding(extreme: np.ufunc, values: Array, widths: Sequence[int]) -> Array:
    """The least or greatest in each box of these widths that fits."""
    for axis, width in enumerate(widths):
        values, covered = values.swapaxes(0, axis), 1
        while covered < width:
            step = min(covered, width - covered)
            values, covered = extreme(values[:-step], values[step:]), covered + step
        values = values.swapaxes(0, axis)
    return values
