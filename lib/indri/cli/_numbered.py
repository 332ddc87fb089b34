"""For programs that treat any number of spatial axes alike, and need to know which gather they have."""

import numpy as np

from indri._core.arrays import Array
from indri.cli._feeds import Feed
from indri.cli._layout import Layout, component_layout
from indri.rsf._header import Header


def gather_layout(header: Header, caxis: int | None) -> Layout:
    """Up to four spatial axes before a component axis. Without one, each 2-D panel is a gather."""
    layout = component_layout(header, caxis, most_space=4)
    return layout if layout.component else component_layout(header, 0)


class GatherNumbers(Feed):
    """Feeds `Job.run` each gather's number, from 0, whichever thread takes it."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.size = 1
        self._next = 0

    def read(self, gathers: int) -> Array:
        self._next += gathers
        return np.arange(self._next - gathers, self._next)
