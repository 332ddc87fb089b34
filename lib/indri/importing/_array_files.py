"""Arrays in NumPy's and MATLAB's files."""

import os
import struct
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, BinaryIO

import numpy as np

from indri._core.arrays import Array, Doubles
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.importing._source import Source, listed, reading, spelt

_NUMBERS = "biufc"
_MAT_HEADER_BYTES, _MATRIX, _COMPRESSED = 128, 14, 15
_MAT_TYPES = {*range(1, 19)} - {8, 10, 11}
# A structure with two of these, and an element for each trace, holds Seismic Unix's trace headers.
_HEADER_KEYS = {"tracl", "fldr", "cdp", "offset", "sx", "gx", "ns", "dt"}


def read_npy(path: str, taxis: int | None) -> Source:
    with reading(path, "a NumPy array of numbers"):
        samples = np.lib.format.open_memmap(path, "r")
    return time_last(path, samples, taxis)


def read_npz(path: str, names: Sequence[str], taxis: int | None) -> list[Source]:
    with reading(path, "NumPy arrays of numbers"), np.load(path, allow_pickle=False) as archive:
        variables = {}
        for name in archive.files:
            try:
                variables[name] = np.asarray(archive[name])
            except ValueError as error:
                if name in names or "allow_pickle" not in str(error):
                    raise
                warn(f"{name} in {path} is pickled, and is not read; save it as an array of numbers")
    return _chosen(path, variables, names, taxis)


def read_mat(path: str, names: Sequence[str], taxis: int | None) -> list[Source]:
    from scipy.io import matlab

    with reading(path, "a MATLAB file"), open(path, "rb") as file, warnings.catch_warnings():
        version, _ = matlab.matfile_version(file)
        if version == 2:
            raise IndriError(f"{path} is in MATLAB's version 7.3, which is HDF5; save it again with -v7")
        if version == 1:
            file.seek(_MAT_HEADER_BYTES - 2)
            _check_tags(file, "<" if file.read(2) == b"IM" else ">", os.path.getsize(path))
        # SciPy only warns of a variable that it cannot read.
        warnings.filterwarnings("error", "Unreadable")
        stored = {name: value for name, value in matlab.loadmat(file).items() if not name.startswith("__")}
        variables = dict(_fields(stored))
    sources = _chosen(path, variables, names, taxis, is_matlab=True)
    for source in sources:
        _add_headers(source, variables)
    return sources


def _check_tags(file: BinaryIO, order: str, end: int) -> None:
    """Walk the uncompressed elements up to `end`, since an unknown type code crashes SciPy's reader."""
    while (start := file.tell() + 8) <= end:
        kind, size = struct.unpack(f"{order}II", file.read(8))
        # Up to four bytes are packed into their tag.
        kind, size = (kind & 0xFFFF, 0) if kind >> 16 else (kind, size)
        if kind not in _MAT_TYPES:
            raise ValueError(f"the element at byte {start - 8} has type {kind}")
        if kind == _MATRIX:
            _check_tags(file, order, start + size)
        file.seek(start + size + (0 if kind == _COMPRESSED else -size % 8))


def _fields(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Array]]:
    """Each variable, and the fields of single structures under names such as shot.data."""
    for name, value in variables.items():
        array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
        if array.dtype.names and array.size == 1:
            yield from _fields(dict(zip(array.dtype.names, array.item(), strict=True)), f"{prefix}{name}.")
        else:
            yield prefix + name, array


def _chosen(
    path: str,
    variables: Mapping[str, Array],
    names: Sequence[str],
    taxis: int | None,
    is_matlab: bool = False,
) -> list[Source]:
    arrays = {name: value for name, value in variables.items() if value.dtype.kind in _NUMBERS and value.size}
    if not arrays:
        raise IndriError(
            f"{path} holds no array of numbers; save the samples as one, not in cells or objects"
        )
    largest = sorted(arrays, key=lambda name: -arrays[name].size)
    contents = listed([f"{name} ({spelt(arrays[name].shape)})" for name in largest], 12)
    if missing := [name for name in names if name not in arrays]:
        raise IndriError(f"{path} has no array {missing[0]}; set name= to one of {contents}")
    if not names:
        # Vectors and scalars beside a matrix are its axes and parameters.
        ranks = {name: min(value.squeeze().ndim, 2) for name, value in arrays.items()}
        names = [name for name in arrays if ranks[name] == max(ranks.values())]
        if len(names) > 1:
            raise IndriError(f"{path} holds several arrays; set name= to one or more of {contents}")
    return [time_last(f"{name} in {path}", arrays[name], taxis, is_matlab) for name in names]


def time_last(name: str, samples: Array, taxis: int | None, is_by_column: bool = False) -> Source:
    """With time first, all axes are reversed, so that the one next to time is always axis 2."""
    if samples.dtype.kind not in _NUMBERS or not samples.size:
        held = f"{samples.dtype} values" if samples.size else "no samples"
        raise IndriError(f"{name} holds {held[:80]}; save a plain array of numbers")
    samples = np.atleast_1d(samples)
    shape = samples.shape
    if taxis is None:
        taxis = max((number for number, n in enumerate(shape) if n > 1), default=0)
        if shape[0] > shape[taxis] or (is_by_column and taxis and shape[0] > 1):
            warn(
                f"{name} is {spelt(shape)}, and time is taken along the last axis; "
                "give taxis=0 if each column is a trace, "
                + f"n1={samples.size} if one is wrapped over the rows, " * is_by_column
                + "or taxis=-1 to confirm"
            )
    if not -len(shape) <= taxis < len(shape):
        raise IndriError(f"{name} is {spelt(shape)} and has no axis {taxis}; count taxis= from 0")
    return Source(name, np.moveaxis(samples, taxis, -1) if taxis % len(shape) else samples.T)


def _add_headers(source: Source, variables: Mapping[str, Array]) -> None:
    """Take up a structure of trace headers, as SeismicLab and SegyMAT save beside the samples."""
    traces = source.samples.shape[:-1]
    for name, value in variables.items():
        keys = value.dtype.names or ()
        if len(_HEADER_KEYS.intersection(keys)) < 2 or value.size != np.prod(traces):
            continue
        columns = {key: _column(value[key]) for key in keys}
        source.headers = {key: one.reshape(traces) for key, one in columns.items() if one is not None}
        source.notes.append(f"the trace headers are those in {name}")
        (dt, *others), delays = (np.unique(source.headers.get(key, 0)).tolist() for key in ("dt", "delrt"))
        if others or len(delays) > 1:
            warn(f"dt or delrt in {name} differs between traces, so neither is used; import each kind apart")
        elif dt >= 1:
            source.axes = [Axis(source.samples.shape[-1], delays[0] / 1e3, dt / 1e6, "Time", "s")]
        return


def _column(cells: Array) -> Doubles | None:
    values = [np.asarray(cell) for cell in cells.ravel("F")]
    if any(value.size != 1 or value.dtype.kind not in "biuf" for value in values):
        return None
    return np.array([value.item() for value in values], np.float64)
