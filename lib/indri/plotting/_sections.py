"""Cutting the planes that are to be drawn out of records of any size."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Floats, as_floats
from indri._core.axis import Axis, find_component_axis
from indri._core.errors import IndriError

MOST_PANELS = 64
_MOST_UNASKED_CURVES = 10


class Record(NamedTuple):
    """Samples that arrive as (axis 2, axis 1) arrays in file order. `caxis` counts from 1, and 0 is none."""

    panels: Iterable[Floats]
    axes: Sequence[Axis]
    caxis: int
    name: str = ""


class Sections(NamedTuple):
    """One record's chosen planes: `values` is (slice, component, across, along)."""

    values: Floats
    along: Axis
    across: Axis
    name: str
    slices: dict[int, str]  # Each one's number and name.
    components: list[str]


def as_record(data: ArrayLike | Record, axes: Sequence[Axis] | None, caxis: int | None) -> Record:
    """From an array, which `axes` describes as far as it goes, or from a `Dataset`, which has its own."""
    if isinstance(data, Record):
        return data
    samples = as_floats(data)
    given = list(getattr(data, "axes", None) or axes or ())[: samples.ndim]
    sizes = samples.shape[::-1]
    if any(axis.n != n for axis, n in zip(given, sizes, strict=False)):
        raise IndriError(f"the axes do not fit data of shape {samples.shape}; list time first")
    given += [Axis(n) for n in sizes[len(given) :]]
    caxis = find_component_axis(given, getattr(data, "header", {})) if caxis is None else caxis
    return Record(samples.reshape(-1, math.prod(sizes[1:2]), sizes[0]), given, caxis)


def long_axes(record: Record) -> list[int]:
    """The axes, counted from 1, that a plane could lie along."""
    return [k for k, axis in enumerate(record.axes, 1) if axis.n > 1 and k != record.caxis]


def default_plane(record: Record, size: int) -> list[int]:
    found = long_axes(record)[:size]
    spare = [k for k in range(1, 5) if k not in found and k != record.caxis]
    return sorted(found + spare[: size - len(found)])


def _checked(name: str, chosen: Sequence[int] | int, count: int) -> list[int]:
    numbers = np.ravel(chosen).tolist()
    if count == 1:
        return [0]
    if not 1 <= len(numbers) <= MOST_PANELS:
        raise IndriError(f"{name}= has {len(numbers)} values; give 1 to {MOST_PANELS}")
    for number in numbers:
        if not 0 <= number < count:
            raise IndriError(f"{name}={number} is not in the record; give 0 to {count - 1}")
    return list(dict.fromkeys(numbers))


def _position(axis: Axis, number: int, index: int) -> str:
    value = round(axis.o / axis.d + index, 6) * axis.d if axis.d else axis.o
    return f"{axis.label or f'Axis {number}:'} {value:zg} {axis.unit}".strip()


def cut(
    record: Record,
    plane: Sequence[int],
    slices: Sequence[int] | int | None,
    components: Sequence[int] | int | None,
) -> Sections:
    """The planes along one or two axes. Slices are numbered through all other axes but the components'."""
    if len(set(plane)) < len(plane) or record.caxis in plane or not all(1 <= k <= 9 for k in plane):
        raise IndriError(f"plane={','.join(map(str, plane))} cannot be drawn; give different axes of samples")
    if not 0 <= record.caxis <= 9:
        raise IndriError(f"caxis={record.caxis} is not an axis; give 0 to 9")
    axes = dict(enumerate([*record.axes, *[Axis(1)] * 9], 1))
    parts = axes.get(record.caxis, Axis(1))
    others = [k for k in long_axes(record) if k not in plane]
    sizes = [axes[k].n for k in others]
    count = math.prod(sizes)
    if slices is None:
        middle = int(np.ravel_multi_index([n // 2 for n in sizes], sizes, order="F")) if others else 0
        slices = range(count) if len(plane) == 1 and count <= _MOST_UNASKED_CURVES else [middle]
    places = {
        number: dict(zip(others, map(int, np.unravel_index(number, sizes, order="F")), strict=True))
        if others
        else {}
        for number in _checked("slice", slices, count)
    }
    chosen = _checked("component", range(parts.n) if components is None else components, parts.n)
    fixed = [place | {record.caxis: part} for place in places.values() for part in chosen]
    values = _collect(record, axes, plane, fixed)

    names = {n: ", ".join(_position(axes[k], k, i) for k, i in place.items()) for n, place in places.items()}
    labelled = parts._replace(label=parts.label or "Component")
    return Sections(
        values.reshape(len(places), len(chosen), -1, axes[plane[0]].n),
        axes[plane[0]],
        axes[plane[1]] if len(plane) > 1 else Axis(1),
        record.name,
        names,
        [_position(labelled, record.caxis, part) if parts.n > 1 else "" for part in chosen],
    )


def _collect(
    record: Record, axes: dict[int, Axis], plane: Sequence[int], fixed: list[dict[int, int]]
) -> Floats:
    """One plane for each of `fixed`, which gives indices on the other axes, in one pass over the record."""
    slowest_first = sorted(plane, reverse=True)
    planes = np.empty((len(fixed), *(axes[k].n for k in slowest_first)), np.float32)
    outer = range(max(len(record.axes), *plane), 2, -1)
    for indices, panel in zip(np.ndindex(*(axes[k].n for k in outer)), record.panels, strict=True):
        here = dict(zip(outer, indices, strict=True))
        for target, place in zip(planes, fixed, strict=True):
            if all(place.get(k, index) == index for k, index in here.items()):
                inner = tuple(slice(None) if k in plane else place.get(k, 0) for k in (2, 1))
                target[tuple(here[k] for k in slowest_first if k > 2)] = panel[inner]
    return planes if plane[0] <= plane[-1] else planes.swapaxes(1, 2)
