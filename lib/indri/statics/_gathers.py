"""A few CMP gathers with their geometry, which is how a line is taken, and static shifts of their traces."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Doubles, Floats
from indri._core.delays import delayed


class Gathers(NamedTuple):
    """`data` is (CMP, component, trace, time), and `coordinates` (CMP, trace, 4): sx, sy, gx, gy or NaN.

    The estimate also needs `offset`, (CMP, trace), and `velocity`, (CMP, time).
    """

    data: Floats
    coordinates: Doubles
    offset: Doubles | None = None
    velocity: Doubles | None = None

    @property
    def live(self) -> Bools:
        """Which (CMP, trace) have samples."""
        return np.asarray(self.data.any(axis=(1, 3)))


def shifted(gathers: Gathers, delays: Doubles) -> Floats:
    """The data, with the live traces in turn made later by `delays`, in samples."""
    result, live = gathers.data.copy(), gathers.live
    if delays.any():
        by_component = result.swapaxes(0, 1)
        by_component[:, live] = delayed(by_component[:, live], delays)
    return result
