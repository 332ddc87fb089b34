"""Saved trace headers for data that have since been windowed, reversed, resampled or stacked."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from indri._core.arrays import Array, Doubles, Indices
from indri._core.axis import Axis
from indri._core.errors import warn
from indri.segy import _words as words
from indri.segy._cell_centres import CellCentres
from indri.segy._gaps import blend
from indri.segy._grid import OFFSETS
from indri.segy._header_rows import from_table
from indri.segy._key_values import values
from indri.segy._lattice import JITTER

_SLACK = 0.01  # Of a step: places this close are the same.
_METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048}


def _is_offset(axis: Axis) -> bool:
    return axis.label == "Offset"


def _same_grid(one: Axis, other: Axis) -> bool:
    """To the six digits that Madagascar's programs keep."""
    return one.n == other.n and np.allclose(one[1:3], other[1:3], rtol=6e-6, atol=0)


def _places(held: Axis, wanted: Axis) -> Doubles | None:
    """Where the wanted traces lie along the held axis, in its samples, if that can be told."""
    if _same_grid(held, wanted):
        return np.arange(held.n, dtype=float)
    # Half of the sixth digit, which is all that a window by Madagascar leaves of the origin.
    blur = 0.5 * 10.0 ** (math.floor(math.log10(abs(wanted.o) or 1e-30)) - 5)
    scale = _METRES[wanted.unit] / _METRES[held.unit] if {held.unit, wanted.unit} <= set(_METRES) else 1
    if not held.d or blur * scale > abs(held.d) / 2:
        return None
    start, step = (scale * wanted.o - held.o) / held.d, scale * wanted.d / held.d
    if math.isclose(step, round(step), rel_tol=2e-5):
        step = round(step)
        start = round(start) if abs(start - round(start)) < _SLACK + blur * scale / abs(held.d) else start
    places = start + step * np.arange(wanted.n, dtype=float)
    places = np.where(np.abs(places - np.rint(places)) < _SLACK, np.rint(places), places)
    if _is_offset(held) and held.n > 1:
        return places
    # As many traces at other places have more likely been given a new scale than been moved.
    rescaled = wanted.n == held.n and abs(step) != 1
    return None if rescaled or places.min() < 0 or places.max() > held.n - 1 else places


class Regrid:
    """Headers for the traces on the `wanted` axes, from the `table` of those on the `held` axes.

    `kind` is as for `from_table`.

    `places` maps each held axis that is still there to its wanted axis and the places along itself. Along
    the held axes numbered in `on_grid`, the traces have been moved to the centres of their cells.
    """

    def __init__(
        self,
        table: Array,
        kind: np.dtype[Any] | None,
        held: Sequence[Axis],
        wanted: Sequence[Axis],
        places: dict[int, tuple[int, Doubles]],
        on_grid: Collection[int],
    ) -> None:
        self._table, self._kind = table, kind
        self._held, self._wanted, self._places = held, wanted, places
        self._strides = [math.prod(axis.n for axis in held[:number]) for number in range(len(held))]
        self._gone = [number for number, axis in enumerate(held) if axis.n > 1 and number not in places]
        self._is_stack = any(number == 0 or _is_offset(held[number]) for number in self._gone)
        self.resampled = [
            number
            for number, (_, along) in places.items()
            if np.any(along != np.clip(np.rint(along), 0, held[number].n - 1))
        ]
        self._read = CellCentres(self._saved, held, on_grid).headers if on_grid else self._saved

    def _saved(self, rows: Indices) -> Array:
        return from_table(self._table[rows], self._kind)

    def _representatives(self, rows: Indices) -> Array:
        """Along the axes that are gone: the first live trace, or for a stack that of nearest offset."""
        if not self._gone:
            return self._read(rows)
        members = rows[:, None]
        for number in reversed(self._gone):
            steps = self._strides[number] * np.arange(self._held[number].n)
            members = (members[..., None] + steps).reshape(len(rows), -1)
        offset, trid = (self._table[members, words.NAMES.index(name)] for name in ("offset", "trid"))
        absent = self._table[members, len(words.NAMES)] == words.ABSENT if self._kind else trid * 0
        # A dead trace of the first component still says more than a live one of the second.
        order = np.lexsort(
            (self._is_stack * np.abs(offset), self._is_stack * np.isin(trid, words.DEAD), absent)
        )
        headers = self._read(members[np.arange(len(rows)), order[:, 0]])
        if self._is_stack:
            headers["offset"] = 0
        return headers

    def _between(self, rows: Indices, pending: Sequence[tuple[int, Doubles]]) -> Array:
        """The headers at these places along the `pending` axes, from `rows` at their starts."""
        if not pending:
            return self._representatives(rows)
        (number, places), *rest = pending
        axis, stride = self._held[number], self._strides[number]
        near = np.clip(np.rint(places), 0, axis.n - 1).astype(np.intp)
        headers = self._between(rows + stride * near, rest)
        if not (new := places != near).any():
            return headers
        far = np.where(((places > near) & (near < axis.n - 1)) | (near == 0), near + 1, near - 1)
        made, other = headers[new], self._between(rows + stride * far, rest)[new]
        weight = ((places - near) / (far - near))[new]
        if _is_offset(axis):
            # The axis may be only a line fitted through the offsets; a new trace lies exactly on it.
            target, old = axis.o + axis.d * places[new], axis.o + axis.d * near[new]
            key = min(OFFSETS, key=lambda key: np.abs(values(made, key) - old).sum())
            first, second = values(made, key), values(other, key)
            np.divide(target - first, second - first, out=weight, where=first != second)
            spacing = abs(self._wanted[self._places[number][0]].d)
            if key == "offset" and np.abs(target - np.rint(target)).max() > JITTER * spacing:
                warn("the new offsets are rounded in the offset word; tfile=none keeps their fractions")
        blend(made, other, weight)
        made["trid"][np.isin(made["trid"], words.DEAD)] = 1
        made["state"] = words.ABSENT
        headers[new] = made
        return headers

    def headers(self, cells: Indices) -> Array:
        indices = np.unravel_index(cells, [axis.n for axis in self._wanted], order="F")
        pending = [(number, along[indices[own]]) for number, (own, along) in self._places.items()]
        return self._between(np.zeros_like(cells), pending)


def match_axes(held: Sequence[Axis], wanted: Sequence[Axis]) -> dict[int, tuple[int, Doubles]] | None:
    """The `places` of `Regrid`, or None if a wanted axis cannot be traced back to a held one.

    Axes are paired by label, else by their sampling. One of a single sample may be a slice, or a leftover.
    """
    places: dict[int, tuple[int, Doubles]] = {}
    for own, axis in sorted(enumerate(wanted), key=lambda item: item[1].n == 1):
        free = [number for number in range(len(held)) if number not in places]
        namesakes = [number for number in free if axis.label and held[number].label == axis.label]
        twins = (number for number in free if axis.n > 1 and _same_grid(held[number], axis))
        number = next(iter(namesakes or twins), None)
        if number is not None and (along := _places(held[number], axis)) is not None:
            places[number] = own, along
        elif axis.n > 1:
            return None
    return places
