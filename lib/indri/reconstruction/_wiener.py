"""Wiener interpolation in each window and frequency, from a spectrum learnt from the data themselves."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Bools, Complexes, Floats, squared_modulus
from indri.reconstruction._curvature import straightening
from indri.reconstruction._dips import dip_spectrum
from indri.reconstruction._wavenumbers import SpatialFourier, space_mean

# Conjugate-gradient steps for each estimate of the spectrum, and more where windows are not lines.
_STEPS, _STEPS_IN_VOLUMES = 4, 7
# The share of a time window's energy that the frequencies left out may hold.
_OUT_OF_BAND = 3e-4
_LEAST_NOISE = 1e-3
# How much a station's gain must explain, in units of a trace's misfit, to be half believed.
_GAIN_DAMPING = 20


class Wiener(NamedTuple):
    """m = C S (S C S + N)^-1 d, the best linear estimate for the covariance C = F^-1 P F and noise N.

    The power spectrum P comes from the data with their gaps empty, and then `niter - 1` times from the
    data as last filled. `dominant` is the record's dominant frequency, in bins of a window.
    """

    niter: int
    pad: float
    dominant: int

    def estimate(self, spectra: Complexes, live: Bools) -> Complexes:
        """The signal on all traces, for spectra (component, *space, frequency, window)."""
        sizes = spectra.shape[1:-2]
        fourier = SpatialFourier(sizes, self.pad)
        tapers = [np.sin(np.pi * np.arange(1, n + 1) / (n + 1)) ** 0.7 for n in sizes]
        taper = reduce(np.multiply.outer, tapers).astype(np.complex64)[..., None, None]
        # Each window is solved at unit size, so that weak ones lose no precision.
        peaks = np.abs(spectra).max(axis=tuple(range(1, spectra.ndim - 1)), keepdims=True) + TINY
        data = spectra * (1 / peaks)
        shifts = np.ones(1, np.complex64)
        if len(sizes) == 1:
            shifts = straightening(data * taper, self.pad, self.dominant)
            data *= shifts
        steps = _STEPS if sum(n > 1 for n in sizes) == 1 else _STEPS_IN_VOLUMES
        filled, trust, weights = data, live.astype(np.float32), np.zeros_like(data)
        for done in range(self.niter):
            prior, noise = self._prior(squared_modulus(fourier.forward(filled * taper)), first=not done)
            model = _solve(fourier, prior, noise, trust, data, weights, steps)
            if done + 1 < self.niter:
                misfit = data - model
                trust = _trust(misfit, live)
                filled = model + misfit * trust
        # The floor of the spectrum is white noise, and no part of the signal.
        above_floor = np.maximum(prior - np.exp(_mean_log(prior)), 0)
        model = fourier.inverse(fourier.forward(weights) * above_floor)
        if (live != live[0]).any():
            model *= _station_gains(data, model, live)
        return model * peaks * shifts.conj()

    def _prior(self, periodogram: Floats, first: bool) -> tuple[Floats, Floats]:
        """The signal's spectrum, of mean 1 over wavenumber, and the noise's power on that scale."""
        shapes = _pooled(periodogram)
        levels = space_mean(shapes)
        shapes /= levels + TINY
        # A spectrum's geometric mean is the power that no prediction reaches (Kolmogorov). The nearer it
        # is to the plain mean, the more of the peaks are chance, and the less they should be followed.
        noise = _LEAST_NOISE + 1.3 * np.exp(1.5 * _mean_log(shapes))
        guide = dip_spectrum(shapes, levels, self.dominant)
        if first:
            # The gaps are still empty, and only the dips can tell an event from its copies.
            shapes *= guide + 0.01
            shapes /= space_mean(shapes) + TINY
        shapes += guide
        shapes /= 2
        return shapes, noise


def bandwidth(spectra: Complexes) -> int:
    """How many of the frequencies on the last axis are worth estimating, in any component."""
    energy = squared_modulus(spectra).reshape(len(spectra), -1, spectra.shape[-1]).sum(axis=1)
    beyond = energy[:, ::-1].cumsum(axis=1)[:, ::-1]
    return max(int(np.count_nonzero(beyond > _OUT_OF_BAND * beyond[:, :1], axis=1).max()), 1)


def _mean_log(shapes: Floats) -> Floats:
    return space_mean(np.log(shapes + 1e-6))


def _pooled(spectra: Floats) -> Floats:
    """Each component's spectrum plus those of the others, as far as they resemble it in that window.

    Components that record the same events steady one another, whatever their strengths; one that holds
    only noise, or other events, is left to itself.
    """
    if len(spectra) == 1:
        return spectra
    rows = np.ascontiguousarray(spectra.reshape(len(spectra), -1, spectra.shape[-1]).transpose(2, 0, 1))
    products = np.einsum("wcn,wdn->wcd", rows, rows)
    norms = np.sqrt(np.diagonal(products, axis1=1, axis2=2))[:, None] + 1e-15
    likeness = products / norms / norms.swapaxes(1, 2)
    # A sharp spectrum may teach a flat one, but not the other way round.
    sharpness = norms / (rows.sum(axis=2)[:, None] + 1e-15)
    likeness *= np.minimum(sharpness / sharpness.swapaxes(1, 2), 1)
    pooled = (likeness**2 / norms) @ rows
    return np.ascontiguousarray(pooled.transpose(1, 2, 0)).reshape(spectra.shape)


def _trust(misfit: Complexes, live: Bools) -> Floats:
    """A weight from 0 to 1 for each trace, low where it fits worse than its neighbours.

    This keeps a misfired, clipped or noisy trace out of the gap beside it.
    """
    present = live.astype(np.float32)
    energy = squared_modulus(misfit).sum(axis=-2, keepdims=True) * present
    energy *= space_mean(present) / (space_mean(energy) + TINY)
    return present / np.maximum(0.2 + 0.8 * energy, 1)


def _station_gains(data: Complexes, model: Complexes, live: Bools) -> Complexes:
    """A complex factor for each dead trace, from how the live components of its station depart from `model`.

    A shot's strength and timing are the same on all components, and no neighbour predicts them. The
    factor is followed only as far as it also predicts that component's live traces in the window.
    """
    misfit = (data - model) * live
    energy, scatter = (squared_modulus(part).sum(axis=-2, keepdims=True) for part in (model, misfit))
    weight = live / (space_mean(scatter + _LEAST_NOISE * energy) + 1e-12)
    energy *= weight
    departure = (misfit * model.conj()).sum(axis=-2, keepdims=True) * weight
    others = (departure.sum(axis=0) - departure) / (energy.sum(axis=0) - energy + _GAIN_DAMPING)
    slope = space_mean((departure * others.conj()).real)
    slope /= space_mean(energy * squared_modulus(others)) + TINY
    # Over 1, because the model has already bent part of the way towards the live traces.
    return np.asarray(1 + np.clip(slope, 0, 1.5) * others * ~live)


def _dot(first: Complexes, second: Complexes) -> Floats:
    """Re <first, second> over space, for each component, frequency and window."""
    components, *space, frequencies, windows = first.shape
    flat = [part.reshape(components, -1, frequencies * windows).view(np.float32) for part in (first, second)]
    sums = np.einsum("cxb,cxb->cb", *flat)
    return (sums[:, ::2] + sums[:, 1::2]).reshape(components, *[1] * len(space), frequencies, windows)


def _ratio(numerator: Floats, denominator: Floats) -> Complexes:
    """Zero for a system that is solved already, where both are mere rounding."""
    ratio = np.zeros(numerator.shape, np.complex64)
    np.divide(numerator, denominator, out=ratio.real, where=denominator > 1e-24)
    return ratio


def _solve(
    fourier: SpatialFourier,
    prior: Floats,
    noise: Floats,
    trust: Floats,
    data: Complexes,
    weights: Complexes,
    steps: int,
) -> Complexes:
    """Improve `weights` z in (trust C / noise + 1) z = trust d / noise, in place, and return the model C z.

    Conjugate gradients in the inner product of C, so that each step lessens the error of the model and
    not that of z: a few steps then do, however sharp the spectrum.
    """
    # NumPy multiplies two complex arrays far sooner than a complex by a real one.
    spectrum, sampling = prior.astype(np.complex64), (trust / noise).astype(np.complex64)

    def covariance(values: Complexes) -> Complexes:
        coefficients = fourier.forward(values)
        coefficients *= spectrum
        return fourier.inverse(coefficients)

    model = covariance(weights) if weights.any() else np.zeros_like(data)
    residual = sampling * (data - model) - weights
    direction, spread = residual.copy(), covariance(residual)
    size = _dot(spread, residual)
    for remaining in reversed(range(steps)):
        response = sampling * spread
        response += direction
        step = _ratio(size, _dot(spread, response))
        weights += step * direction
        model += step * spread
        if remaining:
            response *= step
            residual -= response
            gradient = covariance(residual)
            size, previous = _dot(gradient, residual), size
            memory = _ratio(size, previous)
            direction *= memory
            direction += residual
            spread *= memory
            spread += gradient
    return model
