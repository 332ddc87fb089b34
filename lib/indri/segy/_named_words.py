"""Header words beyond the standard's: those that the user names, and Seismic Unix's floats."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Bools, Doubles
from indri._core.errors import IndriError
from indri.segy._samples import IBM, decode_exactly, to_ibm
from indri.segy._words import FIRST_BYTES, MIDPOINTS, ORDERS, SEPARATIONS, TYPES

Words = Mapping[str, int | tuple[int, str]] | Sequence[str] | str

_KINDS = ("i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4", "f8", "ibm")
_RESERVED = (*MIDPOINTS, *SEPARATIONS, "trace", "file", "none", "state")


class Word(NamedTuple):
    """A number of this `kind` in each trace's headers, from this `byte` on, counted from 1."""

    byte: int
    kind: str

    @property
    def _stored(self) -> str:
        return "u4" if self.kind == "ibm" else self.kind

    @property
    def span(self) -> slice:
        return slice(self.byte - 1, self.byte - 1 + int(self._stored[1]))

    def read(self, raw: Array, endian: str) -> Doubles:
        """From headers shaped (trace, byte). A float of four bytes gives the seven digits that it holds."""
        stored = np.ascontiguousarray(raw[:, self.span]).view(ORDERS[endian] + self._stored)[:, 0]
        with np.errstate(invalid="ignore"):
            found = (decode_exactly(stored, IBM) if self.kind == "ibm" else stored).astype(float)
        if self.kind in ("f4", "ibm"):
            distinct, which = np.unique(found, return_inverse=True)
            found = np.array([float(str(value)) for value in distinct.astype(np.float32)])[which]
        return found

    def write(self, raw: Array, endian: str, wanted: Doubles) -> None:
        exact = to_ibm(wanted.astype(np.float32)) if self.kind == "ibm" else wanted
        stored = exact if self.kind in ("f4", "f8", "ibm") else np.rint(exact)
        raw[:, self.span] = stored.astype(ORDERS[endian] + self._stored)[:, None].view(np.uint8)


STANDARD_WORDS = {name: Word(byte, TYPES[name]) for name, byte in FIRST_BYTES.items()}
SU_WORDS = {
    **{
        name: Word(181 + 4 * at, "f4")
        for at, name in enumerate(("d1", "f1", "d2", "f2", "ungpow", "unscale"))
    },
    "ntr": Word(205, "i4"),
    "mark": Word(209, "i2"),
}
# The standard's words in the bytes of SU's first four.
UNDER_SU_AXES = {"d1": "cdpx", "f1": "cdpy", "d2": "iline", "f2": "xline"}
SU_FLOAT_BYTES = (*UNDER_SU_AXES.values(), "sp", "scalsp", "trunit")


def parse_words(words: Words) -> dict[str, Word]:
    """From texts such as `il:181:i2`, or a mapping such as {"il": (181, "i2")}."""
    if isinstance(words, Mapping):
        words = [":".join(map(str, (name, *np.atleast_1d(place)))) for name, place in words.items()]
    parsed = {}
    for item in words.split(",") if isinstance(words, str) else words:
        parts = re.fullmatch(r"([A-Za-z]\w*):([1-9]\d{0,4})(?::(\w+))?", item, re.ASCII)
        if not parts or parts[3] not in (None, *_KINDS):
            raise IndriError(
                f"words={item} is unclear; give NAME:BYTE[:TYPE], with bytes counted from 1 and a type "
                f"among {', '.join(_KINDS)}"
            )
        name = parts[1]
        if name in parsed or name in _RESERVED:
            raise IndriError(f"words={item} takes a name that is in use; choose another")
        parsed[name] = Word(int(parts[2]), parts[3] or TYPES.get(name, "i4"))
    return parsed


def has_su_axes(headers: Array) -> Bools:
    """Whether d1, f1, d2 and f2 are in use. Files converted from SEG-Y have integers in their bytes."""
    floats = np.abs(
        np.stack([headers[name].astype(np.int32).view(np.float32) for name in UNDER_SU_AXES.values()])
    )
    with np.errstate(invalid="ignore"):
        return np.asarray(
            ((floats == 0) | ((floats > 1e-13) & (floats < 1e9))).all(axis=0) & floats.any(axis=0)
        )
