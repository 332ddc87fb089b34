"""The parabolic moveout that leaves the events of a window straightest."""

import numpy as np

from indri._core.arrays import TINY, Complexes, Floats, squared_modulus
from indri._core.threads import blocks, shared_plan
from indri.reconstruction._wavenumbers import SpatialFourier, space_mean

# Trial moveouts at the ends of a window, in radians of the dominant frequency.
_MOVEOUTS = np.arange(-7, 8, dtype=np.float32)
# What each squared radian must add to the logarithm of sharpness, so that chance bends no straight event.
_DOUBT = 0.005
# Spectral samples tried at once.
_BLOCK = 120_000


@shared_plan(keep=4)
def _parabolas(traces: int, frequencies: int, dominant: int) -> Complexes:
    """exp(i q f x^2), shaped (moveout, x, frequency)."""
    delays = np.outer(_MOVEOUTS / dominant, np.linspace(-1, 1, traces, dtype=np.float32) ** 2)
    return np.exp(1j * delays[..., None] * np.arange(frequencies, dtype=np.float32))


def straightening(tapered: Complexes, pad: float, dominant: int) -> Complexes:
    """Phase shifts (x, frequency, window) for the spectra (component, x, frequency, window) of a line.

    A curved event spreads over many wavenumbers, and so fades in a gap. Each window takes the moveout
    that makes its spectra sharpest around the `dominant` frequency (in bins). Components vote alike,
    and frequencies by their amplitude.
    """
    _, traces, frequencies, _ = tapered.shape
    fourier = SpatialFourier([traces], pad)
    trials = _parabolas(traces, frequencies, dominant)
    band = slice(min(dominant, frequencies) // 2, 2 * dominant)
    amplitudes = np.sqrt(space_mean(squared_modulus(tapered[:, :, band])))
    voters = tapered[:, :, band] * (1 / (amplitudes + 1e-15))
    weights = amplitudes / (amplitudes.sum(axis=2, keepdims=True) + TINY)

    def sharpness(some: slice) -> Floats:
        moved = voters * trials[some, None, :, band, None]
        spectra = squared_modulus(fourier.forward(moved.reshape(-1, *voters.shape[1:])))
        return np.einsum("ckfw,ckfw->cfw", spectra, spectra).reshape(-1, *weights.shape)

    scores = np.concatenate([sharpness(some) for some in blocks(len(trials), _BLOCK // voters.size)])
    votes = (np.log(scores + TINY) * weights).sum(axis=(1, 2, 3))
    best = np.argmax(votes - _DOUBT * _MOVEOUTS[:, None] ** 2, axis=0)
    return np.ascontiguousarray(np.moveaxis(trials[best], 0, -1))
