"""Continuing events past the edges of a panel by linear prediction: in f-x sideways, by trace in time.

An event cut off at an edge spreads over all wavenumbers, where a filter would take part of it for noise.
Mirroring would reverse its dip and repeat the noise; prediction keeps the dip and leaves the noise out.
"""

import numpy as np
from scipy import fft

from indri._core.arrays import Array, Floats
from indri._core.patches import overlap_add, sine_windows
from indri.shearlet._noise import LEAST_POWER

# Sideways: dips that can be continued at one time and frequency, and the traces they are fitted to.
DIPS, FITTED_TRACES = 3, 16
# The length of a filter in time, in samples, and of a window in time, in dominant periods.
TIME_ORDER, WINDOW_PERIODS = 10, 8


def _predicted(known: Array, count: int, order: int) -> Array:
    """The next `count` terms along axis 0, fading to zero. Burg's filter is stable, so they cannot grow."""
    forward = backward = np.ascontiguousarray(known)
    taps = known[:0]
    for _ in range(min(order, len(known) // 4)):
        forward, backward = forward[1:], backward[:-1]
        power = (abs(forward) ** 2 + abs(backward) ** 2).sum(0)
        reflection = -2 * (forward * backward.conj()).sum(0) / (power + LEAST_POWER)
        forward, backward = forward + reflection * backward, backward + reflection.conj() * forward
        taps = np.concatenate([taps + reflection * taps[::-1].conj(), reflection[None]])
    series = np.concatenate([known, np.zeros((count, *known.shape[1:]), known.dtype)])
    for term in range(len(known), len(series)):
        series[term] = -(taps[::-1] * series[term - len(taps) : term]).sum(0)
    fade = np.cos(np.pi / 2 * np.arange(count, dtype=np.float32) / count) ** 2
    return (series[len(known) :].T * fade).T


def next_traces(panel: Floats, count: int, dominant: float) -> Floats:
    """The `count` traces that follow (x, ..., t) samples."""
    known = fft.rfft(sine_windows(panel[-FITTED_TRACES:], round(WINDOW_PERIODS / dominant / 2)))
    return overlap_add(fft.irfft(_predicted(known, count, DIPS)), panel.shape[-1])


def extend(panel: Floats, shape: tuple[int, int], dominant: float) -> Floats:
    """The panel in the first corner of a larger, periodic one."""
    nx, nt = panel.shape
    traces, samples = (shape[0] - nx) // 2, (shape[1] - nt) // 2
    extended = np.zeros(shape, np.float32)
    extended[:nx, :nt] = panel
    extended[nx : nx + traces, :nt] = next_traces(panel, traces, dominant)
    extended[-traces:, :nt] = next_traces(panel[::-1], traces, dominant)[::-1]
    fitted = min(round(WINDOW_PERIODS / dominant), nt)
    ends = np.stack([extended[:, nt - fitted : nt].T, extended[:, fitted - 1 :: -1].T], axis=1)
    after, before = _predicted(ends, samples, TIME_ORDER).transpose(1, 2, 0)
    extended[:, nt : nt + samples], extended[:, -samples:] = after, before[:, ::-1]
    return extended
