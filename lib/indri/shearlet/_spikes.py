"""Spikes: single samples that neither their own trace nor its neighbours account for."""

import numpy as np
from scipy import fft, ndimage

from indri._core.arrays import TINY, Bools, Floats, Indices, fast_length
from indri.shearlet._neighbours import mirrored, neighbours_level

# Samples in a block of time, traces on each side, and samples on each side that interpolate one.
BLOCK, TRACES, TAPS = 8, 4, 4
# A spike's error of interpolation exceeds the neighbours' peaks, and the median error and median
# amplitude around it on its own trace, so many times.
OVER_NEIGHBOURS, OVER_ERRORS, OVER_SAMPLES = 2.2, 6.0, 1.5
# White power added to the spectrum, as a share of the whole, so that the interpolator stays short and stable.
PREWHITENING = 3e-3
# Each round finds smaller spikes, by an interpolator that the larger ones no longer spoil.
ROUNDS, SWEEPS = 4, 3
SPECTRUM_TRACES = 32


def _error_filter(panel: Floats) -> Floats:
    """Taps that give a sample less its least-squares interpolation from those around it."""
    traces = panel[:: -(-len(panel) // SPECTRUM_TRACES)].astype(np.float64)
    traces /= np.sqrt(np.square(traces).sum(1, keepdims=True)) + TINY
    length = fast_length(panel.shape[1] + 2 * TAPS)
    correlation = fft.irfft(np.square(abs(fft.rfft(traces, length))).mean(0), length)
    lags = np.arange(2 * TAPS + 1)
    covariance = correlation[abs(lags[:, None] - lags)]
    taps = np.linalg.inv(covariance + (PREWHITENING * correlation[0] + TINY) * np.eye(len(lags)))[TAPS]
    return (taps / taps[TAPS]).astype(np.float32)


def _around(samples: Floats, x: Indices, t: Indices, reach: int) -> Floats:
    return samples[x[:, None], mirrored(t[:, None] + np.arange(-reach, reach + 1), samples.shape[1])]


def _find(panel: Floats, taps: Floats) -> tuple[Indices, Indices]:
    nt = panel.shape[1]
    error = abs(ndimage.correlate1d(panel, taps, mode="mirror"))
    peaks = np.maximum.reduceat(error, np.arange(0, nt, BLOCK), axis=1)
    allowed = OVER_NEIGHBOURS * neighbours_level(peaks, TRACES)
    x, t = np.nonzero(error > np.repeat(allowed, BLOCK, axis=1)[:, :nt])
    errors, samples = (abs(_around(values, x, t, 3 * TAPS)) for values in (error, panel))
    spike = error[x, t] >= np.maximum.reduce(
        [
            errors[:, 2 * TAPS : 4 * TAPS + 1].max(1),
            OVER_ERRORS * np.median(errors, axis=1),
            OVER_SAMPLES * np.median(samples, axis=1),
        ]
    )
    return x[spike], t[spike]


def without_spikes(panel: Floats, live: Bools) -> Floats:
    """An (x, t) panel with its spikes interpolated along their traces."""
    repaired, spiked = panel.copy(), np.zeros(panel.shape, bool)
    for _ in range(ROUNDS):
        taps = _error_filter(repaired)
        x, t = _find(repaired, taps)
        fresh = live[x, t] & ~spiked[x, t]
        if not fresh.any():
            break
        spiked[x[fresh], t[fresh]] = True
        x, t = np.nonzero(spiked)
        # Gauss-Seidel: spikes within reach of each other take turns.
        turns = [t % (TAPS + 1) == turn for turn in range(TAPS + 1)]
        for turn in turns * SWEEPS:
            repaired[x[turn], t[turn]] -= _around(repaired, x[turn], t[turn], TAPS) @ taps
        if fresh.sum() < 1e-4 * panel.size:
            break
    return repaired
