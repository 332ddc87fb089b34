"""Trace headers for the empty cells of a grid, drawn from the cells round them."""

from collections.abc import Callable

import numpy as np

from indri._core.arrays import Array, Bools, Doubles, Indices
from indri.segy._key_values import set_values, values
from indri.segy._words import ABSENT, COORDINATES, ELEVATIONS

_COUNTERS = ("tracl", "tracr", "fldr", "tracf", "ep", "cdp", "cdpt", "iline", "xline", "sp")
_INTERPOLATED = ("offset", *COORDINATES, *ELEVATIONS, *_COUNTERS)


def blend(headers: Array, others: Array, weight: Doubles) -> None:
    """Move the geometry and counters of `headers` by this share of the way to those of `others`."""
    for key in _INTERPOLATED:
        set_values(headers, key, (1 - weight) * values(headers, key) + weight * values(others, key))


class Gaps:
    """Each empty cell copies the header of a `near` cell, with geometry on the line through a `far` one.

    The two lie on one grid line with it, along the earliest axis that has two. They may be empty
    themselves, and filled along an earlier axis. Another component of the same place comes first.
    """

    def __init__(self, recorded: Bools, component_axis: int | None) -> None:
        self._recorded = recorded.ravel()
        self._near, self._far = np.zeros((2, *recorded.shape), np.intp)
        known = recorded.copy()
        spatial = [axis for axis in reversed(range(known.ndim)) if axis != component_axis]
        passes = [] if component_axis is None else [(component_axis, False)]
        for axis, interpolate in passes + [(axis, both) for both in (True, True, False) for axis in spatial]:
            if not known.all():
                self._fill(known, axis, interpolate)

    def _fill(self, known: Bools, axis: int, interpolate: bool) -> None:
        numbers = np.arange(known.size).reshape(known.shape)
        cells, lines, near, far = (np.moveaxis(a, axis, -1) for a in (numbers, known, self._near, self._far))
        count = lines.sum(-1, keepdims=True)
        wanted = ~lines & (count > interpolate)
        # Known cells in line order: the pair for an empty cell is its two neighbours, or the two at the end.
        sources = cells[lines]
        line_end = np.cumsum(count).reshape(count.shape)
        previous = np.cumsum(lines).reshape(lines.shape) - 1
        first = np.clip(previous, line_end - count, line_end - 1 - interpolate)[wanted]
        before, after, here = sources[first], sources[first + interpolate], cells[wanted]
        near[wanted] = np.where(here - before <= after - here, before, after)
        far[wanted] = before + after - near[wanted]
        lines |= wanted

    def headers(self, cells: Indices, read: Callable[[Indices], Array]) -> Array:
        """The headers of these cells, given a function that reads those of recorded ones."""
        distinct, which = np.unique(cells, return_inverse=True)
        recorded = self._recorded[distinct]
        known = read(distinct[recorded])
        headers = np.empty(len(distinct), known.dtype)
        headers[recorded] = known
        if (empty := distinct[~recorded]).size:
            near, far = self._near.flat[empty], self._far.flat[empty]
            made, other = np.split(self.headers(np.concatenate([near, far]), read), 2)
            weight = np.divide(empty - near, far - near, out=np.zeros(len(empty)), where=far != near)
            blend(made, other, weight)
            made["state"] = ABSENT
            headers[~recorded] = made
        return headers[which]
