"""Whole RSF files as arrays."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from indri._core.arrays import Array, unmasked
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri.rsf._header import Header, shape_of
from indri.rsf._reader import Reader
from indri.rsf._text import Value
from indri.rsf._writer import Writer


class Dataset:
    """Samples with their description. `axes[0]` is axis 1 (time), which is the last axis of `data`."""

    def __init__(self, data: Array, axes: Sequence[Axis], header: Header) -> None:
        self.data = data
        self.axes = tuple(axes)
        self.header = header

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.data, dtype, copy=copy)

    def __repr__(self) -> str:
        return f"Dataset({self.data.dtype}, {', '.join(map(repr, self.axes))})"


def read(path: str | os.PathLike[str]) -> Dataset:
    """Read a packed or paired file of any form and sample type. Trailing axes of length 1 are dropped."""
    with Reader(path) as reader:
        return Dataset(reader.read(reader.size).reshape(shape_of(reader.axes)), reader.axes, reader.header)


def write(
    path: str | os.PathLike[str],
    data: Dataset | ArrayLike,
    axes: Sequence[Axis] | None = None,
    header: Mapping[str, Value] | None = None,
    *,
    packed: bool = False,
) -> None:
    """Write a header and a binary under DATAPATH, or with `packed` both in one file.

    A `Dataset` brings its own type, axes and history. A bare array is stored as float, complex or int,
    the types that Madagascar's programs take. `axes` has time first, and may leave out the later ones.
    `header` is another file's `Header`, to continue its history, or a mapping of keys to add.
    """
    samples = unmasked(data)
    history = header if isinstance(header, Header) else None
    if isinstance(data, Dataset):
        dtype, axes, history = samples.dtype, axes or data.axes, history or data.header
    else:
        dtype = _usual_type(samples)
    sizes = samples.shape[::-1] or (1,)
    described = list(axes or ())
    described += [Axis(n) for n in sizes[len(described) :]]
    if [axis.n for axis in described if axis.n != 1] != [n for n in sizes if n != 1]:
        raise IndriError(f"axes of shape {shape_of(described)} do not fit {samples.shape}; list time first")
    with Writer(
        os.fspath(path),
        described,
        dtype=dtype,
        keys=None if isinstance(header, Header) else header,
        history=history,
        binary="stdout" if packed else None,
    ) as writer:
        writer.write(samples)


def _usual_type(samples: Array) -> np.dtype[Any]:
    if samples.dtype.kind in "fc":
        return np.dtype(np.float32 if samples.dtype.kind == "f" else np.complex64)
    if samples.dtype.kind not in "biu":
        raise IndriError(f"cannot write {samples.dtype} samples; give numbers")
    return np.dtype(np.int32 if np.array_equal(samples, samples.astype(np.int32)) else np.int64)
