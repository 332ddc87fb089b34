"""SEG-Y's sample formats, to and from float32."""

from typing import Any

import numpy as np
import segyio._segyio  # segyio.tools.native calls it without importing it.

from indri._core.arrays import Array, Floats
from indri._core.errors import IndriError, warn
from indri.segy._words import ORDERS, stored_header

IBM, IEEE = 1, 5
FORMATS = {
    IBM: "u4",
    2: "i4",
    3: "i2",
    IEEE: "f4",
    6: "f8",
    8: "i1",
    9: "i8",
    10: "u4",
    11: "u2",
    12: "u8",
    16: "u1",
}
_SIGN, _FRACTION, _FIRST_DIGIT = 0x80000000, 0xFFFFFF, 0xF00000


def check_format(code: int | None) -> None:
    if code is not None and code not in FORMATS:
        raise IndriError(f"format={code} is not known; use one of {', '.join(map(str, FORMATS))}")


def format_name(code: int) -> str:
    return "IBM float" if code == IBM else np.dtype(FORMATS[code]).name


def record_type(endian: str, code: int, length: int) -> np.dtype[Any]:
    """One trace as it lies in the file."""
    return np.dtype(
        [("header", stored_header(endian)), ("samples", ORDERS[endian] + FORMATS[code], (length,))]
    )


def decode(stored: Array, code: int) -> Floats:
    """Samples beyond single precision become infinite."""
    with np.errstate(over="ignore", invalid="ignore"):
        samples = _from_ibm(stored) if code == IBM else stored.astype(np.float32)
    if code not in (IBM, IEEE) and np.isfinite(samples).all() and not np.array_equal(samples, stored):
        warn(f"{format_name(code)} samples are rounded to single precision; keep the original for all digits")
    return samples


def _from_ibm(stored: Array) -> Floats:
    """(-1)^sign * fraction / 2^24 * 16^(exponent - 64)."""
    samples = segyio.tools.native(stored.astype(">u4"), IBM, copy=False)
    # segyio misreads a fraction that starts with a zero digit, and numbers at the ends of float32's range.
    words = stored.astype(np.uint32)
    size = words & ~np.uint32(_SIGN)
    odd = (((words & _FIRST_DIGIT) == 0) | (size < 0x22000000) | (size >= 0x60000000)) & (words != 0)
    if odd.any():
        exact = np.ldexp((size[odd] & _FRACTION).astype(float), 4 * (size[odd] >> 24).astype(np.int32) - 280)
        samples[odd] = np.where(words[odd] & _SIGN, -exact, exact)
    return samples


def _to_ibm(samples: Floats) -> Array:
    """To the nearest IBM number. Subnormal samples, those below 1.2e-38, become zero."""
    bits = samples.view(np.uint32)
    power = bits >> 23 & 0xFF
    exponent = (power + 133) >> 2
    shift = 4 * exponent - power - 130
    # Rounding cannot carry out of the 24 bits: it happens only where the shift leaves the first one zero.
    fraction = (((bits << 1 & 0xFFFFFF | 0x1000000) >> shift) + 1) >> 1
    return (exponent << 24 | fraction) * (power != 0) | (bits & _SIGN)


def holds(code: int, samples: Floats) -> bool:
    """Whether the format is a floating one, or these samples are whole numbers in its range."""
    if code == IBM or FORMATS[code][0] == "f":
        return True
    limits = np.iinfo(FORMATS[code])
    in_range = limits.min <= float(samples.min()) and float(samples.max()) <= limits.max
    return in_range and np.array_equal(samples, np.rint(samples))


def encode(samples: Floats, code: int) -> Array:
    if not holds(code, samples):
        raise IndriError(f"the samples do not fit {format_name(code)}; give format={IEEE} for floats")
    return _to_ibm(samples) if code == IBM else samples


def check_float_kind(stored: Array, code: int, name: str) -> None:
    """Catch IEEE samples labelled IBM, and the reverse.

    An IBM fraction does not start with a zero digit, while those four bits are zero in about one
    IEEE number in twelve.
    """
    if code not in (IBM, IEEE):
        return
    words = stored.view(stored.dtype.str[0] + "u4").astype(np.uint32)
    words = np.sort(words[(words & _FRACTION) != 0])
    words = words[np.diff(words, prepend=0) != 0]
    zero_led = np.count_nonzero((words & _FIRST_DIGIT) == 0)
    if code == IBM and zero_led > max(len(words) / 100, 2):
        raise IndriError(
            f"{name} declares IBM samples, but they look like IEEE; give format=5, or format=1 to insist"
        )
    exponents = np.bincount((words >> 24 & 0x7F).astype(np.intp))
    if code == IEEE and not zero_led and np.count_nonzero(exponents > 200) > 1:
        warn(f"{name} declares IEEE samples, but they look like IBM; give format=1, or format=5 to insist")
