"""The level that the neighbouring traces allow a trace, against which erratic noise stands out."""

import numpy as np

from indri._core.arrays import Array, Floats


def mirrored(index: Array, length: int) -> Array:
    """Indices beyond either end of an axis, reflected back into it."""
    last = max(length - 1, 1)
    return np.minimum(last - abs(index % (2 * last) - last), length - 1)


def neighbours_level(level: Floats, reach: int) -> Floats:
    """For (x, block of time, ...) levels, the median over `reach` live traces on each side.

    Each of those gives its greatest level near that time, and the further it is the wider it looks. So
    an event is allowed whatever its dip, aliasing or statics, if most neighbours have it somewhere.
    """
    allowed = np.zeros_like(level)
    recorded = np.flatnonzero(level.reshape(len(level), -1).any(1))
    widened, around = level[recorded], []
    for lag in range(1, reach + 1):
        if lag % 2:
            before, widened = widened, widened.copy()
            np.maximum(widened[:, 1:], before[:, :-1], out=widened[:, 1:])
            np.maximum(widened[:, :-1], before[:, 1:], out=widened[:, :-1])
        around += [widened[mirrored(np.arange(len(recorded)) + side, len(recorded))] for side in (-lag, lag)]
    # Passes of a bubble sort, each of which drops the greatest: quicker than a sort of short rows.
    for _ in range(reach):
        greatest = around.pop()
        for other in around:
            lower = np.minimum(other, greatest)
            np.maximum(other, greatest, out=greatest)
            other[...] = lower
    allowed[recorded] = greatest
    return allowed
