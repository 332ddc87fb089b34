"""Wiener interpolation in each window and frequency, from a spectrum learnt from the data themselves."""

from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Bools, Complexes, Floats, squared_modulus
from indri._core.patches import spatial_rank
from indri._core.traces import gaussian_blur
from indri.reconstruction._curvature import Straightening
from indri.reconstruction._dips import dip_spectrum
from indri.reconstruction._off_grid import OffGrid, OnGrid
from indri.reconstruction._solver import dot, solve
from indri.reconstruction._wavenumbers import SpatialFourier, space_mean

# The share of the noise's energy that a step of the solver must gain. Sparse volumes converge slowly, and
# their last estimate is worth finishing.
_STEP, _LAST_STEP = 0.02, 2e-4
# By the number of spatial axes.
_MOST_STEPS = (7, 14, 24)
# Spectra of two axes are so sharp that the solver would not bridge a hole in that many steps.
_SOFTENING = np.float32(0.8)
# The noise of a flat spectrum. Off the grid it is less, since what passes for noise must be moved too.
_DOUBT, _DOUBT_OFF_GRID = 1.3, 0.4
# In bins of frequency: the standard deviation over which spectra are averaged.
_BLUR = 1.2
# The share of a time window's energy that the frequencies left out may hold; less from 4-D up.
_OUT_OF_BAND = (3e-4, 5e-5)
_LEAST_NOISE = 1e-3
# How much a station's gain must explain, in units of a trace's misfit, to be half believed.
_GAIN_DAMPING = 20


class Wiener(NamedTuple):
    """m = C S (S C S + N)^-1 d, the best linear estimate for the covariance C = F^-1 P F and noise N.

    The power spectrum P comes from the data with their gaps empty, and then `niter - 1` times from the
    data as last filled. S reads the grid at the live traces, wherever they lie. `dominant` is the record's
    dominant frequency, in bins of a window. A trial takes few steps.
    """

    niter: int
    pad: float
    dominant: int
    alpha: float
    is_trial: bool

    def estimate(self, spectra: Complexes, live: Bools, stray: Floats | None = None) -> Complexes:
        """The signal on all traces, for spectra (component, *space, frequency, window).

        With `stray` (axis, *space, 1, window), traces lie that many cells off the grid. A live one then gets
        what must be added to `alpha` times its data to put it on the grid, and a dead one its signal there.
        """
        sizes = spectra.shape[1:-2]
        fourier = SpatialFourier(sizes, self.pad)
        tapers = [np.sin(np.pi * np.arange(1, n + 1) / (n + 1)) ** 0.7 for n in sizes]
        taper = reduce(np.multiply.outer, tapers).astype(np.complex64)[..., None, None]
        # Each window is solved at unit size, so that weak ones lose no precision.
        peaks = np.abs(spectra).max(axis=tuple(range(1, spectra.ndim - 1)), keepdims=True) + TINY
        data = spectra * (1 / peaks)
        places = OnGrid() if stray is None else OffGrid(stray)
        straightening = Straightening(data * taper, self.dominant, stray)
        shifts = straightening.shifts(stray)
        data *= shifts
        filled, trust, weights = places.to_grid(data), live.astype(np.float32), np.zeros_like(data)
        energy = dot(data, data)
        most = _MOST_STEPS[0 if self.is_trial else min(spatial_rank(sizes), 3) - 1]
        for done in range(self.niter):
            periodogram = squared_modulus(fourier.forward(filled * taper))
            prior, noise = self._prior(periodogram, _DOUBT if stray is None else _DOUBT_OFF_GRID, not done)
            precision = (trust / noise).astype(np.complex64)
            sample, target = partial(places.sample, precision), places.to_grid(precision * data)
            share = _LAST_STEP if done + 1 == self.niter and spatial_rank(sizes) > 2 else _STEP
            model = solve(fourier, prior, sample, target, weights, noise, share * noise * energy, most)
            if done + 1 < self.niter:
                misfit = data - places.at_traces(model)
                trust = _trust(misfit, live)
                filled = model + places.to_grid(misfit * trust)
        # The floor of the spectrum is white noise, which goes as far as the recorded traces are replaced.
        above_floor = np.maximum(prior - (1 - self.alpha) * np.exp(_mean_log(prior)), 0)
        model = fourier.inverse(fourier.forward(weights) * above_floor)
        signal = places.at_traces(model)
        if (live != live[0]).any():
            signal = signal * _station_gains(data, signal, live)
        if stray is None:
            return signal * peaks * shifts.conj()
        moved = (model + self.alpha * places.to_grid((data - signal) * live)) * straightening.shifts().conj()
        return np.where(live, moved * peaks - self.alpha * spectra, signal * peaks * shifts.conj())

    def _prior(self, periodogram: Floats, doubt: float, first: bool) -> tuple[Floats, Floats]:
        """The signal's spectrum, of mean 1 over wavenumber, and the noise's power on that scale."""
        shapes, voices = _pooled(periodogram)
        levels = space_mean(shapes)
        shapes /= levels + TINY
        # A spectrum's geometric mean is the power that no prediction reaches (Kolmogorov). The nearer it
        # is to the plain mean, the more of the peaks are chance, and the less they should be followed.
        noise = _LEAST_NOISE + doubt * np.exp(1.5 * _mean_log(shapes))
        guide = dip_spectrum(shapes, levels, self.dominant)
        # One periodogram is mostly chance. Neighbouring frequencies steady it, where components do not.
        shapes += (gaussian_blur(shapes.shape[-2], _BLUR) @ shapes - shapes) / voices**2
        if first:
            # The gaps are still empty, and only the dips can tell an event from its copies.
            shapes *= guide + 0.01
            shapes /= space_mean(shapes) + TINY
        shapes += guide
        if spatial_rank(shapes.shape[1:-2]) == 2:
            shapes **= _SOFTENING
        shapes /= space_mean(shapes) + TINY
        return shapes, noise


