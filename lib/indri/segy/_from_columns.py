"""A header file for traces whose header values came from another format."""

from collections.abc import Mapping

import numpy as np

from indri._core.arrays import Array, Doubles
from indri._core.errors import IndriError, warn
from indri.segy._words import COORDINATES, ELEVATIONS, NAMES, finest_scalar

_LARGEST = np.iinfo(np.int32).max


def header_rows(columns: Mapping[str, Doubles], count: int) -> Array:
    """(trace, key) integers, as Madagascar's `sfsegyread` saves them. NaN stands for an unknown value.

    Coordinates and elevations that come with no scalar get the one that keeps their fractions.
    """
    known = {key: np.nan_to_num(values.ravel()) for key, values in columns.items() if key in NAMES}
    for scalar, keys in ("scalco", COORDINATES), ("scalel", ELEVATIONS):
        lengths = {key: known[key] for key in keys if key in known}
        if scalar not in known and any(np.any(values % 1) for values in lengths.values()):
            known[scalar] = np.full(count, finest_scalar(np.concatenate([*lengths.values()])), np.float64)
            known |= {key: np.rint(abs(known[scalar][0]) * values) for key, values in lengths.items()}
    rows = np.zeros((count, len(NAMES)), np.int32)
    for key, values in {"tracl": np.arange(1.0, count + 1), "trid": np.ones(count), **known}.items():
        if np.abs(values).max() > _LARGEST:
            raise IndriError(f"the values of {key} do not fit a trace header; give omit={key}")
        if np.abs(values - np.rint(values)).max() > 1e-6:
            warn(f"trace headers hold whole numbers, so {key} is rounded in them")
        rows[:, NAMES.index(key)] = np.rint(values)
    return rows
