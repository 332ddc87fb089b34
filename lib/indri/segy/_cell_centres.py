"""Trace headers whose geometry is that of a regular grid: every trace at the centre of its cell."""

import math
from collections.abc import Callable, Collection, Sequence

import numpy as np

from indri._core.arrays import Array, Doubles, Indices
from indri._core.axis import Axis
from indri._core.errors import warn
from indri.segy import _words as words
from indri.segy._angles import FOOT
from indri.segy._grid import OFFSETS
from indri.segy._key_values import ground_scale, scaled, set_values, values

HeadersOf = Callable[[Indices], Array]

_SAMPLED = 2048
# Points between source (0) and receiver (1), and their keys in x and in y.
_POINTS = {0.0: ("sx", "sy"), 1.0: ("gx", "gy"), 0.5: ("mx", "my")}
_VECTOR, _CMP = ("offx", "offy"), ("cdpx", "cdpy")
MIDPOINTS_AND_VECTORS = (*_POINTS[0.5], *_VECTOR)
_PLACES = (*words.COORDINATES, *MIDPOINTS_AND_VECTORS)
_CENTIMETRES, _LARGEST_IN_CENTIMETRES = -100, 2e7


def _pair(headers: Array, keys: Sequence[str], metre: float = 1) -> Doubles:
    return np.stack([values(headers, key, metre) for key in keys])


def geometry_axes(axes: Sequence[Axis]) -> list[int]:
    """The numbers of the axes that measure a coordinate or an offset."""
    return [number for number, axis in enumerate(axes) if axis.label.lower() in (*_PLACES, "offset")]


