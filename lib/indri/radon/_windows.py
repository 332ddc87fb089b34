"""The window behind every smooth edge and interpolation of the Radon sums."""

import math
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Doubles, Floats, Indices


def bell(x: Array, sharpness: float) -> Array:
    """A window on [-1, 1] whose spectrum is exp(-sharpness) down at `sharpness` radians."""
    return np.asarray(np.exp(sharpness * (np.sqrt(np.maximum(1 - x**2, 0)) - 1)))


def sinc_matrix(position: Doubles, length: int, reach: int, sharpness: float) -> Floats:
    """The matrix from `length` samples, with zeros beyond, to their values at fractional positions.

    It errs by about exp(-sharpness), up to 1 - sharpness / (pi reach) of the Nyquist frequency.
    """
    index = np.floor(position).astype(np.intp)[:, None] + np.arange(1 - reach, reach + 1)
    distance = (position[:, None] - index).astype(np.float32)
    matrix = np.zeros((len(position), length + 1), np.float32)
    rows = np.arange(len(position))[:, None]
    matrix[rows, index.clip(-1, length)] = np.sinc(distance) * bell(distance / reach, sharpness)
    return matrix[:, :length]


class Kernel(NamedTuple):
    """A bell `taps` nodes wide, between an oversampled grid and places off it.

    It is a third as long as a sinc, but has a `gain` that must be made good.
    """

    taps: int
    shape: float

    @classmethod
    def of(cls, oversampling: float, sharpness: float) -> "Kernel":
        """The shortest that errs by about exp(-sharpness)."""
        taps = math.ceil((sharpness + 3) / (math.pi * math.sqrt(1 - 1 / oversampling)))
        return cls(taps, 0.97 * math.pi * (1 - 0.5 / oversampling) * taps)

    def nodes(self, position: Doubles) -> tuple[Indices, Floats]:
        """The first node under the bell at each position, and the (tap, position) weights from there on."""
        first = np.ceil(start := position - self.taps / 2)
        distance = (first - start).astype(np.float32) + np.arange(self.taps, dtype=np.float32)[:, None]
        return first.astype(np.intp), bell(distance * (2 / self.taps) - 1, self.shape)

    def gain(self, frequency: Doubles) -> Doubles:
        """At cycles a node."""
        lags = (np.arange(4 * self.taps) + 0.5) / (4 * self.taps)
        return np.asarray(np.cos(np.pi * self.taps * np.outer(frequency, lags)) @ bell(lags, self.shape) / 4)
