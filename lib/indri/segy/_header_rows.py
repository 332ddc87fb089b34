"""Trace headers in memory and in a header file: a row of int32 a trace."""

from typing import Any

import numpy as np

from indri._core.arrays import Array
from indri.segy._extensions import extension_fields, keep_extensions
from indri.segy._words import HEADER, HEADER_BYTES, NAMES, WIDTH

EXTENSIONS_KEY = "segy_extensions"


def header_type(extensions: int) -> np.dtype[Any]:
    """`HEADER`, with room for this many of revision 2's extensions."""
    return np.dtype([*HEADER.descr, *extension_fields(extensions)])


def table_keys(kind: np.dtype[Any]) -> dict[str, str | int]:
    """The keys by which a header file tells the `kind` of its rows."""
    extensions = {} if kind == HEADER else {EXTENSIONS_KEY: kind["extensions"].itemsize // HEADER_BYTES}
    return {f"key{WIDTH}": "state", **extensions}


def widened(records: Array, kind: np.dtype[Any]) -> Array:
    headers = np.zeros(records.shape, kind)
    headers[list(NAMES)] = records["header"]
    if records["extensions"].size:
        keep_extensions(headers, records)
    return headers


def from_table(rows: Array, kind: np.dtype[Any] | None) -> Array:
    """Headers of this `kind`. None is for Madagascar's header files, whose further keys are not ours."""
    table = np.zeros((len(rows), (HEADER if kind is None else kind).itemsize // 4), np.int32)
    width = len(NAMES) if kind is None else table.shape[1]
    table[:, :width] = rows[:, :width]
    return table.view(HEADER if kind is None else kind)[:, 0]
