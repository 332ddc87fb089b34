"""Telling mutes from samples that are zero by chance."""

import numpy as np

from indri._core.arrays import Bools, Floats
from indri._core.traces import window_sums

# Integer samples are often zero by chance, but seldom for this many on both sides.
_MUTE_REACH = 4


def muted(traces: Floats) -> Bools:
    """Which of (..., t) samples lie in a mute or a dead trace: zeros at either end, or a long run of them.

    A series of isolated spikes is a model or a test of a filter's response, and has no mute.
    """
    zero = traces == 0
    some = zero.any(axis=-1)
    if not some.any():
        return zero
    live = ~zero[some]
    index = np.arange(live.shape[1])
    mute = (index < live.argmax(axis=1)[:, None]) | (index[::-1] < live[:, ::-1].argmax(axis=1)[:, None])
    count = np.count_nonzero(live, axis=1)
    if (holed := count + np.count_nonzero(mute, axis=1) < len(index) - 2 * _MUTE_REACH).any():
        # Sums of booleans are logical ors.
        mute[holed] |= window_sums(~window_sums(live[holed], _MUTE_REACH, 1), _MUTE_REACH, 1)
    mute[4 * np.count_nonzero(live[:, 1:] & live[:, :-1], axis=1) < count] = False
    zero[some] = mute
    return zero


def unmuted(traces: Floats) -> Bools:
    """Which (trace, t) samples some component has recorded."""
    return np.asarray(~muted(traces).all(axis=0))
