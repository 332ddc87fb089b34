"""The spatial Fourier transform of many small, zero-padded windows at once."""

import math
from collections.abc import Sequence

import numpy as np

from indri._core.arrays import Array, Complexes, Floats, fast_length
from indri._core.threads import shared_plan

# Up to here a matrix product is quicker than an FFT, and pads for nothing.
_LONGEST_MATRIX = 64


def space_mean(values: Floats) -> Floats:
    """The mean of (component, *space, frequency, window) over space, whose axes stay with length 1."""
    components, *space, frequencies, windows = values.shape
    count = math.prod(space)
    # A product is quicker than `mean`, which also keeps other threads waiting while it runs Python.
    means = np.full(count, 1 / count, np.float32) @ values.reshape(components, count, -1)
    return means.reshape(components, *[1] * len(space), frequencies, windows)


def along(matrix: Array, values: Array, axis: int) -> Array:
    """`matrix` applied along one axis. A stack of matrices is shared out along the first axis."""
    before, after = values.shape[:axis], values.shape[axis + 1 :]
    product = matrix[..., None, :, :] @ values.reshape(len(values), -1, values.shape[axis], math.prod(after))
    return product.reshape(*before, -1, *after)


def padded_sizes(sizes: Sequence[int], pad: float) -> tuple[int, ...]:
    """Wavenumbers along each axis. `pad=1` is the unpadded transform at any length."""
    lengths = [n if n == 1 else math.ceil(n * pad) for n in sizes]
    return tuple(fast_length(n) if pad > 1 and n > _LONGEST_MATRIX else n for n in lengths)


@shared_plan(keep=16)
def _fourier_matrices(size: int, padded: int) -> tuple[Complexes, Complexes]:
    kernel = np.exp(-2j * np.pi * np.outer(np.arange(padded), np.arange(size)) / padded) / math.sqrt(padded)
    return kernel.astype(np.complex64), np.ascontiguousarray(kernel.conj().T, np.complex64)


def _first(count: int, axis: int) -> tuple[slice, ...]:
    return (slice(None),) * axis + (slice(count),)


class SpatialFourier:
    """(component, *sizes, ...) to (component, *padded, ...) and back, unitary."""

    def __init__(self, sizes: Sequence[int], pad: float) -> None:
        self.padded = padded_sizes(sizes, pad)
        self._axes = list(enumerate(zip(sizes, self.padded, strict=True), 1))

    def forward(self, values: Array) -> Complexes:
        for axis, (size, padded) in reversed(self._axes):
            if size <= _LONGEST_MATRIX:
                values = along(_fourier_matrices(size, padded)[0], values, axis)
            elif size == padded:
                values = np.fft.fft(values, axis=axis, norm="ortho")
            else:
                # NumPy's FFT is several times slower if it has to pad, or with the default norm.
                whole: Array = np.zeros(
                    (*values.shape[:axis], padded, *values.shape[axis + 1 :]), np.complex64
                )
                whole[_first(size, axis)] = values
                values = np.fft.fft(whole, axis=axis, norm="ortho", out=whole)
        return values

    def inverse(self, values: Array) -> Complexes:
        for axis, (size, padded) in self._axes:
            if size <= _LONGEST_MATRIX:
                values = along(_fourier_matrices(size, padded)[1], values, axis)
            else:
                values = np.fft.ifft(values, axis=axis, norm="ortho")[_first(size, axis)]
        return values
