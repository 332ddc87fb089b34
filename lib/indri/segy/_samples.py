"""SEG-Y's sample formats, to and from float32."""

from typing import Any

import numpy as np
import segyio._segyio  # segyio.tools.native calls it without importing it.

from indri._core.arrays import Array, Floats, Indices
from indri._core.errors import IndriError, warn
from indri._core.ibm_floats import FIRST_DIGIT, SIGN, ibm_values
from indri.segy._preamble import Preamble
from indri.segy._words import HEADER_BYTES, ORDERS, stored_header

IBM, INT32, IEEE = 1, 2, 5
FORMATS = {
    IBM: "u4",
    INT32: "i4",
    3: "i2",
    IEEE: "f4",
    6: "f8",
    7: "i3",
    8: "i1",
    9: "i8",
    10: "u4",
    11: "u2",
    12: "u8",
    15: "u3",
    16: "u1",
}


def check_format(code: int | None) -> None:
    if code is not None and code not in FORMATS:
        raise IndriError(f"format={code} is not known; use one of {', '.join(map(str, FORMATS))}")


def sample_bytes(code: int) -> int:
    return int(FORMATS[code][1])


def format_name(code: int) -> str:
    kind = {"i": "int", "u": "uint", "f": "float"}[FORMATS[code][0]]
    return "IBM float" if code == IBM else f"{kind}{8 * sample_bytes(code)}"


def record_type(preamble: Preamble, length: int) -> np.dtype[Any]:
    """One trace as it lies in the file. NumPy has no integer of three bytes, so that is two fields."""
    order, stored = ORDERS[preamble.endian], FORMATS[preamble.format]
    parts = [("high", stored[0] + "1"), ("low", order + "u2")]
    sample = np.dtype(order + stored if stored[1] != "3" else parts if order == ">" else parts[::-1])
    extensions = ("extensions", np.uint8, (preamble.extensions * HEADER_BYTES,))
    return np.dtype([("header", stored_header(preamble.endian)), extensions, ("samples", sample, (length,))])


def decode_exactly(stored: Array, code: int) -> Array:
    """The samples in a type that NumPy has. IBM numbers beyond single precision become infinite."""
    if sample_bytes(code) == 3:
        return stored["high"].astype(np.int32) << 16 | stored["low"]
    with np.errstate(over="ignore", invalid="ignore"):
        return _from_ibm(stored) if code == IBM else stored


def decode(stored: Array, code: int) -> Floats:
    """Samples beyond single precision become infinite."""
    exact = decode_exactly(stored, code)
    with np.errstate(over="ignore", invalid="ignore"):
        samples = exact.astype(np.float32, copy=False)
    if code not in (IBM, IEEE) and np.isfinite(samples).all() and not np.array_equal(samples, exact):
        warn(f"{format_name(code)} samples are rounded to single precision; keep the original for all digits")
    return samples


def not_finite(stored: Array, code: int) -> Indices:
    """The rows for which `decode` may give NaN or infinity. Only the exponents are read, as they lie."""
    if code in (IBM, IEEE):
        mask, least = np.array(
            [0x7F000000, 0x61000000] if code == IBM else [0x7F800000] * 2, stored.dtype.str[0] + "u4"
        ).view(np.uint32)
        return np.flatnonzero((stored.view(np.uint32) & mask).max(axis=1) >= least)
    with np.errstate(invalid="ignore"):
        return np.flatnonzero(~(np.abs(stored) < 3e38).all(axis=1) if FORMATS[code] == "f8" else [])


def _from_ibm(stored: Array) -> Floats:
    samples = segyio.tools.native(stored.astype(">u4"), IBM, copy=False)
    # segyio misreads a fraction that starts with a zero digit, and numbers at the ends of float32's range.
    words = stored.astype(np.uint32)
    size = words & ~np.uint32(SIGN)
    odd = (((words & FIRST_DIGIT) == 0) | (size < 0x22000000) | (size >= 0x60000000)) & (words != 0)
    if odd.any():
        samples[odd] = ibm_values(words[odd])
    return samples


def to_ibm(samples: Floats) -> Array:
    """To the nearest IBM number. Subnormal samples, those below 1.2e-38, become zero."""
    bits = samples.view(np.uint32)
    power = bits >> 23 & 0xFF
    exponent = (power + 133) >> 2
    shift = 4 * exponent - power - 130
    # Rounding cannot carry out of the 24 bits: it happens only where the shift leaves the first one zero.
    fraction = (((bits << 1 & 0xFFFFFF | 0x1000000) >> shift) + 1) >> 1
    return (exponent << 24 | fraction) * (power != 0) | (bits & SIGN)


def holds(code: int, samples: Array) -> bool:
    """Whether the format is a floating one, or these samples are whole numbers in its range."""
    if code == IBM or FORMATS[code][0] == "f":
        return True
    span = 1 << 8 * sample_bytes(code)
    least = -span // 2 if FORMATS[code][0] == "i" else 0
    in_range = least <= float(samples.min()) and float(samples.max()) < least + span
    return in_range and np.array_equal(samples, np.rint(samples))


def encode(stored: Array, samples: Floats, code: int) -> None:
    """Fill `stored`, the samples of records."""
    if not holds(code, samples):
        raise IndriError(f"the samples do not fit {format_name(code)}; give format={IEEE} for floats")
    if sample_bytes(code) == 3:
        stored["high"], stored["low"] = np.divmod(samples.astype(np.int32), 1 << 16)
    else:
        stored[...] = to_ibm(samples) if code == IBM else samples
