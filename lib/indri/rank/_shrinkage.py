"""How much of each singular value of a noisy matrix is signal."""

import numpy as np

from indri._core.arrays import TINY, Array


def noise_level(powers: Array, aspect: float) -> Array:
    """The mean squared singular value that noise alone would have, from the lower half of `powers`.

    `powers` (..., n) are squared singular values, rising, of matrices with sides in the ratio `aspect` <= 1.
    Those of white noise follow the law of Marchenko and Pastur.
    """
    angle = (np.arange(512) + 0.5) * np.pi / 512
    values = 1 + aspect - 2 * np.sqrt(aspect) * np.cos(angle)
    density = np.sin(angle) ** 2 / values
    count = powers.shape[-1]
    lower = max(count // 2, 1)
    quantiles = np.interp((np.arange(lower) + 0.5) / count, np.cumsum(density) / density.sum(), values)
    return np.maximum(powers[..., :lower].sum(axis=-1, keepdims=True), 0) / quantiles.sum()


def shrinkage(powers: Array, level: Array, aspect: float) -> Array:
    """The gain of least squared error for each singular value: 0 within the noise, towards 1 far above it.

    sqrt((y - aspect - 1)^2 - 4 aspect) / y, with y = powers / level (Gavish and Donoho 2017).
    """
    noise = np.minimum(level / np.maximum(powers, TINY, dtype=np.float64), 1)
    upper, lower = (1 + np.sqrt(aspect)) ** 2, (1 - np.sqrt(aspect)) ** 2
    return np.sqrt(np.maximum(1 - upper * noise, 0) * (1 - lower * noise)).astype(powers.dtype)
