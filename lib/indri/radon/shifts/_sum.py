"""g(s, y) = sum over x of d(s + x y, x), for ascending x and y, by the quicker of two methods."""

from typing import Protocol

import numpy as np

from indri._core.arrays import Complexes, Doubles
from indri.radon.shifts._chirp import ChirpSum
from indri.radon.shifts._frequencies import Frequencies
from indri.radon.shifts._gridded import GriddedSum

KINDS: list[type[ChirpSum | GriddedSum]] = [ChirpSum, GriddedSum]


class ShiftSum(Protocol):
    """The tables of a product with exp(2 pi i nu x y) at each frequency nu."""

    nbytes: int

    def apply(self, spectra: Complexes, result: Complexes) -> None:
        """From (x, nu) `spectra` to the (y, nu) `result`."""

    def adjoint(self, spectra: Complexes, result: Complexes) -> None:
        """From (y, nu) `spectra` to the (x, nu) `result`."""


def shift_cost(x: Doubles, y: Doubles, nu: Frequencies, sharpness: float) -> tuple[float, float]:
    """The nanoseconds that `shift_sum` takes to apply, and the bytes that it holds."""
    return min(kind.cost(x, y, nu, sharpness) for kind in KINDS)


def shift_sum(
    x: Doubles, y: Doubles, nu: Frequencies, sharpness: float, gain: Doubles | None = None
) -> ShiftSum:
    """With errors of about exp(-sharpness), and a `gain` for each frequency."""
    kind = min(KINDS, key=lambda kind: kind.cost(x, y, nu, sharpness))
    return kind(x, y, nu, sharpness, np.ones(1) if gain is None else gain)
