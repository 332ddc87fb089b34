"""Projection onto convex sets with one threshold for all components."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Bools, Complexes, Doubles, Floats, Indices, squared_modulus
from indri._core.threads import blocks, parallel_map
from indri.quaternion import parts_of
from indri.reconstruction._wavenumbers import SpatialFourier

SCHEDULES = ("exponential", "linear", "data")
PACKINGS = ("spectral", "time")

# Coefficients iterated together: few enough to stay in the cache.
_BLOCK = 40_000


def _hard(squared: Floats, cut: Floats) -> Floats:
    return (squared >= cut).astype(np.float32)


def _soft(squared: Floats, cut: Floats) -> Floats:
    return 1 - np.sqrt(cut / np.maximum(squared, cut))


def _garrote(squared: Floats, cut: Floats) -> Floats:
    return np.asarray(1 - cut / np.maximum(squared, cut), np.float32)


# The gain of a coefficient, from its squared modulus and the squared threshold.
MODES: dict[str, Callable[[Floats, Floats], Floats]] = {"garrote": _garrote, "hard": _hard, "soft": _soft}


class Pocs(NamedTuple):
    """x <- alpha d + (1 - alpha S) F^-1 T F x from x = d (Eftekhari and Siahkoohi 2019, eqs. 23-35).

    Neither S nor T mixes frequencies, so time is transformed once and only space in the iterations.
    `basis` is that of the quaternion axis mu for the time packing, and None for the spectral one.
    """

    niter: int
    alpha: float
    perci: float
    percf: float
    schedule: str
    mode: str
    perfreq: bool
    basis: Doubles | None
    pad: float

    def estimate(self, spectra: Complexes, live: Bools) -> Complexes:
        """The last F^-1 T F x, for spectra (component, *space, frequency, window)."""
        if self.basis is None or len(spectra) == 1:
            return self._project(spectra, live)
        # The transform mixes the components, so a trace counts only if it has all that its window has.
        present = live.any(axis=tuple(range(1, live.ndim - 1)), keepdims=True)
        whole = np.asarray((live | ~present).all(axis=0, keepdims=True))
        rows = self.basis[:, parts_of(len(spectra))]
        # q = A + B mu2 with A and B complex (eq. 14). Their negative frequencies are the conjugates
        # of the positive ones of conj A and conj B, and conjugation changes no modulus.
        split = (rows[::2] + 1j * rows[1::2]).astype(np.complex64)
        halves = [np.tensordot(matrix, spectra * whole, 1) for matrix in (split, split.conj())]
        positive, negative = np.split(self._project(np.concatenate(halves, -2), whole), 2, -2)
        return (np.tensordot(split.conj().T, positive, 1) + np.tensordot(split.T, negative, 1)) / 2

    def _project(self, spectra: Complexes, live: Bools) -> Complexes:
        fourier = SpatialFourier(spectra.shape[1:-2], self.pad)
        windows = spectra.shape[-1]
        columns = spectra.reshape(*spectra.shape[:-2], -1)
        count = columns.shape[-1]
        width = max(_BLOCK // (len(spectra) * math.prod(fourier.padded)), 4)

        def observe(block: slice) -> Floats:
            return squared_modulus(fourier.forward(columns[..., block])).sum(axis=0)

        observed = np.concatenate(parallel_map(observe, blocks(count, width)), -1).reshape(-1, count)
        groups = count if self.perfreq else windows
        cuts = self._squared_thresholds(observed.reshape(-1, groups))
        # A frequency rests until its largest coefficient first passes, and most never do.
        peaks = observed.max(axis=0).reshape(-1, groups)
        starts = np.ravel(sum(peaks * np.float32(1.001) < cut for cut in cuts))
        order = np.argsort(starts, kind="stable")[: np.count_nonzero(starts < self.niter)]
        model = np.zeros_like(columns)

        def iterate(chosen: Indices) -> None:
            model[..., chosen] = self._iterate(
                fourier,
                columns.take(chosen, -1),
                live[..., 0, :].take(chosen % windows, -1),
                cuts[starts[chosen[0]] :].take(chosen % groups, -1),
            )

        parallel_map(iterate, [order[block] for block in blocks(len(order), width)])
        return model.reshape(spectra.shape)

    def _squared_thresholds(self, observed: Floats) -> Floats:
        """(iteration, group), never rising, from the squared moduli (coefficient, group) of the data."""
        progress = np.linspace(0, 1, self.niter)[:, None]
        first, last = self.perci / 100, self.percf / 100
        peak = observed.max(axis=0)
        if self.schedule == "linear":
            cuts = peak * (first + (last - first) * progress) ** 2
        elif self.schedule == "exponential":
            cuts = peak * (first ** (1 - progress) * last**progress) ** 2
        else:
            # Gao et al. (2013): equal steps through the sorted moduli that lie between the two ends.
            high, low = peak * first**2, peak * last**2
            above = np.count_nonzero(observed > high, axis=0)
            between = np.count_nonzero(observed >= low, axis=0) - above
            ranks = np.minimum(above + np.maximum(np.ceil(progress * between), 1), len(observed))
            moduli = np.take_along_axis(np.sort(observed, axis=0), -ranks.astype(np.intp), 0)
            cuts = np.maximum(moduli, low)
        # Rounding must not decide the fate of the coefficient that a threshold was read from.
        return np.maximum((cuts * (1 - 1e-5)).astype(np.float32), TINY)

    def _iterate(self, fourier: SpatialFourier, data: Complexes, live: Bools, cuts: Floats) -> Complexes:
        """The last `len(cuts)` iterations on (component, *space, column)."""
        gain = MODES[self.mode]
        weight = (self.alpha * live).astype(np.complex64)
        # Adding the misfit to the coefficients leaves the padding as free as any missing trace.
        coefficients = fourier.forward(data if len(cuts) == self.niter else weight * data)
        for remaining, cut in zip(reversed(range(len(cuts))), cuts, strict=True):
            coefficients *= gain(squared_modulus(coefficients).sum(axis=0), cut).astype(np.complex64)
            model = fourier.inverse(coefficients)
            if remaining:
                misfit = np.subtract(data, model, out=model)
                misfit *= weight
                coefficients += fourier.forward(misfit)
        return model
