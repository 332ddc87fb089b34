"""Convolution and correlation of quaternion series along the last axis.

Both are bilinear over the reals, so each part takes a real FFT and the spectra multiply as quaternions do.
"""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, fast_length
from indri._core.errors import IndriError
from indri.quaternion._algebra import as_quaternions, check_broadcast, conjugate, hamilton


def _as_series(values: ArrayLike) -> Array:
    series = as_quaternions(values)
    if series.ndim < 2 or series.size == 0:
        raise IndriError(f"an array of shape {series.shape} holds no series; give (4, ..., t)")
    return series


def convolve(f: ArrayLike, x: ArrayLike) -> Array:
    """y_t = sum_m f_m x_(t-m), at all len f + len x - 1 times. The order of the two matters."""
    left, right = _as_series(f), _as_series(x)
    check_broadcast(left.shape[1:-1], right.shape[1:-1])
    count = left.shape[-1] + right.shape[-1] - 1
    length = fast_length(count)
    return np.fft.irfft(hamilton(np.fft.rfft(left, length), np.fft.rfft(right, length)), length)[..., :count]


def correlate(x: ArrayLike, y: ArrayLike) -> Array:
    """r_l = sum_t x_t conj(y_(t-l)), for lags from 1 - len y to len x - 1, as `numpy.correlate`'s "full"."""
    return convolve(x, conjugate(_as_series(y))[..., ::-1])
