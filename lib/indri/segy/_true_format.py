"""Telling IBM floats, IEEE floats and integers of four bytes apart, whatever the binary header calls them."""

import numpy as np

from indri._core.arrays import Array
from indri._core.errors import IndriError, warn
from indri.segy._samples import FIRST_DIGIT, FRACTION, IBM, IEEE, INT32, decode_exactly, format_name

_FEWEST = 16  # Distinct words that can show anything.
_SUGGESTIVE, _CONCLUSIVE = 100, 300  # Words of which each, if IEEE, had a chance of 1 in 16 to show it.
_RUN = 16  # Samples that share a scale.
_CLEAR_SHARE, _CLEAR_BITS = 0.1, 40  # By which one reading must be the shorter: bits a sample, and in all.


def true_format(stored: Array, code: int, name: str) -> int:
    """The format of these (trace, sample) words: another than `code` only where that is beyond doubt."""
    if code not in (IBM, INT32, IEEE):
        return code
    words = stored.view(stored.dtype.str[0] + "u4").astype(np.uint32)
    distinct = np.sort(words[words << 1 != 0])
    distinct = distinct[np.diff(distinct, prepend=0) != 0]
    if len(distinct) < _FEWEST:
        return code
    # As floats, small integers are under 1e-30 if positive, and over 1e25 or NaN if negative.
    exponents, negative = distinct >> 24 & 0x7F, np.mean(distinct >> 31)
    tiny, huge = np.mean(distinct >> 24 < 0x0D), np.mean(exponents > 0x69)
    if code != INT32 and (tiny > 0.99 or huge > 0.1):
        if np.median(np.abs(distinct.view(np.int32).astype(float))) < 0.4 * 2**30:
            return INT32
        warn(f"the samples of {name} are as erratic as random bits; check format= and endian=")
        return code
    swings = 0.1 < negative < 0.9
    if code == INT32:
        if huge > 0.001 or tiny > 0.2 or not (swings or 0x30 < exponents.min() < exponents.max() < 0x50):
            return code
        found = _float_format(words, distinct, IBM if _unbroken(distinct) > _FEWEST else IEEE)
        return _if_sure(found or IEEE, swings and found is not None, code, name)
    if (found := _float_format(words, distinct, code)) is None:
        raise IndriError(
            f"{name} declares IBM samples, but they look like IEEE; give format=5, or format=1 to insist"
        )
    if found == IBM == code and _zero_led(distinct):
        warn(f"{name} has unnormalised IBM numbers; they are read exactly, but would be written normalised")
    is_sure = found == IEEE or (swings and _unbroken(distinct) > _CONCLUSIVE)
    return _if_sure(found, is_sure, code, name)


def _if_sure(found: int, is_sure: bool, code: int, name: str) -> int:
    if found != code and not is_sure:
        warn(
            f"{name} declares {format_name(code)} samples, but they look like {format_name(found)}; "
            f"give format={found}, or format={code} to insist"
        )
    return found if is_sure else code


def _zero_led(words: Array) -> int:
    """A normalised IBM fraction never starts with a zero digit; about one IEEE number in twelve does."""
    return int(np.count_nonzero((words & FIRST_DIGIT == 0) & (words & FRACTION != 0)))


def _unbroken(distinct: Array) -> int:
    """If none is zero-led, the number of words that lie just above a gap which IEEE numbers would fill."""
    counts = np.bincount((distinct >> 24 & 0x7F).astype(np.intp))
    return 0 if _zero_led(distinct) else int(counts[1:][counts[:-1] >= 10].sum())


def _float_format(words: Array, distinct: Array, code: int) -> int | None:
    """IBM or IEEE; `code` if nothing speaks against it, and None if something does but not clearly."""
    if code == IEEE:
        return IBM if _unbroken(distinct) > _SUGGESTIVE else IEEE
    if _zero_led(distinct) <= max(len(distinct) / 100, 2):
        return IBM
    # Recorders with gain ranging wrote IBM numbers that start with zeros.
    saving = _bits(words, IBM) - _bits(words, IEEE)
    is_clear = abs(saving) > max(_CLEAR_SHARE * np.count_nonzero(words), _CLEAR_BITS)
    return None if not is_clear else IEEE if saving > 0 else IBM


def _bits(words: Array, code: int) -> float:
    """The length of a code for the words, if in this format they or their differences are Gaussian noise.

    A sample takes log2(scale / its last digit's value) bits and a constant. The true format takes the fewest.
    """
    words = words[words & FRACTION != 0]
    words = words[: len(words) // _RUN * _RUN].reshape(-1, _RUN)
    samples = decode_exactly(words, IBM) if code == IBM else words.view(np.float32)
    exponents = (words >> 23 & 0xFF).astype(np.intp)
    digits = 4 * (exponents >> 1) - 280 if code == IBM else exponents - 150
    sizes = np.nan_to_num(samples, nan=3e38).astype(float)
    scale = np.sqrt(np.minimum(np.mean(sizes**2, axis=1), np.mean(np.diff(sizes) ** 2, axis=1)))
    return float(np.maximum(np.log2(scale + 1e-300)[:, None] - digits, 0).sum())
