"""A gather to reconstruct: its live traces, where they lie, and the cells that are wanted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Bools, Floats, live_traces, with_components
from indri._core.errors import IndriError
from indri._core.geometry import FARTHEST_STRAY, MOST_SPATIAL_AXES
from indri._core.outline import inside_outline


class Survey(NamedTuple):
    """`gather` is (component, *space, t), `live` (component, *space), and `inside` (*space).

    `stray` (axis, *space) is how many cells each trace lies from its own, in the order of the array's axes.
    """

    gather: Floats
    live: Bools
    inside: Bools
    stray: Floats | None

    @classmethod
    def of(
        cls, samples: Floats, mask: ArrayLike | None, position: ArrayLike | None, outside: bool
    ) -> "Survey":
        gather = with_components(samples)
        if gather.ndim - 2 > MOST_SPATIAL_AXES:
            raise IndriError(f"data has {gather.ndim - 2} spatial axes; give at most {MOST_SPATIAL_AXES}")
        live = live_traces(gather, mask)
        recorded = np.asarray(live.any(axis=0))
        inside = np.ones_like(recorded) if outside else inside_outline(recorded)
        return cls(gather, live, inside, None if position is None else _stray(position, recorded))

    def part(self, components: slice) -> "Survey":
        return self._replace(gather=self.gather[components], live=self.live[components])


def _stray(position: ArrayLike, recorded: Bools) -> Floats | None:
    """None if all traces lie on the grid."""
    places, shape = np.asarray(position, np.float64), (recorded.ndim, *recorded.shape)
    if places.squeeze().shape != tuple(n for n in shape if n != 1):
        raise IndriError(
            f"position has shape {places.shape}; give one value a trace and axis, shaped {shape}"
        )
    stray = np.where(recorded, places.reshape(shape)[::-1] - np.indices(recorded.shape), 0)
    if not (farthest := np.abs(stray).max()) <= FARTHEST_STRAY:
        raise IndriError(
            f"position puts a live trace {farthest:.3g} cells from its own; give it in cells, with x first"
        )
    return stray.astype(np.float32) if stray.any() else None
