"""Revision 2's further trace headers. The first, Extension 1, has wider forms of some standard words."""

from typing import Any

import numpy as np
from segyio import TraceField

from indri._core.arrays import Array, Bools
from indri.segy._key_values import scaled
from indri.segy._preamble import Preamble
from indri.segy._words import ABSENT, HEADER_BYTES, ORDERS, SCALARS

# By first byte. Where one is not zero it overrules the standard word, and takes no scalar.
_COUNTERS = {"tracl": 1, "tracr": 9, "fldr": 17, "cdp": 25}
_MEASURES = {"gelev": 33, "selev": 49, "sdepth": 57, "gdel": 65, "sdel": 73, "swdep": 81, "gwdep": 89}
_MEASURES |= {"sx": 97, "sy": 105, "gx": 113, "gy": 121, "offset": 129, "cdpx": 161, "cdpy": 169}
_WIDER = {name: (byte, "i8") for name, byte in _COUNTERS.items()}
_WIDER |= {name: (byte, "f8") for name, byte in _MEASURES.items()}
_SAMPLING = {"ns": (137, "u4"), "dt": (145, "f8")}
_COUNT, _NAME = slice(156, 158), slice(232, 240)
_NAMES = (b"SEG00001", "SEG00001".encode("cp037"), bytes(8))


def extension_fields(count: int) -> list[tuple[str, Any, tuple[int]]]:
    """What headers in memory hold beside their words: the extensions, and the words that those may overrule.

    A wider word is true only while the standard one is still as it was read.
    """
    fields = [("as_read", np.int32, (len(_WIDER),)), ("extensions", np.uint8, (count * HEADER_BYTES,))]
    return fields if count else []


def keep_extensions(headers: Array, records: Array) -> None:
    headers["extensions"][:, : records["extensions"].shape[1]] = records["extensions"]
    headers["as_read"] = np.stack([headers[name] for name in _WIDER], axis=-1)


def own_extent(raw: bytes, preamble: Preamble) -> tuple[int, int]:
    """The numbers of extensions and of samples that a trace's headers, from `raw` on, declare."""
    at, first = TraceField.TRACE_SAMPLE_COUNT - 1, raw[HEADER_BYTES : 2 * HEADER_BYTES]
    length = int.from_bytes(raw[at : at + 2], preamble.order)
    if not preamble.extensions or first[_NAME] not in _NAMES:
        return preamble.extensions, length
    count = int.from_bytes(first[_COUNT], preamble.order)
    length = int.from_bytes(first[_span(*_SAMPLING["ns"])], preamble.order) or length
    return min(count, preamble.extensions) or preamble.extensions, length


def _is_standard(extensions: Array) -> Bools:
    names = np.array([list(name) for name in _NAMES])
    return np.asarray((extensions[:, None, _NAME] == names).all(axis=-1).any(axis=-1))


def overrule(words: Array, extensions: Array, endian: str) -> None:
    """Put the wider words into `words`, whose fields are doubles, in the units of the standard ones."""
    is_standard = _is_standard(extensions)
    for name, (byte, kind) in (_WIDER | _SAMPLING).items():
        stored = np.ascontiguousarray(extensions[:, _span(byte, kind)])
        wide = stored.view(ORDERS[endian] + kind)[:, 0]
        # Not NaN, nor the remains of text or of an integer.
        with np.errstate(invalid="ignore"):
            given = is_standard & (np.abs(wide) > 1e-30) & (np.abs(wide) < 1e30)
        wide = wide[given].astype(float)
        words[name][given] = scaled(wide, -words[SCALARS[name]][given]) if name in SCALARS else wide


def _span(byte: int, kind: str) -> slice:
    return slice(byte - 1, byte - 1 + int(kind[1]))


def current_extensions(headers: Array) -> Array:
    """The extensions, with zeros for the wider words that no longer hold."""
    extensions: Array = headers["extensions"].copy()
    is_standard, made = _is_standard(extensions), headers["state"] == ABSENT
    for (name, word), old in zip(_WIDER.items(), headers["as_read"].T, strict=True):
        extensions[is_standard & (made | (headers[name] != old)), _span(*word)] = 0
    return extensions


def set_length(extensions: Array, rows: Bools, length: int, preamble: Preamble) -> None:
    raw = np.frombuffer(length.to_bytes(4, preamble.order), np.uint8)
    extensions[rows & _is_standard(extensions), _span(*_SAMPLING["ns"])] = raw


def clear_interval(extensions: Array) -> None:
    extensions[_is_standard(extensions), _span(*_SAMPLING["dt"])] = 0
