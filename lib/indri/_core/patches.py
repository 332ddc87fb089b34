"""Overlapping windows of equal size, with weights that sum to one at every sample."""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indri._core.arrays import Array, Floats
from indri._core.errors import IndriError, check_range

Taper = Literal["linear", "cosine"]
Window = tuple[Any, ...]


class AxisWindows(NamedTuple):
    """Windows along one axis: `weights[i]` belongs to the `size` samples from `starts[i]`."""

    size: int
    starts: list[int]
    weights: Floats


def axis_windows(length: int, size: int, overlap: int, taper: Taper = "cosine") -> AxisWindows:
    """The fewest evenly spread windows that share at least `overlap` samples and end with the axis.

    A `size` of 0, or one beyond the length, gives one window.
    """
    if not 0 < size < length:
        return AxisWindows(length, [0], np.ones((1, length), np.float32))
    if not 0 <= overlap < size:
        raise IndriError(f"overlap={overlap} does not fit windows of {size}; give 0 to {size - 1} samples")
    steps = -(-(length - size) // (size - overlap))
    starts = [round(i * (length - size) / steps) for i in range(steps + 1)]
    shared = max(size - (length - size) / steps, 1)
    rise = np.minimum((np.arange(size) + 0.5) / shared, 1)
    if taper == "cosine":
        rise = np.sin(np.pi / 2 * rise) ** 2
    weights = np.ones((len(starts), size))
    weights[1:] *= rise
    weights[:-1] *= rise[::-1]
    covered = np.add.outer(starts, np.arange(size))
    weights /= np.bincount(covered.ravel(), weights.ravel())[covered]
    return AxisWindows(size, starts, weights.astype(np.float32))


def per_axis(name: str, values: int | Sequence[int], ndim: int) -> tuple[int, ...]:
    """A user's list, which has time first, in array order. A short list repeats its last value."""
    listed = [int(value) for value in np.atleast_1d(values)]
    if not 0 < len(listed) <= ndim:
        raise IndriError(f"{name}= has {len(listed)} values for {ndim} axes; give one an axis, time first")
    for value in listed:
        check_range(name, value, least=0)
    return tuple(reversed(listed + listed[-1:] * (ndim - len(listed))))


class Patches:
    """Windows over the last axes of an array. `shape`, `sizes` and `overlaps` are in array order."""

    def __init__(
        self, shape: Sequence[int], sizes: Sequence[int], overlaps: Sequence[int], taper: Taper = "cosine"
    ) -> None:
        self.shape = tuple(shape)
        self.axes = [axis_windows(*axis, taper) for axis in zip(shape, sizes, overlaps, strict=True)]
        self.size = tuple(axis.size for axis in self.axes)

    def __len__(self) -> int:
        return math.prod(len(axis.starts) for axis in self.axes)

    def windows(self) -> Iterator[Window]:
        spans = [[slice(start, start + axis.size) for start in axis.starts] for axis in self.axes]
        return itertools.product(*spans)

    def weights(self) -> Iterator[Floats]:
        for factors in itertools.product(*(axis.weights for axis in self.axes)):
            yield reduce(np.multiply.outer, factors)

    def merge(self, patches: Iterator[Array] | Sequence[Array] | Array) -> Array:
        """The weighted sum of one (..., *size) array a window."""
        merged = None
        for patch, window, weight in zip(patches, self.windows(), self.weights(), strict=True):
            if merged is None:
                merged = np.zeros(patch.shape[: -len(self.shape)] + self.shape, patch.dtype)
            merged[..., *window] += patch * weight
        assert merged is not None
        return merged


def sine_taper(length: int) -> Floats:
    """The squares of copies half a length apart sum to one."""
    return np.sin(np.pi * (np.arange(length) + 0.5) / length).astype(np.float32)


def sine_windows(traces: Floats, hop: int) -> Floats:
    """(..., t) to tapered (..., window, 2 hop), each `hop` after the last. Every sample lies in two."""
    padding = [(0, 0)] * (traces.ndim - 1) + [(hop, hop + -traces.shape[-1] % hop)]
    return sliding_window_view(np.pad(traces, padding), 2 * hop, axis=-1)[..., ::hop, :] * sine_taper(2 * hop)


def overlap_add(windows: Array, nt: int) -> Floats:
    """The inverse of `sine_windows`, for traces of `nt` samples."""
    hop = windows.shape[-1] // 2
    tapered = np.asarray(windows, np.float32) * sine_taper(2 * hop)
    return (tapered[..., :-1, hop:] + tapered[..., 1:, :hop]).reshape(*windows.shape[:-2], -1)[..., :nt]


def spatial_rank(space: Sequence[int]) -> int:
    return max(sum(n > 1 for n in space), 1)
