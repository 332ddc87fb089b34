"""The dominant period of a record, from which windows take their lengths."""

import numpy as np

from indri._core.arrays import TINY, Bools, Floats, squared_modulus

# In samples.
_SHORTEST, _LONGEST = 3.2, 51.2
_SPECTRUM_TRACES = 200


def dominant_period(gather: Floats, live: Bools) -> float:
    """In samples: from the mean frequency of what stands above the floor of the traces' mean spectrum."""
    recorded = np.flatnonzero(live)
    traces = gather.reshape(-1, gather.shape[-1])[recorded[:: -(-len(recorded) // _SPECTRUM_TRACES)]]
    traces -= traces.mean(axis=-1, keepdims=True)
    traces /= np.abs(traces).max(axis=-1, keepdims=True) + TINY
    spectrum = squared_modulus(np.fft.rfft(traces, norm="ortho")).mean(axis=0, dtype=np.float64)
    # Most of the scatter of white noise stays under one and a half times its level.
    excess = np.maximum(spectrum - 1.5 * np.sort(spectrum)[len(spectrum) // 4], 0)
    moment = excess @ np.fft.rfftfreq(gather.shape[-1])
    period = excess.sum() / moment if moment else 0
    return float(np.clip(period, _SHORTEST, _LONGEST))


def period_of(gather: Floats) -> float:
    """The dominant period in samples."""
    live = np.asarray(gather.any(axis=-1))
    return dominant_period(gather, live) if live.any() else 4.0
