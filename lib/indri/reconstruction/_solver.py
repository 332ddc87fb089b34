"""Conjugate gradients for the Wiener estimate of many windows and frequencies at once."""

from collections.abc import Callable

import numpy as np

from indri._core.arrays import Complexes, Floats
from indri.reconstruction._wavenumbers import SpatialFourier

_LEAST_STEPS = 3


def dot(first: Complexes, second: Complexes) -> Floats:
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


def solve(
    fourier: SpatialFourier,
    prior: Floats,
    sample: Callable[[Complexes], Complexes],
    target: Complexes,
    weights: Complexes,
    noise: Floats,
    worthwhile: Floats,
    most: int,
) -> Complexes:
    """Improve `weights` z in (M C + 1) z = `target`, in place, and return the model C z.

    C has the spectrum `prior`, and `sample` is M: the traces' trust over their noise. The inner product is
    that of C, so that each step lessens the error of the model and not that of z: a few steps then do,
    however sharp the spectrum. They end when one lowers no component's error by the energy `worthwhile`.
    """
    # NumPy multiplies two complex arrays far sooner than a complex by a real one.
    spectrum = prior.astype(np.complex64)

    def covariance(values: Complexes) -> Complexes:
        coefficients = fourier.forward(values)
        coefficients *= spectrum
        return fourier.inverse(coefficients)

    model = covariance(weights) if weights.any() else np.zeros_like(target)
    residual = target - sample(model) - weights
    direction, spread = residual.copy(), covariance(residual)
    size = dot(spread, residual)
    for done in range(1, most + 1):
        response = sample(spread)
        response += direction
        step = _ratio(size, dot(spread, response))
        weights += step * direction
        model += step * spread
        gained = (step.real * size * noise - worthwhile).reshape(len(size), -1).sum(axis=1)
        if done == most or (done >= _LEAST_STEPS and gained.max() <= 0):
            break
        response *= step
        residual -= response
        gradient = covariance(residual)
        size, previous = dot(gradient, residual), size
        memory = _ratio(size, previous)
        direction *= memory
        direction += residual
        spread *= memory
        spread += gradient
    return model
