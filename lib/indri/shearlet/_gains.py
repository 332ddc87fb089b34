"""What the two stages do to coefficients shaped (component, ...), given the `variance` of their noise."""

from collections.abc import Callable

import numpy as np

from indri._core.arrays import TINY, Array, Complexes, Floats, squared_modulus

# A mean over neighbouring coefficients.
Mean = Callable[[Array], Array]

# The pilot underestimates weak signal, which the Wiener gain allows for.
WIENER_NOISE = 0.85
# The share of a component's power that the pilot takes from the mean of all. It halves where that mean is
# PLAIN times the noise: a strong component must not let the noise of a weak one through.
POOLED, PLAIN = 0.75, 3.5
# Pooled power scatters less, so its threshold stands only this share as far above the noise.
POOLED_MARGIN = 0.6
# Correlations between components are trusted this far, for the signal and for the noise.
SIGNAL_TRUST, NOISE_TRUST = 0.85, 0.9


def shrunk(coefficients: Complexes, variance: Floats, threshold: float, near: Mean) -> Complexes:
    """Each times 1 - threshold / power, or zero; the power is that of its neighbourhood over the noise."""
    power = near(squared_modulus(coefficients))
    power /= variance
    if len(power) > 1:
        # Each counts no more strongly than the component that it is to help.
        signal = np.maximum(power.reshape(len(power), -1).mean(1) - 1, 0.02)
        common = 1 + np.tensordot(np.minimum(signal[:, None] / signal, 1) / len(power), power - 1, 1)
        power += (common - power) * (POOLED / (1 + np.square(np.minimum(common / PLAIN, 1e9))))
        threshold = 1 + POOLED_MARGIN * (threshold - 1)
    coefficients *= 1 - threshold / np.maximum(power, threshold, out=power)
    return coefficients


def _solved(lower: list[list[Array]], right: Complexes) -> Complexes:
    """Solves positive definite systems, given by their lower triangles, by elimination. Overwrites both."""
    count = len(right)
    for k in range(count):
        inverse = 1 / lower[k][k].real
        for i in reversed(range(k + 1, count)):
            factor = lower[i][k] * inverse
            for j in range(k + 1, i + 1):
                lower[i][j] -= factor * lower[j][k].conj()
            right[i] -= factor * right[k]
            lower[i][k] = factor
        right[k] *= inverse
    for k in reversed(range(count)):
        for i in range(k + 1, count):
            right[k] -= lower[i][k].conj() * right[i]
    return right


def rejected(coefficients: Complexes, pilot: Complexes, variance: Floats, around: Mean) -> Complexes:
    """What the Wiener filter takes: N (S + N)^-1 c, for covariances between components of noise and signal.

    S has the pilot's power at each coefficient, and the polarisation that the pilot has `around` it.
    N has the correlations of what the pilot left out.
    """
    count = len(pilot)
    if count == 1:
        variance = WIENER_NOISE * variance
        coefficients *= variance / (squared_modulus(pilot) + variance)
        return coefficients
    deviation = np.sqrt(WIENER_NOISE * variance)
    coefficients *= 1 / deviation
    pilot *= 1 / deviation
    residual = (coefficients - pilot).reshape(count, -1)
    residual /= np.linalg.norm(residual, axis=1, keepdims=True) + TINY
    noise = NOISE_TRUST * (residual @ residual.conj().T)
    np.fill_diagonal(noise, 1)
    power = squared_modulus(pilot)
    smooth = around(power)
    scale = SIGNAL_TRUST * power.sum(0) / (smooth.sum(0) + 1e-9)
    lower = [
        [around(pilot[i] * pilot[j].conj()) * scale + noise[i, j] for j in range(i)]
        + [smooth[i] * scale + (1 - SIGNAL_TRUST) * power[i] + noise[i, i]]
        for i in range(count)
    ]
    return np.tensordot(noise, _solved(lower, coefficients), 1) * deviation
