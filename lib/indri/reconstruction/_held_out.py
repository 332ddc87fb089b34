"""Which live traces to hold out, so that rebuilding them is like rebuilding the missing ones."""

import numpy as np

from indri._core.arrays import Bools, Doubles, Floats, Indices
from indri.reconstruction._neighbours import Neighbours

FOLDS = 6
# Classes of remoteness to a factor of e, and how many of them are alike.
CLASSES, _CLASS_REACH = 3, 1.2
_GOLDEN = (5**0.5 - 1) / 2
# A gap's edges recede by about a third of its width.
_RECEDING = 3.2
_MOST_RECEDED = 1 / 3
# Gaps of five traces, or holes of ten by ten.
_WIDE = 1.4


def classes_of(neighbours: Neighbours) -> Indices:
    return np.asarray(np.rint(CLASSES * np.log(neighbours.remoteness)), np.intp)


def class_likeness(classes: Indices, number: int) -> Doubles:
    """How far held-out traces of these classes stand for missing ones of that class."""
    squares = ((classes - number) / _CLASS_REACH) ** 2
    return np.asarray(np.exp(0.5 * (squares.min() - squares)) + 1e-3)


def _falling_off(heights: Floats) -> Floats:
    """The highest of the cones, of slope 1 along each axis, that stand on these heights."""
    for axis, length in enumerate(heights.shape):
        steps = np.arange(length, dtype=np.float32).reshape(-1, *[1] * (heights.ndim - axis - 1))
        for _ in range(2):
            heights = np.flip(np.maximum.accumulate(heights + steps, axis=axis) - steps, axis)
    return heights


def held_out(live: Bools, missing: Bools, reach: float, fold: int = 0) -> Bools:
    """One live trace in FOLDS, and those on the edges of wide gaps, which then stand for their middles.

    All lie within `reach` cells of a missing one. The arrays are shaped as the spatial axes.
    """
    held = np.zeros_like(live)
    held[live] = (np.arange(np.count_nonzero(live)) * _GOLDEN + 0.3) % 1 * FOLDS // 1 == fold
    held &= _falling_off(missing * np.float32(reach)) > 0
    far = np.zeros(live.shape, np.float32)
    far[missing] = Neighbours.of(live, missing).remoteness * sum(n > 1 for n in live.shape)
    wide = _falling_off(np.where(far > _WIDE, 2 * far, 0)) > 0
    # Among sparse traces every gap is wide, and one trace more makes a like one.
    density = live[(live | missing) & (live | ~wide)].mean()
    depth = _falling_off(np.where(far > _WIDE, _RECEDING * far, 0)) * density**2 * live
    return held | (depth >= max(1, np.quantile(depth[live], 1 - _MOST_RECEDED)))
