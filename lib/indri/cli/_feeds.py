"""Files read in step with the gathers."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from indri._core.arrays import MAX_COMPONENTS, Array, Indices
from indri._core.errors import IndriError
from indri.cli._layout import Layout
from indri.cli._source import Source
from indri.rsf import shape_of


class Feed:
    """Finite real arrays of one shape, one for each of `count` gathers. A shorter file repeats each."""

    def __init__(self, reader: Source, shape: Sequence[int], count: int, dtype: type = np.float32) -> None:
        if reader.format.dtype.kind == "c":
            raise IndriError(f"{reader.name} has complex samples; give real ones (sfreal)")
        self.reader = reader
        self.shape = tuple(shape)
        self.count = count
        self.size = math.prod(shape)
        self._dtype = dtype
        self._repeats = count * self.size // reader.size
        self._served = 0
        self._ahead: Array = np.empty((0,), dtype)
        self._current: Array = np.empty(0)

    def peek(self) -> Array:
        """The next array, which `read` will still return."""
        return self.look_ahead(1)[0]

    def look_ahead(self, gathers: int) -> Array:
        """The next `gathers` arrays, stacked, which `read` will still return."""
        if (missing := gathers - len(self._ahead)) > 0:
            fresh = self._fresh(missing)
            self._ahead = np.concatenate([self._ahead, fresh]) if len(self._ahead) else fresh
        return self._ahead[:gathers]

    def read(self, gathers: int) -> Array:
        """The next `gathers` arrays, stacked."""
        if not len(self._ahead):
            return self._fresh(gathers)
        arrays = self.look_ahead(gathers)
        # An empty view would keep all that was looked at in memory.
        self._ahead = self._ahead[gathers:] if gathers < len(self._ahead) else self._ahead[:0].copy()
        return arrays

    def _fresh(self, gathers: int) -> Array:
        if self._repeats == 1:
            return self._read(gathers)
        arrays = []
        for number in range(self._served, self._served + gathers):
            if number % self._repeats == 0:
                self._current = self._read(1)
            arrays.append(self._current)
        self._served += gathers
        return np.concatenate(arrays)

    def _read(self, gathers: int) -> Array:
        return self.reader.read_finite(gathers, self.size, self._dtype).reshape(gathers, *self.shape)


class ComputedFeed(Feed):
    """Feeds each gather an array of `shape` that comes from no file: `compute` takes the gathers' numbers."""

    def __init__(self, count: int, shape: Sequence[int], compute: Callable[[Indices], Array]) -> None:
        self.shape, self.count, self.size = tuple(shape), count, math.prod(shape)
        self._compute, self._served, self._ahead = compute, 0, np.empty(0)

    def _fresh(self, gathers: int) -> Array:
        self._served += gathers
        return self._compute(np.arange(self._served - gathers, self._served))


class GatherNumbers(ComputedFeed):
    """Feeds `Job.run` each gather's number, from 0, whichever thread takes it."""

    def __init__(self, count: int) -> None:
        super().__init__(count, (), np.asarray)


def matching_feed(
    reader: Source, layout: Layout, shapes: Sequence[tuple[int, ...]], what: str, dtype: type = np.float32
) -> Feed:
    """A feed of the first of `shapes` that the file holds, once or once a gather. `what` describes them."""

    def squeezed(shape: Sequence[int]) -> list[int]:
        return [n for n in shape if n != 1]

    held = squeezed(shape_of(reader.axes))
    rests = [(), shape_of(layout.rest)]
    if layout.rest and layout.rest[0].n <= MAX_COMPONENTS:
        # Programs that take each panel in turn count components among the gathers.
        rests.append(shape_of(layout.rest[1:]))
    wanted = [(shape, rest + shape) for rest in rests for shape in shapes]
    for shape, whole in wanted:
        # Values listed flat, as trace headers are, have no shape to disagree with.
        if held == squeezed(whole) or (len(held) == 1 and held[0] == math.prod(whole)):
            return Feed(reader, shape, layout.count, dtype)

    def spelt(shape: Sequence[int]) -> str:
        return " x ".join(map(str, reversed(squeezed(shape)))) or "1"

    options = dict.fromkeys(spelt(whole) for _, whole in wanted)
    raise IndriError(f"{reader.name} holds {spelt(held)} values; give {what}: {' or '.join(options)}")
