"""The 91 words of a trace header, under Seismic Unix's names, and the names of the derived keys."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
from segyio import TraceField
from segyio.su import words as su_words

from indri._core.arrays import Array, Doubles
from indri._core.errors import IndriError

HEADER_BYTES = 240
LARGEST_WORD = 0xFFFF
ORDERS = {"big": ">", "little": "<"}
DEAD = (2, 3)  # Values of trid: dead and dummy.

_STARTS = sorted(int(field) - 1 for field in TraceField.enums())
_NAME_AT = {at - 1: name for name, at in vars(su_words).items() if isinstance(at, int)}
NAMES = tuple(_NAME_AT[start] for start in _STARTS)
FIRST_BYTES = {name: start + 1 for name, start in zip(NAMES, _STARTS, strict=True)}
TYPES = {
    name: f"{'u' if name in ('ns', 'dt') else 'i'}{width}"
    for name, width in zip(NAMES, np.diff([*_STARTS, HEADER_BYTES]), strict=True)
}

# In memory every word is an int32, as in Madagascar's header files. One more tells what the trace was.
HEADER = np.dtype([(name, np.int32) for name in (*NAMES, "state")])
WIDTH = len(NAMES) + 1
ABSENT, BLANK = 1, 2  # States other than 0: an empty cell, and a dead trace of zeros.

COORDINATES = ("sx", "sy", "gx", "gy", "cdpx", "cdpy")
ELEVATIONS = ("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep")
SCALARS = dict.fromkeys(COORDINATES, "scalco") | dict.fromkeys(ELEVATIONS, "scalel")
MIDPOINTS = {"mx": ("sx", "gx"), "my": ("sy", "gy")}
SEPARATIONS = ("offx", "offy", "distance")
LENGTHS = ("offset", *SCALARS, *MIDPOINTS, *SEPARATIONS)


@cache
def stored_header(endian: str) -> np.dtype[Any]:
    return np.dtype([(name, ORDERS[endian] + TYPES[name]) for name in NAMES])


def narrowed(headers: Array, endian: str) -> Array:
    stored = headers[list(NAMES)].astype(stored_header(endian))
    for name in NAMES:
        # Madagascar holds ns and dt with a sign, which gives the same bits.
        if TYPES[name] == "i2" and (lost := headers[name][stored[name] != headers[name]]).size:
            raise IndriError(f"{name}={lost[0]} does not fit its two header bytes; correct the headers")
    return stored


def check_keys(keys: Iterable[str], extra: Iterable[str] = ()) -> None:
    known = (*NAMES, *MIDPOINTS, *SEPARATIONS, *extra)
    for key in keys:
        if key not in known:
            from difflib import get_close_matches

            nearest = get_close_matches(key.lower(), known, 1)
            remedy = f"did you mean {nearest[0]}?" if nearest else "info=y lists those in use"
            raise IndriError(f"{key!r} is not a header key; {remedy}")


def is_fractional(numbers: Doubles) -> bool:
    return bool(np.any(np.abs(numbers - np.rint(numbers)) > 1e-3))


def finest_scalar(numbers: Doubles) -> int:
    """The coarsest scalar that keeps these numbers, or else the finest under which they fit four bytes."""
    fitting = [1, *(factor for factor in (100, 1000, 10000) if factor * np.abs(numbers).max() < 2e9)]
    factor = next((factor for factor in fitting if not is_fractional(factor * numbers)), fitting[-1])
    return -factor if factor > 1 else 1
