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
    """Convolve quaternion series along the last axis: ``y[t] = sum_m f[m] x[t - m]``.

    Parameters
    ----------
    f, x : array (4, ..., nf) and (4, ..., nt)
        The filter, which multiplies from the left, and the series: the order matters. The axes between the
        parts and time broadcast.

    Returns
    -------
    ndarray (4, ..., nf + nt - 1)
        The full convolution.

    Examples
    --------
    >>> one, i, j, k = np.eye(4)
    >>> y = indri.quaternion.convolve(np.column_stack([one, i]), np.column_stack([j, 2 * j]))
    >>> np.allclose(y, np.column_stack([j, 2 * j + k, 2 * k]))
    True
    """
    left, right = _as_series(f), _as_series(x)
    check_broadcast(left.shape[1:-1], right.shape[1:-1])
    count = left.shape[-1] + right.shape[-1] - 1
    length = fast_length(count)
    return np.fft.irfft(hamilton(np.fft.rfft(left, length), np.fft.rfft(right, length)), length)[..., :count]


def correlate(x: ArrayLike, y: ArrayLike) -> Array:
    """Cross-correlate quaternion series along the last axis: ``r[l] = sum_t x[t] conj(y[t - l])``.

    Parameters
    ----------
    x, y : array (4, ..., nx) and (4, ..., ny)
        The series. The axes between the parts and time broadcast.

    Returns
    -------
    ndarray (4, ..., nx + ny - 1)
        The lags from ``1 - ny`` to ``nx - 1``, as in the "full" mode of `numpy.correlate`.

    Examples
    --------
    >>> early, late = (indri.quaternion.pack(indri.synth(nc=3, nx=1, t=t)) for t in (0.4, 0.42))
    >>> print(indri.quaternion.correlate(late, early)[0].argmax() - 499)  # the delay, in samples of 4 ms
    5
    """
    return convolve(x, conjugate(_as_series(y))[..., ::-1])
