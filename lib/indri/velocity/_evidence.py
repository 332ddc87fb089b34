"""How far each point of a velocity spectrum stands above what chance gives there."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Array, Floats, fast_length, percentiles
from indri._core.traces import ramp
from indri.velocity._grid import Grid, blur

# The background is a mean over about this range of log velocity, and this many peak lengths, on each side.
_BACKGROUND_REACH, _BACKGROUND_PEAKS = 0.2, 10
# How much of a rise of the background with velocity is put down to signal.
_RISE_IS_SIGNAL = 0.65
# The least background, as a share of the highest amplitude.
_LEAST_BACKGROUND = 1 / 18
# The bounds of its relative scatter. Chance gives no more than the upper, so the rest is due to events.
_SCATTER = (0.02, 0.32)
# A raised background also changes quickly, so this share of the rise is added to the scatter.
_RAISED = 0.1
# In peak lengths: where events count in full, from time zero and from the record's end.
_EARLY, _LATE = 14, 4
# Chance seldom passes the first of these significances, and at the second an event is half certain.
CHANCE, _CLEAR = 2.5, 4.5


def _half_width(strength: Floats) -> int:
    """How long a peak lasts, in rows: the lag at which its amplitude's autocorrelation has halved."""
    nt, some = len(strength), np.sqrt(strength[:, :: max(strength.shape[1] // 48, 1)])
    reach = max(nt // 16, 30)
    level = blur(some.max(axis=1, keepdims=True), reach)
    even = some / (level + np.float32(1e-3) * level.max() + TINY)
    even -= blur(even, reach)
    # No peak outlasts the blur that was taken off, so longer lags may wrap round.
    padded = np.zeros((even.shape[1], 2 * fast_length(nt // 2 + reach)), np.float32)
    padded[:, :nt] = even.T
    parts = np.fft.rfft(padded, norm="ortho").view(np.float32)
    correlation = np.fft.irfft(np.einsum("vf,vf->f", parts, parts).reshape(-1, 2).sum(axis=1))
    return max(int((correlation[:nt] < correlation[0] / 2).argmax()), 1)


def _stretched(coarse: Floats, shape: tuple[int, ...], strides: tuple[int, int]) -> Floats:
    """Linear between the coarse points, and constant after the last."""
    for length, stride in zip(shape[::-1], strides[::-1], strict=True):
        coarse = np.ascontiguousarray(coarse.T)[:, None]
        steps = np.diff(coarse, axis=0, append=coarse[-1:])
        fine: Array = steps * (np.arange(stride, dtype=np.float32)[:, None] / stride)
        fine += coarse
        coarse = fine.reshape(-1, fine.shape[2])[:length]
    return coarse


class Evidence(NamedTuple):
    """(row, column) maps: `amplitude`, its `excess` over the background, and that in standard deviations.

    `width` is how long a peak lasts, in rows.
    """

    amplitude: Floats
    excess: Floats
    significance: Floats
    width: int


def weigh(strength: Floats, grid: Grid) -> Evidence:
    """The background is local, since chance scores higher where few traces survive the mute."""
    width = _half_width(strength)
    amplitude = np.sqrt(blur(strength, (width + 1) // 2))
    strides = width, grid.columns(_BACKGROUND_REACH / 10)
    coarse = amplitude[:: strides[0], :: strides[1]].copy()
    unmuted = (coarse > 0).astype(np.float32)
    top = min(_BACKGROUND_PEAKS, len(coarse) / 10)
    at_top = 1 - ramp(np.arange(len(coarse), dtype=np.float32), top, 2 * top)[:, None]

    def sums(values: Floats) -> list[Floats]:
        across = blur(values, 7, axis=1)
        return [blur(across, reach) for reach in (_BACKGROUND_PEAKS // 2, 1)]

    counts = [count + TINY for count in sums(unmuted)]

    def local_mean(values: Floats) -> Floats:
        """Of what the mute has left. Fold changes quickly at the top, so there the window is shorter."""
        wide, narrow = (total / count for total, count in zip(sums(values), counts, strict=True))
        return wide + (narrow - wide).clip(0) * at_top

    level = local_mean(coarse)
    for _ in range(2):
        level = local_mean(np.minimum(coarse, 1.4 * level))
    ratios = (coarse / (level + TINY))[coarse > 0]
    if not ratios.size:
        return Evidence(amplitude, amplitude, amplitude, width)
    low, middle, high = percentiles(ratios, 16, 50, 84)
    scatter = np.clip((high - low) / 2, *_SCATTER)
    # A faster curve keeps more traces, so chance cannot rise with velocity, once past what the mute empties.
    (typical,) = percentiles(level, 50)
    emptied = np.logical_and.accumulate(level < typical, axis=1)
    lowest = np.minimum(level, np.minimum.accumulate(np.where(emptied, np.inf, level), axis=1))
    level = lowest**_RISE_IS_SIGNAL * level ** (1 - _RISE_IS_SIGNAL)
    # Events cancel along curves that cut them steeply, and the ripples there are no evidence.
    level = np.maximum(np.maximum(level, typical) * middle, amplitude.max() * _LEAST_BACKGROUND)
    level = _stretched(level.astype(np.float32), amplitude.shape, strides)
    excess = amplitude - level
    # The level is nowhere under the typical one.
    deviation = np.float32(scatter + _RAISED) * level - np.float32(_RAISED * typical * middle)
    # Direct waves pass for hyperbolas in the first few periods, and anything does in the last.
    rows = len(excess)
    early, late = min(_EARLY * width, rows / 12), min(_LATE * width, rows / 24)
    usable = ramp(grid.times / (grid.time.d * grid.stride), 0, early) * ramp(np.arange(rows, 0, -1), 0, late)
    significance: Array = excess / deviation * usable[:, None].astype(np.float32)
    return Evidence(amplitude, excess, significance, width)


def belief(significance: Floats) -> Floats:
    """From 0 for chance to 1 for any clear event, so a strong multiple gets no more than a primary."""
    square = np.square((significance - np.float32(CHANCE)).clip(0))
    return square / (square + np.float32((_CLEAR - CHANCE) ** 2))
