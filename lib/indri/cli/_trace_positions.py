"""A file that tells where each trace was recorded, in the units of the spatial axes."""

import math
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Doubles, Indices
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.geometry import FARTHEST_STRAY, MOST_SPATIAL_AXES
from indri.cli._feeds import Feed, matching_feed
from indri.cli._layout import Layout
from indri.cli._source import Source


def position_feed(reader: Source, layout: Layout) -> Feed:
    """Arrays (entry, *space), with an entry for each spatial axis. Axes of one cell may go without."""
    space = layout.shape[1:-1]
    # A header does not tell how many axes of one cell follow the last long one.
    most = len(layout.space) if layout.component or layout.rest else MOST_SPATIAL_AXES
    if sum(axis.n > 1 for axis in reader.axes) < 2:
        # A flat list that is too long would pass for one with such axes.
        most = len(space) if math.prod(space) > 1 else most
    shapes = [(count, *space) for count in range(len(space), most + 1)]
    return matching_feed(reader, layout, shapes, "each trace's place along every spatial axis", np.float64)


class Cells(NamedTuple):
    """The spatial `axes` of a volume, against which the positions in the file `name` are measured."""

    axes: tuple[Axis, ...]
    name: str

    def locate(self, positions: Doubles, recorded: Bools) -> Doubles:
        """`positions` (entry, *space) counted in cells, for each axis of `recorded` from its last."""
        kept = [number for number, axis in enumerate(self.axes) if number == 0 or axis.n > 1]
        entries = positions if len(positions) == len(kept) else positions[kept]
        located = np.empty(entries.shape)
        indices: tuple[Indices, ...] = np.indices(recorded.shape, sparse=True)
        for entry, own in enumerate(reversed(indices)):
            number, axis = kept[entry] + 2, self.axes[kept[entry]]
            if not axis.d:
                raise IndriError(f"d{number}=0 gives {self.name} no scale; set the spacing of that axis")
            located[entry] = np.where(recorded, (entries[entry] - axis.o) / axis.d, own)
            distance = np.abs(located[entry] - own)
            if distance.max() > FARTHEST_STRAY:
                worst = np.unravel_index(distance.argmax(), distance.shape)
                raise IndriError(
                    f"{self.name} puts trace {distance.argmax() + 1} at {entries[entry][worst]:.8g} on axis "
                    f"{number}, {distance.max():.3g} cells from its own at "
                    f"{axis.coordinates[worst[-1 - entry]]:.8g}; give positions in the axes' units, axis 2 "
                    "first, and put each trace in its nearest cell (sffromsegy bin=)"
                )
        return located