class CellCentres:
    """The headers that `read` gives for cells on these `axes`, moved along those numbered in `moved`.

    An axis's label names its key. What the keys leave open stays: the midpoint if they give the vector from
    source to receiver, that vector if they give the midpoint, and the other station if they give one.
    """

    def __init__(
        self, read: HeadersOf, axes: Sequence[Axis], moved: Collection[int], *, may_rescale: bool = True
    ) -> None:
        self._read, self._sizes, self._may_rescale = read, [axis.n for axis in axes], may_rescale
        self._metre = 1 / FOOT if any(axis.unit == "ft" for axis in axes) else 1
        self._grid: dict[str, tuple[int, Doubles]] = {}
        for number in moved:
            axis = axes[number]
            if (key := axis.label.lower()) in (*words.NAMES, *words.LENGTHS):
                self._grid[key] = number, axis.coordinates * (1000 if axis.unit == "km" else 1)
        count = math.prod(self._sizes)
        cells = np.sort(np.random.default_rng(0).choice(count, min(count, _SAMPLED), replace=False))
        sample = read(cells)
        if (recorded := sample["state"] != words.ABSENT).any():
            cells, sample = cells[recorded], sample[recorded]
        self._learn_offsets(sample, self._centres(cells))
        self._anchor = self._fixed_point(cells, sample) if "offset" in self._grid else 0.5
        for key, centres in self._centres(cells).items():
            if key not in words.LENGTHS and np.any(np.abs(sample[key] - centres) > 0.5):
                warn(f"traces have moved along {key} but keep their coordinates; bin by mx,my to move those")

    def _centres(self, cells: Indices) -> dict[str, Doubles]:
        indices = np.unravel_index(cells, self._sizes, order="F")
        return {key: along[indices[number]] for key, (number, along) in self._grid.items()}

    def _learn_offsets(self, sample: Array, centres: dict[str, Doubles]) -> None:
        """The file's own convention: the offsets' unit, and the direction in which they are positive."""
        offset, vector = values(sample, "offset"), _pair(sample, _VECTOR, self._metre)
        distance = np.hypot(*vector)
        both = (offset != 0) & (distance > 0)
        ratio = float(np.median(distance[both] / np.abs(offset[both]))) if both.any() else 1
        self._unit = 1 if abs(ratio - 1) < 0.1 else ratio
        self._is_signed = bool((offset < 0).any())
        forward = vector @ np.where(offset < 0, -1, 1)
        self._forward = forward / np.hypot(*forward) if forward.any() else np.array([1.0, 0.0])
        self._has_stations = all(_pair(sample, _POINTS[end]).any() for end in (0, 1))
        wanted = centres.get("offset", offset)
        self._offset_key = min(
            OFFSETS, key=lambda key: np.abs(values(sample, key, self._metre) - wanted).sum()
        )

    def _fixed_point(self, cells: Indices, sample: Array) -> float:
        """Which of source, receiver and midpoint the traces of a gather share."""
        number = self._grid["offset"][0]
        stride, length = math.prod(self._sizes[:number]), self._sizes[number]
        index = cells // stride % length
        fellows = self._read(cells + stride * ((index + length // 2) % length - index))
        travel = {
            at: np.abs(_pair(sample, keys) - _pair(fellows, keys)).sum() for at, keys in _POINTS.items()
        }
        return min(travel, key=travel.__getitem__)

    def headers(self, cells: Indices) -> Array:
        headers, centres = self._read(cells), self._centres(cells)
        if centres.keys() & {*_PLACES, "offset"}:
            self._move(headers, centres)
        for key in centres.keys() & set(words.NAMES) - {"offset"}:
            set_values(headers, key, centres[key])
        return headers

    def _move(self, headers: Array, centres: dict[str, Doubles]) -> None:
        # Longitude and latitude become lengths for the while.
        scale = ground_scale(headers, self._metre)
        source, receiver, cmp = (scale * _pair(headers, keys) for keys in (_POINTS[0], _POINTS[1], _CMP))
        points = {key: scale[way] for keys in (*_POINTS.values(), _CMP) for way, key in enumerate(keys)}
        centres = {key: along * points.get(key, 1) for key, along in centres.items()}
        offset, vector = values(headers, "offset"), receiver - source
        if self._has_stations or centres.keys() & set(MIDPOINTS_AND_VECTORS):
            midpoint = (source + receiver) / 2
            source, receiver = self._stations(source, vector, cmp, offset, centres)
            is_binned = bool(centres.keys() & set(_POINTS[0.5]))
            shift = (source + receiver) / 2 - midpoint
            cmp = midpoint + shift if is_binned else cmp + shift * cmp.any(axis=0)
            if not np.allclose(receiver - source, vector, rtol=0) or centres.keys() & set(_VECTOR):
                vector = receiver - source
                offset = np.hypot(*vector) / self._unit
                offset *= np.where(self._is_signed & (self._forward @ vector < 0), -1, 1)
        if "offset" in centres:
            by_distance = self._offset_key == "distance"
            offset = np.copysign(centres["offset"] / self._unit, offset) if by_distance else centres["offset"]
        coordinates = np.concatenate([source / scale, receiver / scale, cmp / scale])
        if self._may_rescale:
            self._rescale(headers, np.abs(coordinates).max(axis=0))
        for key, moved in zip((*words.COORDINATES, "offset"), (*coordinates, offset), strict=True):
            set_values(headers, key, moved)

    def _stations(
        self, source: Doubles, vector: Doubles, cmp: Doubles, offset: Doubles, centres: dict[str, Doubles]
    ) -> tuple[Doubles, Doubles]:
        """Sources and receivers, each shaped (x and y, trace), that have these keys."""
        wanted, source = self._at_offset(vector, offset, centres), source.copy()
        for way in (0, 1):
            old = {at: source[way] + at * vector[way] for at in _POINTS}
            given = {at: centres[keys[way]] for at, keys in _POINTS.items() if keys[way] in centres}
            if _CMP[way] in centres:
                given.setdefault(0.5, old[0.5] + centres[_CMP[way]] - cmp[way])
            if _VECTOR[way] in centres:
                wanted[way] = centres[_VECTOR[way]]
            elif len(given) > 1 or (given and 0.5 not in given and "offset" not in centres):
                # A lone station moves while the other stays.
                points = [*given.items(), *((1 - at, old[1 - at]) for at in given)]
                (one, here), (other, there) = points[:2]
                wanted[way] = (there - here) / (other - one)
            at, place = next(iter(given.items()), (self._anchor, old[self._anchor]))
            source[way] = place - at * wanted[way]
        return source, source + wanted

    def _at_offset(self, vector: Doubles, offset: Doubles, centres: dict[str, Doubles]) -> Doubles:
        """The vectors from source to receiver, stretched along their azimuths to the cells' offsets."""
        if "offset" not in centres:
            return vector.copy()
        distance = np.hypot(*vector)
        direction = np.where(distance > 0, vector / np.maximum(distance, 1e-30), self._forward[:, None])
        if self._offset_key == "distance":
            return direction * centres["offset"]
        backward = np.where(offset != 0, offset < 0, self._forward @ direction < 0)
        return direction * np.where(backward, -self._unit, self._unit) * centres["offset"]

    def _rescale(self, headers: Array, largest: Doubles) -> None:
        """Store centimetres where the present scalar is too coarse for the grid."""
        places = [
            along / (2 if key in _VECTOR else 1) for key, (_, along) in self._grid.items() if key in _PLACES
        ]
        for scalar in np.unique(headers["scalco"]) if places else ():
            stored = scaled(np.concatenate(places), -scalar)
            if scalar > _CENTIMETRES and np.abs(stored - np.rint(stored)).max() > 1e-3:
                fitting = (headers["scalco"] == scalar) & (largest < _LARGEST_IN_CENTIMETRES)
                headers["scalco"][fitting] = _CENTIMETRES