def bandwidth(spectra: Complexes) -> int:
    """How many of the frequencies on the last axis are worth estimating, in any component."""
    energy = squared_modulus(spectra).reshape(len(spectra), -1, spectra.shape[-1]).sum(axis=1)
    beyond = energy[:, ::-1].cumsum(axis=1)[:, ::-1]
    least = _OUT_OF_BAND[spatial_rank(spectra.shape[1:-1]) > 2] * beyond[:, :1]
    return max(int(np.count_nonzero(beyond > least, axis=1).max()), 1)


def _mean_log(shapes: Floats) -> Floats:
    return space_mean(np.log(shapes + 1e-6))


def _pooled(spectra: Floats) -> tuple[Floats, Floats]:
    """Each component's spectrum plus those of the others, as far as they resemble it in that window.

    Components that record the same events steady one another, whatever their strengths; one that holds
    only noise, or other events, is left to itself. Also returns how many components each sum is worth.
    """
    if len(spectra) == 1:
        return spectra, np.ones(1, np.float32)
    rows = np.ascontiguousarray(spectra.reshape(len(spectra), -1, spectra.shape[-1]).transpose(2, 0, 1))
    products = np.einsum("wcn,wdn->wcd", rows, rows)
    norms = np.sqrt(np.diagonal(products, axis1=1, axis2=2))[:, None] + 1e-15
    likeness = products / norms / norms.swapaxes(1, 2)
    # A sharp spectrum may teach a flat one, but not the other way round.
    sharpness = norms / (rows.sum(axis=2)[:, None] + 1e-15)
    likeness *= np.minimum(sharpness / sharpness.swapaxes(1, 2), 1)
    pooled = (likeness**2 / norms) @ rows
    voices = np.maximum((likeness**2).sum(axis=2).T, 1).reshape(len(spectra), *[1] * (spectra.ndim - 2), -1)
    return np.ascontiguousarray(pooled.transpose(1, 2, 0)).reshape(spectra.shape), voices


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
