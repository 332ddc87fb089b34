"""Top and bottom mutes, and the killing of bad traces, alike on all components."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Bools, Doubles, Floats, Indices, component_groups
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri._core.geometry import coordinates
from indri._core.traces import ramp
from indri.conditioning._bad_traces import THRESHOLD, bad_traces
from indri.conditioning._first_breaks import first_breaks
from indri.conditioning._gather import as_offsets, as_traces

_TAPER = 10


class Muted(NamedTuple):
    """The muted `data`, and three arrays with one value for each trace of each component.

    `mask` is true for live traces. `picks` are the first breaks, and NaN where there is none. `faults` is 0
    unless the trace was killed as 1 noisy, 2 weak, 3 spiky or 4 monofrequency.
    """

    data: Floats
    mask: Bools
    picks: Doubles
    faults: Indices


def _through_pairs(xmute: ArrayLike | None, tmute: ArrayLike | None, offsets: Doubles) -> Doubles:
    times = np.empty(0) if tmute is None else coordinates("tmute", tmute)
    corners = np.zeros(1) if xmute is None else coordinates("xmute", xmute)
    if len(times) != len(corners):
        raise IndriError("xmute= and tmute= differ in length; give one time for each offset")
    if np.any(np.diff(corners) <= 0):
        raise IndriError("xmute= does not increase; list the pairs in order of offset")
    return np.interp(offsets if corners[0] < 0 else np.abs(offsets), corners, times)


def _weights(line: Doubles, time: Axis, taper: float, bottom: bool) -> Floats:
    """(trace, t) weights that rise from 0 at each trace's `line`, or are all 1 where that is NaN."""
    start = ((line - time.o) / time.d).round(4)
    inside = (np.arange(time.n) - start[:, None]) * (-1 if bottom else 1)
    inside = np.where(np.isnan(inside), np.inf, inside).clip(-1, 1e30).astype(np.float32)
    return ramp(inside, 0, taper / time.d) if taper > 1e-6 * time.d else (inside >= 0).astype(np.float32)


def qmute(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike | None = None,
    *,
    xmute: ArrayLike | None = None,
    tmute: ArrayLike | None = None,
    v0: float | None = None,
    hyper: bool = False,
    breaks: bool | None = None,
    t0: float | None = None,
    tp: float | None = None,
    bottom: bool = False,
    kill: bool | None = None,
    threshold: float = THRESHOLD,
    joint: bool = True,
) -> Muted:
    """Top and bottom mutes, first-break picking and trace editing, alike on all components.

    The mute follows one of: pairs of offset and time, a velocity, or the first breaks (after Coppens, 1985).
    With no line and no `kill`, bad traces are killed and all above the first breaks is muted.

    Parameters
    ----------
    data : array ([component,] x, t)
        The gather.
    time : Axis
        Its time axis. All times are in its unit.
    offset : Axis or array (x,), optional
        Needed by `xmute` and `v0`. First breaks and bad traces can do with the traces' order.
    xmute, tmute : list of float, optional
        Offsets and times of the line's corners; it is constant beyond them. Offsets count without their sign
        unless an `xmute` is negative.
    v0 : float, optional
        Mute at ``t0 + |offset| / v0``.
    hyper : bool
        Mute at ``sqrt(t0^2 + offset^2 / v0^2)`` instead.
    breaks : bool, optional
        Mute at the first breaks. A top mute's taper ends at them, so the arrival is kept whole.
    t0 : float, optional
        Added to the line's times. Alone, it is a constant line.
    tp : float, optional
        Length of the taper, on the side that is kept (default: ten samples).
    bottom : bool
        Mute below the line.
    kill : bool, optional
        Zero the traces that are noisy, weak, spiky or monofrequency beside their neighbours.
    threshold : float
        How far such a trace must stand out; 4 is 12 dB of noise.
    joint : bool
        False gives each component its own picks and bad traces.

    Returns
    -------
    data : ndarray
        The muted gather, shaped as the input. The four results are a named tuple.
    mask : bool ndarray ([component,] x)
        True for live traces.
    picks : ndarray ([component,] x)
        The first breaks, and NaN where none was picked.
    faults : int ndarray ([component,] x)
        0, unless the trace was killed as 1 noisy, 2 weak, 3 spiky or 4 monofrequency.

    Examples
    --------
    >>> time, offset = indri.Axis(500, 0, 0.004), indri.Axis(3, 0, 600)
    >>> muted = indri.qmute(np.ones((3, 500)), time, offset, v0=1500, t0=0.202).data
    >>> time.coordinates[(muted != 0).argmax(axis=1)]  # the first live sample of each trace
    array([0.204, 0.604, 1.004])
    """
    gather, shape = as_traces(data, time)
    check_range("v0", v0, above=0)
    check_range("t0", t0)
    check_range("tp", tp, least=0)
    check_range("threshold", threshold, above=1)
    paired = xmute is not None or tmute is not None
    if paired + (v0 is not None) + bool(breaks) > 1:
        raise IndriError("more than one mute is given; keep one of tmute=, v0= and breaks=y for each run")
    if hyper and v0 is None:
        raise IndriError("hyper=y has no velocity; give v0=")
    if not (paired or breaks or kill) and v0 is None and t0 is None:
        if bottom:
            raise IndriError("bottom=y has no line to mute below; give tmute=, v0=, t0= or breaks=y")
        breaks, kill = breaks is None, kill is None
    if offset is None and xmute is None and v0 is None:
        offset = np.arange(gather.shape[1])
    offsets = as_offsets(offset, gather.shape[1], "this mute")
    taper, shift = _TAPER * time.d if tp is None else tp, t0 or 0
    line = np.full(len(offsets), np.nan if t0 is None else t0, np.float64)
    if paired:
        line = shift + _through_pairs(xmute, tmute, offsets)
    elif v0:
        line = np.hypot(shift, offsets / v0) if hyper else shift + np.abs(offsets) / v0
    result = gather.copy()
    picks, faults = np.full(gather.shape[:2], np.nan), np.zeros(gather.shape[:2], np.intp)
    for group in component_groups(len(gather), joint):
        if kill:
            faults[group] = np.max([bad_traces(part, offsets, threshold) for part in gather[group]], axis=0)
            result[group][faults[group] > 0] = 0
        if breaks:
            picks[group] = time.o + time.d * first_breaks(result[group], offsets, -time.o / time.d)
            line = picks[group][0] + shift - (0 if bottom else taper)
        result[group] *= _weights(line, time, taper, bottom)
    mask = np.reshape(result.any(axis=-1), shape[:-1])
    return Muted(result.reshape(shape), mask, picks.reshape(mask.shape), faults.reshape(mask.shape))
