"""IBM's hexadecimal floats, and what tells them from IEEE's. Words are unsigned integers of four bytes."""

import numpy as np

from indri._core.arrays import Array, Doubles

SIGN, FRACTION, FIRST_DIGIT = 0x80000000, 0xFFFFFF, 0xF00000

_SUGGESTIVE, _CONCLUSIVE = 100, 300  # Words of which each, if IEEE, had a chance of 1 in 16 to show it.
_RUN = 16  # Samples that share a scale.
_CLEAR_SHARE, _CLEAR_BITS = 0.1, 40  # By which one reading must be the shorter: bits a sample, and in all.


def ibm_values(words: Array) -> Doubles:
    """(-1)^sign * fraction / 2^24 * 16^(exponent - 64), exactly."""
    sizes = np.ldexp((words & FRACTION).astype(float), 4 * (words >> 24 & 0x7F).astype(np.int32) - 280)
    return np.where(words & SIGN, -sizes, sizes)


def distinct_words(words: Array) -> Array:
    """In order, and without zeros."""
    ordered = np.sort(words[words << 1 != 0])
    return ordered[np.diff(ordered, prepend=0) != 0]


def swings(distinct: Array) -> bool:
    """Whether both signs are common, as in a record of waves."""
    return bool(0.1 < np.mean(distinct >> 31) < 0.9)


def zero_led(words: Array) -> int:
    """A normalised IBM fraction never starts with a zero digit; about one IEEE number in twelve does."""
    return int(np.count_nonzero((words & FIRST_DIGIT == 0) & (words & FRACTION != 0)))


def unbroken(distinct: Array) -> int:
    """If none is zero-led, the number of words that lie just above a gap which IEEE numbers would fill."""
    counts = np.bincount((distinct >> 24 & 0x7F).astype(np.intp))
    return 0 if zero_led(distinct) else int(counts[1:][counts[:-1] >= 10].sum())


def are_surely_ibm(distinct: Array) -> bool:
    return unbroken(distinct) > _CONCLUSIVE and swings(distinct)


def are_ibm(words: Array, distinct: Array, *, declared: bool) -> bool | None:
    """As `declared` if nothing speaks against it, and None if something does but not clearly."""
    if not declared:
        return unbroken(distinct) > _SUGGESTIVE
    if zero_led(distinct) <= max(len(distinct) / 100, 2):
        return True
    # Recorders with gain ranging wrote IBM numbers that start with zeros.
    saving = _bits(words, as_ibm=True) - _bits(words, as_ibm=False)
    is_clear = abs(saving) > max(_CLEAR_SHARE * np.count_nonzero(words), _CLEAR_BITS)
    return saving < 0 if is_clear else None


def _bits(words: Array, *, as_ibm: bool) -> float:
    """The length of a code for the words, if in this format they or their differences are Gaussian noise.

    A sample takes log2(scale / its last digit's value) bits and a constant. The true format takes the fewest.
    """
    words = words[words & FRACTION != 0]
    words = words[: len(words) // _RUN * _RUN].reshape(-1, _RUN)
    sizes = ibm_values(words) if as_ibm else np.nan_to_num(words.view(np.float32), nan=3e38).astype(float)
    exponents = (words >> 23 & 0xFF).astype(np.intp)
    digits = 4 * (exponents >> 1) - 280 if as_ibm else exponents - 150
    scale = np.sqrt(np.minimum(np.mean(sizes**2, axis=1), np.mean(np.diff(sizes) ** 2, axis=1)))
    return float(np.maximum(np.log2(scale + 1e-300)[:, None] - digits, 0).sum())
