"""The 91 words of a trace header, under Seismic Unix's names, and the keys worked out from them."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from segyio import TraceField
from segyio.su import words as su_words

from indri._core.arrays import Array, Doubles
from indri._core.errors import IndriError

HEADER_BYTES = 240
ORDERS = {"big": ">", "little": "<"}
DEAD = (2, 3)  # Values of trid: dead and dummy.

_STARTS = sorted(int(field) - 1 for field in TraceField.enums())
_NAME_AT = {at - 1: name for name, at in vars(su_words).items() if isinstance(at, int)}
NAMES = tuple(_NAME_AT[start] for start in _STARTS)
_TYPES = {
    name: f"{'u' if name in ('ns', 'dt') else 'i'}{width}"
    for name, width in zip(NAMES, np.diff([*_STARTS, HEADER_BYTES]), strict=True)
}

# In memory every word is an int32, as in Madagascar's header files. One more tells what the trace was.
HEADER = np.dtype([(name, np.int32) for name in (*NAMES, "state")])
WIDTH = len(NAMES) + 1
ABSENT, BLANK = 1, 2  # States other than 0: an empty cell, and a dead trace of zeros.

COORDINATES = ("sx", "sy", "gx", "gy", "cdpx", "cdpy")
ELEVATIONS = ("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep")
_SCALARS = dict.fromkeys(COORDINATES, "scalco") | dict.fromkeys(ELEVATIONS, "scalel")
_DERIVED: dict[str, Callable[[Array], Doubles]] = {
    "mx": lambda headers: (values(headers, "gx") + values(headers, "sx")) / 2,
    "my": lambda headers: (values(headers, "gy") + values(headers, "sy")) / 2,
    "offx": lambda headers: values(headers, "gx") - values(headers, "sx"),
    "offy": lambda headers: values(headers, "gy") - values(headers, "sy"),
    "distance": lambda headers: np.hypot(values(headers, "offx"), values(headers, "offy")),
}
LENGTHS = ("offset", *_SCALARS, *_DERIVED)


def stored_header(endian: str) -> np.dtype[Any]:
    return np.dtype([(name, ORDERS[endian] + _TYPES[name]) for name in NAMES])


def widened(stored: Array) -> Array:
    headers = np.zeros(stored.shape, HEADER)
    headers[list(NAMES)] = stored
    return headers


def from_table(rows: Array, has_state: bool) -> Array:
    """Headers from the rows of an RSF header file, which may have further keys."""
    table = np.zeros((len(rows), WIDTH), np.int32)
    width = len(NAMES) + has_state
    table[:, :width] = rows[:, :width]
    return table.view(HEADER)[:, 0]


def narrowed(headers: Array, endian: str) -> Array:
    stored = headers[list(NAMES)].astype(stored_header(endian))
    for name in NAMES:
        # Madagascar holds ns and dt with a sign, which gives the same bits.
        if _TYPES[name] == "i2" and (lost := headers[name][stored[name] != headers[name]]).size:
            raise IndriError(f"{name}={lost[0]} does not fit its two header bytes; correct the headers")
    return stored


def check_keys(keys: Iterable[str], extra: Iterable[str] = ()) -> None:
    known = (*NAMES, *_DERIVED, *extra)
    for key in keys:
        if key not in known:
            from difflib import get_close_matches

            nearest = get_close_matches(key.lower(), known, 1)
            remedy = f"did you mean {nearest[0]}?" if nearest else "info=y lists those in use"
            raise IndriError(f"{key!r} is not a header key; {remedy}")


def scaled(words: Array | float, scalar: Array) -> Doubles:
    """A positive scalar multiplies, a negative one divides, and zero does nothing."""
    factor = scalar.astype(np.float64)
    return words * np.maximum(factor, 1) / np.maximum(-factor, 1)


def time_scalar(headers: Array, in_use: bool) -> Array:
    """The scalar of the header's times. Its bytes were free before revision 1, and often hold other data."""
    scalar = headers["sctrh"]
    return np.where(in_use & np.isin(np.abs(scalar), (10, 100, 1000, 10000)), scalar, 1)


def values(headers: Array, key: str) -> Doubles:
    """A word with its scalar applied, or a derived key."""
    if key in _DERIVED:
        return _DERIVED[key](headers)
    return scaled(headers[key], headers[_SCALARS[key]]) if key in _SCALARS else headers[key].astype(float)


def set_values(headers: Array, key: str, wanted: Array | float) -> None:
    """The inverse of `values` for a word, to the nearest value that it can hold."""
    if key in _SCALARS:
        wanted = scaled(wanted, -headers[_SCALARS[key]])
    limits = np.iinfo(_TYPES[key])
    headers[key] = np.clip(np.rint(wanted), limits.min, limits.max)
