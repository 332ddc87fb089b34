"""The gap and the length of a filter, from a gather's autocorrelation."""

import numpy as np

from indri._core.arrays import Doubles, Floats
from indri.decon._wiener import correlations, some_live

# Lags up to this share of the design window are searched for reverberation.
_LONGEST_REACH = 1 / 4
_FAINT = 0.05


def typical_correlation(traces: Floats) -> Doubles:
    """The mean (part, lag) autocorrelation of some live (component, trace, t) traces."""
    lags = max(int(_LONGEST_REACH * traces.shape[-1]), 2)
    return correlations(traces[:, some_live(traces)], None, 0, lags)[0].mean(axis=1)


def wavelet_length(r: Doubles) -> int:
    """The lag at which the envelope of an autocorrelation has died, or turns up towards an echo.

    Ringing may keep it from doing either, so the limit is twice the second zero crossing.
    """
    length = 4 * len(r)
    envelope = np.abs(np.fft.ifft(np.fft.hfft(r, length)[: length // 2], length))[: len(r)]
    ends = np.flatnonzero((envelope[:-1] < _FAINT * envelope[0]) | (np.diff(envelope) > 0))
    crossings = np.flatnonzero(np.diff(r > 0))
    return max(int(min([len(r) // 2, *ends[:1], *(2 * crossings[1:2] + 2)])), 1)


def reach(r: Doubles, gap: int) -> int:
    """Coefficients to pass the strongest echo's second return, since shot and receiver may both ring."""
    wavelet = wavelet_length(r[0])
    beyond = np.linalg.norm(r[:, max(gap, wavelet) :], axis=0)
    if not beyond.any():
        return 1
    echo = max(gap, wavelet) + int(beyond.argmax())
    return max(min(2 * echo + wavelet, r.shape[-1]) - gap, 1)
