"""What the power along single traces tells about noise, and spectra of many traces cannot."""

import numpy as np
from scipy import ndimage

from indri._core.arrays import Bools, Floats
from indri._core.traces import smooth
from indri.shearlet._noise import LEAST_POWER

NEIGHBOURS = 9
# A trace is erratic where it has this many times the noise power of its neighbours.
ERRATIC = 2.0
# Noise may exceed the power of the data by this factor, since the two can partly cancel.
EXCESS = 1.2
# Noise stays within ONSET_DB of any earlier level, plus RISE_DB for each dominant period since.
ONSET_DB, RISE_DB = 15, 1.5
# Levels further below a trace's peak count as this: they are filtered mutes more often than silence.
SILENCE_DB = 50
# A first arrival has this share of the power of the noise, or if that is less, of the best on its trace.
ARRIVAL, ARRIVAL_SHARE = 0.1, 0.05
# The share of the power of pure noise that the filters can let through.
FAINT = 0.012


def _block_power(samples: Floats, live: Bools, span: int) -> tuple[Floats, Bools]:
    """The mean square of live samples around each block of `span`, and which blocks have any."""
    starts = np.arange(0, live.shape[1], span)
    energy, count = (
        ndimage.correlate1d(np.add.reduceat(terms, starts, axis=1, dtype=np.float32), [0.5, 1, 0.5])
        for terms in (samples**2 * live, live)
    )
    return energy / np.maximum(count, 1) + LEAST_POWER, count > 0


def _per_sample(blocks: Floats, span: int, nt: int) -> Floats:
    return ndimage.uniform_filter1d(np.repeat(blocks, span, axis=1)[:, :nt], span)


def trace_weights(residual: Floats, panel: Floats, live: Bools, dominant: float) -> Floats:
    """One, but less where a trace is much noisier than its neighbours, and zero where it is dead."""
    span = round(4 / dominant)
    power, recorded = _block_power(residual, live, span)
    total, _ = _block_power(panel, live, span)
    # Dead traces must not make their live neighbours look noisy.
    usual, usual_total = (
        ndimage.median_filter(np.where(recorded, level, level.max(0)), (NEIGHBOURS, 1), mode="mirror")
        for level in (power, total)
    )
    # Noise adds power. A static shift also sets a trace apart, but adds none.
    weights = np.maximum(ERRATIC * usual / power, 1 - ERRATIC * (total - usual_total) / power)
    return _per_sample(np.minimum(weights, 1), span, live.shape[1]) * live


def confine(removed: Floats, panel: Floats, live: Bools, dominant: float) -> Floats:
    """`removed`, faded where it cannot be noise.

    Where it outweighs the data, it has rung out of a louder part of the panel. Where it sets in
    abruptly on several quiet traces, it is a first arrival, however unlike those traces are.
    """
    span = round(2 / dominant)
    available, recorded = _block_power(panel, live, span)
    taken, _ = _block_power(removed, live, span)
    level = 10 * np.log10(available)
    level = np.where(recorded, np.maximum(level, level.max(1, keepdims=True) - SILENCE_DB), 0)
    # The nearest traces start with their arrival; their neighbours tell the level before it.
    level[:, 0] = ndimage.minimum_filter1d(level[:, 0], NEIGHBOURS)
    rise = np.arange(level.shape[1], dtype=np.float32) * (RISE_DB * span * dominant)
    allowed = 10 ** ((np.minimum.accumulate(level - rise, axis=1) + rise + ONSET_DB) / 10)
    gradual = np.minimum(allowed / taken, 1)
    # A burst on one or two traces is no arrival.
    gradual = ndimage.grey_closing(gradual, (3, 1), mode="mirror")
    possible = np.minimum(EXCESS * available / taken, 1) ** 2
    return removed * _per_sample(np.minimum(possible, gradual), span, live.shape[1])


def without_ghosts(kept: Floats, removed: Floats, dominant: float) -> Floats:
    """`kept`, ([y,] x, t), faded where it lies so far under the noise that it is the filter's own pattern."""
    signal, noise = (smooth(np.square(part), NEIGHBOURS, round(4 / dominant)) for part in (kept, removed))
    ratio = signal / (noise + LEAST_POWER) + 1e-9
    # Strong events cast ghosts ahead of them, so more is asked until the first arrival has come.
    so_far = np.maximum.accumulate(ratio, axis=-1)
    arrival = np.minimum(ARRIVAL, ARRIVAL_SHARE * so_far[..., -1:])
    return kept / (1 + np.square(FAINT / ratio) + np.square(np.square(arrival / so_far)))
