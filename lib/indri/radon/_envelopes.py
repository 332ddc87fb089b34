"""The period of a gather, its decay with time, and running means along its traces."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indri._core.arrays import Floats, squared_modulus

# In periods, the smoothing of the decay.
DECAY = 20
LEAST_LEVEL = 1e-3
MEANS_A_BLOCK = 64


@lru_cache(16)
def _hann_block(reach: int) -> Floats:
    """The matrix from a run of samples to the means in its middle."""
    window = np.hanning(2 * reach + 3)[1:-1]
    runs = sliding_window_view(np.pad(window / window.sum(), MEANS_A_BLOCK - 1), MEANS_A_BLOCK)
    return runs[:, ::-1].astype(np.float32)


def smooth(values: Floats, length: float) -> Floats:
    """Running means along the last axis, under a Hann window of about `length` samples."""
    count = values.shape[-1]
    reach = min(max(round(length / 2), 1), count)
    padded = np.pad(values.reshape(-1, count), ((0, 0), (reach, reach + -count % MEANS_A_BLOCK)), "symmetric")
    matrix = _hann_block(reach)
    runs = sliding_window_view(padded, len(matrix), axis=1)[:, ::MEANS_A_BLOCK]
    means = np.empty((*runs.shape[:2], MEANS_A_BLOCK), values.dtype)
    np.matmul(runs.swapaxes(0, 1), matrix, out=means.swapaxes(0, 1))
    return means.reshape(len(means), -1)[:, :count].reshape(values.shape)


def mean_period(data: Floats) -> float:
    """In samples, the period of the centre of the power spectrum: the median over the live traces."""
    count = data.shape[-1]
    if not len(traces := data[data.any(-1)]):
        return 1.0
    power = squared_modulus(np.fft.rfft(traces / np.abs(traces).max(-1, keepdims=True), norm="forward"))
    centres = np.sort(power @ np.fft.rfftfreq(count) / power.sum(-1))
    return 1 / max(float(centres[len(centres) // 2]), 1 / count)


def decay(data: Floats, period: float) -> Floats:
    """The level of (component, x, t) data by time: 1 up to its peak, and never rising."""
    level = np.sqrt(smooth(np.square(data).mean((0, 1)), DECAY * period))
    return np.maximum(np.maximum.accumulate(level[::-1])[::-1] / (level.max() or 1), np.float32(LEAST_LEVEL))
