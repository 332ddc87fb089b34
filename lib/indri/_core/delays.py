"""Shifting traces in time by fractions of a sample."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indri._core.arrays import Doubles, Floats, peak_scale, rescaled

_REACH, _KAISER = 10, 6.0


def delayed(traces: Floats, delays: Doubles) -> Floats:
    """(component, trace, time) samples, later by each trace's delay in samples, by a windowed sinc.

    Zeros come in at the ends. A mute moves with its trace, and stays exactly zero.
    """
    nt = traces.shape[-1]
    delays = delays.clip(-nt - _REACH, nt + _REACH)
    whole = np.rint(delays).astype(np.intp)
    lag = np.arange(-_REACH, _REACH + 1) + (delays - whole)[:, None]
    taps = np.sinc(lag) * np.i0(_KAISER * np.sqrt(1 - (lag / (_REACH + 1)) ** 2))
    taps[(lag % 1 == 0) & (lag != 0)] = 0
    taps = (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32)

    margin, scale = _REACH + int(np.abs(whole).max(initial=0)), peak_scale(traces)
    padded = np.pad(traces / np.float32(scale), ((0, 0), (0, 0), (margin, margin)))
    moved = sliding_window_view(padded, nt + 2 * _REACH, axis=2)[
        :, np.arange(len(whole)), margin - _REACH - whole
    ]
    result = np.einsum("cxkt,xk->cxt", sliding_window_view(moved, nt, axis=2), taps)
    # A lone zero is a sample like any other, as integer data have many.
    before, here, after = (moved[..., _REACH + step :][..., :nt] == 0 for step in (-1, 0, 1))
    result[here & (before | after)] = 0
    return rescaled(result, scale)
