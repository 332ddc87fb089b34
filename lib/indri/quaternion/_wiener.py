"""Wiener interpolation in each window and frequency, from a spectrum learnt from the data themselves."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Complexes, Floats
from indri.quaternion._dips import dip_spectrum
from indri.quaternion._wavenumbers import SpatialFourier, power

_TINY = np.float32(1e-30)
_STEPS = 5
# The share of a window's energy that the frequencies left out may hold.
_OUT_OF_BAND = 2e-4
_LEAST_NOISE = np.float32(1e-3)
_C = 1.3
_CP = 1.5
_SIM = 1


class Wiener(NamedTuple):
    """m = C S (S C S + noise)^-1 d, the best linear estimate for the covariance C = F^-1 P F.

    The power spectrum P comes from the data with their gaps empty, and then `niter - 1` times from the
    data as last filled. `dominant` is the record's dominant frequency, in bins of a window.
    """

    niter: int
    pad: float
    dominant: float

    def __call__(self, spectra: Complexes, live: Bools) -> Complexes:
        """The estimate m, for spectra (component, *space, frequency, window)."""
        fourier = SpatialFourier(spectra.shape[1:-2], self.pad)
        space = tuple(range(1, spectra.ndim - 2))
        # Each system is solved at unit size, so that weak windows and components lose no precision.
        peaks = np.abs(spectra).max(axis=(*space, -2), keepdims=True) + _TINY
        data = spectra / peaks
        sampling = np.broadcast_to(live, data.shape).astype(np.complex64)
        tapers = [np.sin(np.pi * np.arange(1, n + 1) / (n + 1)) ** 0.7 for n in spectra.shape[1:-2]]
        taper = reduce(np.multiply.outer, tapers).astype(np.complex64)[..., None, None]
        filled, weights = data, np.zeros_like(data)
        for done in range(self.niter):
            prior, noise = self._prior(power(fourier.forward(filled * taper)), first=not done)
            model = _solve(fourier, prior, noise, sampling, data, weights)
            filled = np.where(live, data, model)
        return model * peaks

    def _prior(self, periodogram: Floats, first: bool) -> tuple[Complexes, Floats]:
        """The signal's spectrum and the noise's power, both against a mean spectrum near 1."""
        space = tuple(range(1, periodogram.ndim - 2))
        own = _smooth_over_frequency(periodogram)
        shapes = _pooled(own)
        levels = shapes.mean(axis=space, keepdims=True)
        shapes /= levels + _TINY
        # The geometric mean of a spectrum is the power that no prediction reaches (Kolmogorov).
        flatness = np.log(shapes + np.float32(1e-6)).mean(axis=space, keepdims=True)
        noise = _LEAST_NOISE + _C * np.exp(_CP * flatness)
        guide = dip_spectrum(shapes, levels, self.dominant)
        if first:
            # The gaps are still empty, and only the dips can tell an event from its copies.
            shapes *= guide + np.float32(0.01)
            shapes /= shapes.mean(axis=space, keepdims=True) + _TINY
        shapes += guide
        shapes /= 2
        return shapes.astype(np.complex64), noise


def bandwidth(spectra: Complexes) -> int:
    """How many of the frequencies on the last axis are worth estimating, in any component."""
    energy = power(spectra).reshape(len(spectra), -1, spectra.shape[-1]).sum(axis=1)
    beyond = energy[:, ::-1].cumsum(axis=1)[:, ::-1]
    return max(int(np.count_nonzero(beyond > _OUT_OF_BAND * beyond[:, :1], axis=1).max()), 1)


def _smooth_over_frequency(spectra: Floats) -> Floats:
    smooth = 2 * spectra
    smooth[..., 1:, :] += spectra[..., :-1, :]
    smooth[..., :-1, :] += spectra[..., 1:, :]
    return smooth


def _pooled(spectra: Floats) -> Floats:
    """Each component's spectrum plus those of the others, as far as they resemble it in that window.

    Components that record the same events steady one another, whatever their strengths; one that holds
    only noise, or other events, is left to itself.
    """
    if len(spectra) == 1:
        return spectra
    rows = np.ascontiguousarray(spectra.reshape(len(spectra), -1, spectra.shape[-1]).transpose(2, 0, 1))
    products = rows @ rows.swapaxes(1, 2)
    norms = np.sqrt(np.diagonal(products, axis1=1, axis2=2))[:, None] + np.float32(1e-15)
    likeness = products / norms / norms.swapaxes(1, 2)
    pooled = (likeness**_SIM / norms) @ rows
    return np.ascontiguousarray(pooled.transpose(1, 2, 0)).reshape(spectra.shape)


def _dot(first: Complexes, second: Complexes) -> Floats:
    """Re <first, second> over space, for each component, frequency and window."""
    components, *space, frequencies, windows = first.shape
    flat = [part.reshape(components, -1, frequencies * windows).view(np.float32) for part in (first, second)]
    sums = np.einsum("cxb,cxb->cb", *flat)
    return (sums[:, ::2] + sums[:, 1::2]).reshape(components, *[1] * len(space), frequencies, windows)


def _solve(
    fourier: SpatialFourier,
    prior: Complexes,
    noise: Floats,
    sampling: Complexes,
    data: Complexes,
    weights: Complexes,
) -> Complexes:
    """Improve `weights` z in (S C S + noise) z = d by conjugate gradients, in place, and return C z."""

    def covariance(values: Complexes) -> Complexes:
        coefficients = fourier.forward(values)
        coefficients *= prior
        return fourier.inverse(coefficients)

    damping = noise.astype(np.complex64)
    model = covariance(weights) if weights.any() else np.zeros_like(data)
    residual = data - sampling * model - damping * weights
    direction, size = residual.copy(), _dot(residual, residual)
    for _ in range(_STEPS):
        spread = covariance(direction)
        response = spread * sampling
        response += damping * direction
        step = (size / (_dot(direction, response) + _TINY)).astype(np.complex64)
        weights += step * direction
        spread *= step
        model += spread
        response *= step
        residual -= response
        size, previous = _dot(residual, residual), size
        direction *= (size / (previous + _TINY)).astype(np.complex64)
        direction += residual
    return model
