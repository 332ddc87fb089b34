"""The polarisations of reflections and of ground roll, as coherences between the components."""

import numpy as np
from scipy import ndimage

from indri._core.arrays import Array, Bools

# Coherences from a few cells are too high, and are shrunk by this factor.
_TRUST = 0.93
_LEAST = 1e-12


def _normalised(cross: Array) -> Array:
    identity = np.eye(cross.shape[1], dtype=np.float32)[..., None]
    amplitude = np.sqrt(np.einsum("ciik->cik", cross).real + _LEAST)
    return _TRUST * (1 - identity) * cross / (amplitude[:, :, None] * amplitude[:, None]) + identity


def coherences(signal: Array, noise: Array, wanted: Bools) -> tuple[Array, Array]:
    """From (component, time, frequency, wavenumber) amplitudes, as `jointly` takes them for `wanted` cells.

    A reflection moves along one line at all frequencies. Each mode of the ground roll has its own ellipse,
    which changes with frequency.
    """
    linear = ndimage.gaussian_filter1d(np.einsum("itfk,jtfk->tij", signal, signal.conj()).real, 0.3, axis=0)
    elliptical = np.einsum("itfk,jtfk->tfijk", noise, noise.conj())
    elliptical = ndimage.gaussian_filter(elliptical, 0.7, truncate=3, axes=(0, 1))[wanted]
    elliptical = ndimage.gaussian_filter1d(elliptical, 1, mode="wrap", truncate=3)
    return _normalised(linear[wanted.nonzero()[0], ..., None]), _normalised(elliptical)
