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
    """Samples with their axes and header, as `read` returns them. It can stand wherever an array can.

    Parameters
    ----------
    data : ndarray
        The samples, with time last.
    axes : sequence of Axis
        Time first: ``axes[0]`` is RSF's axis 1, and the last axis of `data`.
    header : Header
        The keys and the history. All three arguments become attributes of the same names.

    Examples
    --------
    >>> axes = indri.Axis(500, 0, 0.004, "Time", "s"), indri.Axis(100, 0, 12.5, "Offset", "m")
    >>> gather = indri.rsf.Dataset(indri.synth(), axes, indri.rsf.Header())
    >>> np.shape(gather), gather.axes[1].label
    ((100, 500), 'Offset')
    """

    def __init__(self, data: Array, axes: Sequence[Axis], header: Header) -> None:
        self.data = data
        self.axes = tuple(axes)
        self.header = header

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.data, dtype, copy=copy)

    def __repr__(self) -> str:
        return f"Dataset({self.data.dtype}, {', '.join(map(repr, self.axes))})"


def read(path: str | os.PathLike[str]) -> Dataset:
    """Read a whole RSF file, packed or with a separate binary, of any form and sample type.

    Parameters
    ----------
    path : str or path
        The header file.

    Returns
    -------
    Dataset
        Its `data`, in the file's own type and shaped (..., n2, n1), with its `axes` and `header`. Trailing
        RSF axes of length 1 are dropped.

    Examples
    --------
    >>> indri.rsf.write("shot.rsf", indri.synth(nc=3), [indri.Axis(500, 0, 0.004, "Time", "s")])
    >>> shot = indri.rsf.read("shot.rsf")
    >>> shot.data.shape, shot.axes[0]
    ((3, 100, 500), Axis(n=500, o=0.0, d=0.004, label='Time', unit='s'))
    """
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
    """Write an RSF file: a header, and a binary under DATAPATH.

    Parameters
    ----------
    path : str or path
        The header file.
    data : Dataset or array (..., n2, n1)
        A `Dataset` brings its own type, axes and history. A bare array is stored as float, complex or int,
        the types that Madagascar's programs take.
    axes : sequence of Axis, optional
        Time first. The later ones may be left out, and then count samples from 0.
    header : Header or mapping, optional
        Another file's `Header`, to continue its history, or keys to add.
    packed : bool
        Put the header and the samples in one file.

    Examples
    --------
    >>> time, offset = indri.Axis(500, 0, 0.004, "Time", "s"), indri.Axis(100, 0, 12.5, "Offset", "m")
    >>> indri.rsf.write("shot.rsf", indri.synth(), [time, offset], {"shot": 17}, packed=True)
    >>> indri.rsf.read("shot.rsf").header.integer("shot")
    17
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
