"""The moveout that leaves the events of a window straightest."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from indri._core.arrays import TINY, Complexes, Floats, squared_modulus
from indri._core.threads import blocks
from indri.reconstruction._wavenumbers import SpatialFourier, space_mean

# Trial moveouts at the ends of a window, in radians of the dominant frequency. A line tries all at once.
# Several terms depend on one another, so they take turns, in rounds that each change the last.
_ON_A_LINE = [np.arange(-7, 8, dtype=np.float32)]
_IN_A_VOLUME = [np.arange(-n, n + 1, dtype=np.float32) * step for n, step in ((3, 2), (1, 1), (1, 0.5))]
_FREQUENCIES_IN_A_VOLUME = 5
# What each squared radian must add to the logarithm of sharpness, so that chance bends no straight event.
_DOUBT = 0.005
# Spectral samples tried at once.
_BLOCK = 120_000
_LEAST_SIDE = 4
# In radians of the dominant frequency a trace, and as a share of the strongest dip's power.
_STEEPEST, _WEAKEST = 2 * np.pi, 0.2


def _places(sizes: Sequence[int], stray: Floats | None) -> dict[int, Floats]:
    """For each axis that is long enough, x from -1 to 1 on (*space, 1, window)."""
    places = {}
    for axis, size in enumerate(sizes):
        if size >= _LEAST_SIDE:
            shape = [size if n == axis else 1 for n in range(len(sizes) + 2)]
            cells = np.arange(size, dtype=np.float32).reshape(shape)
            places[axis] = (cells if stray is None else cells + stray[axis]) * np.float32(2 / (size - 1)) - 1
    return places


def _terms(places: dict[int, Floats]) -> list[Floats]:
    """The products x_a x_b, squares first."""
    return [x * x for x in places.values()] + [x * y for x, y in itertools.combinations(places.values(), 2)]


def _phases(angles: Floats) -> Complexes:
    phases = np.empty(angles.shape, np.complex64)
    phases.real, phases.imag = np.cos(angles), np.sin(angles)
    return phases


def _mean_dip(spectra: Complexes, unit: Floats, axis: int) -> Floats:
    """By window, the mean of the multiples of the angles `unit` that stack the spectra along one axis."""
    reach = math.ceil(_STEEPEST * (spectra.shape[axis] - 1) / 2)
    step, moved = _phases(unit), spectra * _phases(-reach * unit)
    powers = np.empty((2 * reach + 1, spectra.shape[-1]), np.float32)
    for power in powers:
        power[:] = squared_modulus(moved.sum(axis=axis)).reshape(-1, len(power)).sum(axis=0)
        moved *= step
    powers -= np.median(powers, axis=0)
    peaks = (powers - _WEAKEST * powers.max(axis=0)).clip(0)
    return np.arange(-reach, reach + 1, dtype=np.float32) @ peaks / (peaks.sum(axis=0) + TINY)


class Straightening:
    """Phase shifts exp(i f (p_a x_a + q_ab x_a x_b)) for spectra (component, *space, frequency, window).

    A curved event spreads over many wavenumbers, and so fades in a gap. Each window takes the q that make
    its spectra sharpest around the `dominant` frequency (in bins). Components vote alike, and frequencies by
    their amplitude. The dips p matter only where traces lie `stray` (axis, *space, 1, window) cells off the
    grid: there an aliased event must be moved along its own dip, and not along its copy's.
    """

    def __init__(self, tapered: Complexes, dominant: int, stray: Floats | None) -> None:
        self._sizes, count = tapered.shape[1:-2], tapered.shape[-2]
        self._frequencies = (np.arange(count, dtype=np.float32) / np.float32(dominant))[:, None]
        self._dips: dict[int, Floats] = {}
        if stray is not None:
            wide = slice(3 * dominant)
            for axis, x in _places(self._sizes, stray).items():
                self._dips[axis] = _mean_dip(tapered[..., wide, :], x * self._frequencies[wide], axis + 1)
            tapered = tapered * _phases((self._planes(stray) - self._planes(None)) * self._frequencies)
        self._moveouts = self._sharpest(tapered, dominant)

    def _sharpest(self, tapered: Complexes, dominant: int) -> Floats:
        """The (term, window) moveouts."""
        terms = _terms(_places(self._sizes, None))
        in_volume = len(terms) > 1
        fourier = SpatialFourier(self._sizes, 1.5 if in_volume else 2)
        step = math.ceil(1.5 * dominant / _FREQUENCIES_IN_A_VOLUME) if in_volume else 1
        band = slice(min(dominant, len(self._frequencies)) // 2, 2 * dominant, step)
        amplitudes = np.sqrt(space_mean(squared_modulus(tapered[..., band, :])))
        voters = tapered[..., band, :] * (1 / (amplitudes + 1e-15))
        weights = amplitudes.reshape(len(voters), *voters.shape[-2:])
        weights /= weights.sum(axis=1, keepdims=True) + TINY

        def sharpness(angles: Floats) -> Floats:
            moved = voters * _phases(angles[:, None])
            spectra = squared_modulus(fourier.forward(moved.reshape(-1, *voters.shape[1:])))
            spectra = spectra.reshape(len(spectra), -1, *spectra.shape[-2:])
            return np.einsum("ckfw,ckfw->cfw", spectra, spectra).reshape(-1, *weights.shape)

        moveouts = np.zeros((len(terms), tapered.shape[-1]), np.float32)
        for trials in _IN_A_VOLUME if in_volume else _ON_A_LINE:
            for term, moveout in zip(terms, moveouts, strict=True):
                unit = term * self._frequencies[band]
                parts = blocks(len(trials), _BLOCK // voters.size)
                scores = np.concatenate([sharpness(np.multiply.outer(trials[some], unit)) for some in parts])
                votes = (np.log(scores + TINY) * weights).sum(axis=(1, 2))
                change = trials[np.argmax(votes - _DOUBT * (moveout + trials[:, None]) ** 2, axis=0)]
                moveout += change
                if in_volume:
                    voters *= _phases(unit * change)
        return moveouts

    def _planes(self, stray: Floats | None) -> Floats:
        places = _places(self._sizes, stray)
        return np.asarray(sum(places[axis] * dip for axis, dip in self._dips.items()), np.float32)

    def shifts(self, stray: Floats | None = None) -> Complexes:
        """On the grid, or at the traces."""
        delays = self._planes(stray)
        for term, moveout in zip(_terms(_places(self._sizes, stray)), self._moveouts, strict=True):
            delays = delays + term * moveout
        return _phases(delays * self._frequencies)
