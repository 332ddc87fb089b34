"""Telling IBM floats, IEEE floats and integers of four bytes apart, whatever the binary header calls them."""

import numpy as np

from indri._core.arrays import Array
from indri._core.errors import IndriError, warn
from indri._core.ibm_floats import are_ibm, are_surely_ibm, distinct_words, swings, unbroken, zero_led
from indri.segy._samples import IBM, IEEE, INT32, format_name

_FEWEST = 16  # Distinct words that can show anything.


def true_format(stored: Array, code: int, name: str) -> int:
    """The format of these (trace, sample) words: another than `code` only where that is beyond doubt."""
    if code not in (IBM, INT32, IEEE):
        return code
    words = stored.view(stored.dtype.str[0] + "u4").astype(np.uint32)
    distinct = distinct_words(words)
    if len(distinct) < _FEWEST:
        return code
    # As floats, small integers are under 1e-30 if positive, and over 1e25 or NaN if negative.
    exponents = distinct >> 24 & 0x7F
    tiny, huge = np.mean(distinct >> 24 < 0x0D), np.mean(exponents > 0x69)
    if code != INT32 and (tiny > 0.99 or huge > 0.1):
        if np.median(np.abs(distinct.view(np.int32).astype(float))) < 0.4 * 2**30:
            return INT32
        warn(f"the samples of {name} are as erratic as random bits; check format= and endian=")
        return code
    if code == INT32:
        is_wave = swings(distinct)
        if huge > 0.001 or tiny > 0.2 or not (is_wave or 0x30 < exponents.min() < exponents.max() < 0x50):
            return code
        is_ibm = are_ibm(words, distinct, declared=unbroken(distinct) > _FEWEST)
        return _if_sure(IBM if is_ibm else IEEE, is_wave and is_ibm is not None, code, name)
    if (is_ibm := are_ibm(words, distinct, declared=code == IBM)) is None:
        raise IndriError(
            f"{name} declares IBM samples, but they look like IEEE; give format=5, or format=1 to insist"
        )
    if is_ibm and code == IBM and zero_led(distinct):
        warn(f"{name} has unnormalised IBM numbers; they are read exactly, but would be written normalised")
    return _if_sure(IBM if is_ibm else IEEE, not is_ibm or are_surely_ibm(distinct), code, name)


def _if_sure(found: int, is_sure: bool, code: int, name: str) -> int:
    if found != code and not is_sure:
        warn(
            f"{name} declares {format_name(code)} samples, but they look like {format_name(found)}; "
            f"give format={found}, or format={code} to insist"
        )
    return found if is_sure else code
