"""What bare bytes tell of their own sample type, byte order and trace length."""

from typing import Any, Literal

import numpy as np

from indri._core.arrays import Array
from indri._core.ibm_floats import are_ibm, are_surely_ibm, distinct_words

ORDERS: dict[str, Literal["<", ">"]] = {"little": "<", "big": ">"}
_FEWEST = 32
# Powers of two. Misread floats have random exponents, where recorded ones stay near their neighbours'.
_WIDEST_EXPONENT, _LONGEST_LEAP = 100, 24
_MOST_WILD = 0.4
_BITS_SAVED = 0.75
_ALIKE = 0.4


def _changes(content: Array, dtype: np.dtype[Any]) -> Array:
    """The samples without runs of one value: mutes and nulls say nothing."""
    words = content[: len(content) // dtype.itemsize * dtype.itemsize].view(f"u{dtype.itemsize}")
    return words[1:][words[1:] != words[:-1]].view(dtype)


def _are_floats(content: Array, dtype: np.dtype[Any]) -> bool:
    values = _changes(content, dtype)
    if not len(values):
        return False
    with np.errstate(all="ignore"):
        # Doubles with few digits give a zero in every other place.
        if any(not values[start::2].any() for start in (0, 1)) and len(np.unique(values)) > 3:
            return False
        exponents = np.log2(np.abs(values[values != 0]))
        is_tame = (np.abs(exponents) < _WIDEST_EXPONENT) & (
            np.abs(np.diff(exponents, prepend=exponents[:1])) < _LONGEST_LEAP
        )
    return bool(is_tame.sum() > (1 - _MOST_WILD) * len(is_tame))


def _bits_a_byte(content: Array, dtype: np.dtype[Any]) -> float:
    """What it takes to code the differences between integers: least for the right reading."""
    steps = np.diff(_changes(content, dtype).astype(np.float64))
    return float(np.log2(1 + np.abs(steps)).mean()) / dtype.itemsize if len(steps) else np.inf


def _hold_ibm(content: Array, dtype: np.dtype[Any], declared: bool) -> bool | None:
    """Whether what passes for floats of this size and byte order is IBM's; None if in doubt."""
    if dtype.itemsize != 4:
        return False
    words = content[: len(content) // 4 * 4].view(f"{dtype.str[0]}u4").astype(np.uint32)
    distinct = distinct_words(words)
    # Little-endian IBM numbers are rare, so it takes more to suspect them.
    if dtype.str[0] == "<" and not declared:
        return are_surely_ibm(distinct)
    return are_ibm(words, distinct, declared=declared)


def better_reading(content: Array, stated: np.dtype[Any], *, ibm: bool = False) -> str | None:
    """A remedy if `content`, which is bytes, evidently does not hold samples of the `stated` type.

    With `ibm`, float32 stands for IBM's floats.
    """
    if stated.kind == "c":
        stated = np.dtype(f"{stated.str[0]}f4")
        return None if _are_floats(content, stated) or not content.any() else "try the other endian="
    if len(_changes(content, stated)) < _FEWEST:
        return None
    readings = {
        np.dtype(name).newbyteorder(order): f"it reads well with type={name} endian={endian}"
        for name in ("float32", "float64", "int16", "int32")
        for endian, order in ORDERS.items()
    }
    # Pairs of singles pass for doubles, but not the other way round, so singles are tried first.
    floats = [dtype for dtype in readings if dtype.kind == "f" and _are_floats(content, dtype)]
    if floats:
        is_right = stated in floats and stated.itemsize == floats[0].itemsize
        found = stated if is_right else floats[0]
        is_ibm = _hold_ibm(content, found, ibm and is_right)
        if is_right and is_ibm == ibm:
            return None
        return readings[found].replace("float32", "ibm") if is_ibm else readings[found]
    best = min((dtype for dtype in readings if dtype.kind == "i"), key=lambda one: _bits_a_byte(content, one))
    if stated.kind == "f":
        return readings[best] if _bits_a_byte(content, best) < 6.5 else "check type=, endian= and skip="
    is_worse = _bits_a_byte(content, stated) > _bits_a_byte(content, best) + _BITS_SAVED
    return readings[best] if is_worse else None


def evident_length(samples: Array, total: int, stated: int | None) -> int | None:
    """The divisor of `total` at whose lag the samples clearly repeat, if they do not at the `stated` one."""
    if samples.dtype.kind == "c" or len(samples) < _FEWEST**2:
        return None
    with np.errstate(all="ignore"):
        # The signs of the slopes ignore both the range of amplitudes and any bias.
        signs = np.nan_to_num(np.sign(np.diff(samples.astype(np.float64))))
    lags = np.arange(_FEWEST, len(signs) // 4)
    if not signs.any() or (stated and not lags[0] <= stated <= lags[-1]):
        return None
    power = np.abs(np.fft.rfft(signs, 1 << (2 * len(signs)).bit_length())) ** 2
    likeness = np.fft.irfft(power) / np.sum(signs**2)
    best = int(lags[likeness[lags].argmax()])
    # Dipping events repeat a few samples off the trace's length.
    near = [n for n in range(best - 3, best + 4) if total % n == 0]
    if not near or likeness[best] < _ALIKE:
        return None
    if stated and likeness[int(0.9 * stated) : int(1.1 * stated)].max() > likeness[best] / 2:
        return None
    return min(near, key=lambda n: abs(n - best))
