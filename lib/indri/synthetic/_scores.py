"""How near a result is to a known answer."""

from typing import Literal, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, Floats, as_floats, with_components
from indri._core.errors import IndriError
from indri._core.threads import blocks

_BLOCK_SAMPLES = 1 << 15


class Tally(NamedTuple):
    """Sums over any number of gathers: by component, the energies of the reference and of the error."""

    signal: Doubles
    error: Doubles
    motion: Doubles  # The energy of particle motion, and its sum weighted by the angle of error.

    @classmethod
    def empty(cls, components: int) -> "Tally":
        return cls(np.zeros(components), np.zeros(components), np.zeros(2))

    def add(self, gather: Floats, reference: Floats, *, angles: bool) -> None:
        """Count a (component, ...) gather in."""
        gather, reference = gather.reshape(len(gather), -1), reference.reshape(len(gather), -1)
        for block in blocks(gather.shape[1], _BLOCK_SAMPLES):
            found, true = gather[:, block].astype(np.float64), reference[:, block].astype(np.float64)
            self.signal[:] += np.square(true).sum(axis=1)
            self.error[:] += np.square(found - true).sum(axis=1)
            if angles:
                # The first of four components is pressure, which has no direction.
                self.motion[:] += _weighted_angle(found[-3:], true[-3:])

    def snr(self) -> float:
        if not self.signal.any():
            raise IndriError("the reference is all zeros; give the record that the data should equal")
        return float(_decibels(self.signal.sum(), self.error.sum()))

    def component_snr(self) -> Doubles:
        return _decibels(self.signal, self.error)

    def direction_error(self) -> float:
        if not self.motion[0]:
            raise IndriError(
                "the reference has no particle motion; give the record that the data should equal"
            )
        return float(np.degrees(self.motion[1] / self.motion[0]))


def _decibels(signal: Doubles, error: Doubles) -> Doubles:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(error == 0, np.inf, 10 * np.log10(signal / error))


def _weighted_angle(found: Doubles, true: Doubles) -> tuple[float, float]:
    weight = np.square(true).sum(axis=0)
    lengths = np.sqrt(weight * np.square(found).sum(axis=0))
    cosine = np.divide((found * true).sum(axis=0), lengths, out=np.zeros_like(weight), where=lengths > 0)
    return weight.sum(), weight @ np.arccos(cosine.clip(-1, 1))


def _tally(data: ArrayLike, reference: ArrayLike, *, angles: bool) -> Tally:
    found, true = as_floats(data), as_floats(reference, "reference")
    if found.squeeze().shape != true.squeeze().shape:
        raise IndriError(f"data has shape {found.shape} and reference {true.shape}; give them one shape")
    gather = with_components(found)
    if angles and len(gather) == 1:
        raise IndriError(f"data of shape {found.shape} have no direction; put 2 to 4 components first")
    tally = Tally.empty(len(gather))
    tally.add(gather, true, angles=angles)
    return tally


@overload
def snr(data: ArrayLike, reference: ArrayLike, *, joint: Literal[True] = True) -> float: ...
@overload
def snr(data: ArrayLike, reference: ArrayLike, *, joint: Literal[False]) -> Doubles: ...
def snr(data: ArrayLike, reference: ArrayLike, *, joint: bool = True) -> float | Doubles:
    """10 log10(sum reference^2 / sum (data - reference)^2), in dB; infinite where the two are equal.

    With `joint=False`, one value for each component of a (component, [y,] x, t) gather.
    """
    tally = _tally(data, reference, angles=False)
    return tally.snr() if joint else tally.component_snr()


def direction_error(data: ArrayLike, reference: ArrayLike) -> float:
    """The mean angle in degrees between the particle motions of two (component, [y,] x, t) gathers.

    Each sample's angle, from 0 to 180, is weighted by the reference's energy there. Where the data are zero
    it is 90, as a guess would score. Of four components the first, pressure, is left out.
    """
    return _tally(data, reference, angles=True).direction_error()
