"""Post-stack time migration of all components: the checks, and the care of edges, gaps and mutes."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Bools, Floats, as_floats, peak_scale, rescaled
from indri._core.axis import Axis
from indri._core.components import as_line
from indri._core.errors import IndriError, check_range
from indri._core.geometry import check_time
from indri._core.traces import ramp
from indri.migration._kirchhoff import Diffractions

ANGLE = 80.0
TAPER = 8
# Samples a trace on the flank of a diffraction. Surveys lie near 3; a slip between m and km gives 1000 times.
_LEAST_SLOPE, _MOST_SLOPE = 0.03, 200.0
_FADE = 64
_FEWEST_LIVE = 4


def _slowness(velocity: ArrayLike, time: Axis, dx: float, nx: int) -> Floats:
    """2 dx / (v dt), shaped (x, t)."""
    velocities = as_floats(np.atleast_1d(velocity), "velocity")
    if velocities.shape not in ((1,), (time.n,), (1, time.n), (nx, 1), (nx, time.n)):
        raise IndriError(
            f"velocity has shape {velocities.shape}; give one value, {time.n} by time, or {(nx, time.n)}"
        )
    check_range("velocity", float(velocities.min()), above=0)
    typical = float(np.median(velocities))
    if not _LEAST_SLOPE <= (slope := 2 * dx / (typical * time.d)) <= _MOST_SLOPE:
        raise IndriError(
            f"a trace spacing of {dx:g} and velocities near {typical:g} give diffractions that dip "
            f"{slope:.3g} samples a trace; give dx= and the velocities in one unit of length, and the "
            "velocities in the record's unit of time"
        )
    slowness = np.minimum(2 * dx / time.d / velocities.astype(np.float64), 10 * _MOST_SLOPE)
    return np.broadcast_to(slowness.astype(np.float32), (nx, time.n))


def _within_mutes(section: Floats) -> Bools:
    """From the first sample of each (x, t) trace that is not zero to its last."""
    filled = section != 0
    return (
        np.logical_or.accumulate(filled, axis=1) & np.logical_or.accumulate(filled[:, ::-1], axis=1)[:, ::-1]
    )


def _is_recorded(sections: Floats) -> bool:
    """Whether zeros are mutes and dead traces, and not the silence round spikes or synthetic events."""
    live = np.flatnonzero(sections.any(axis=(0, 2)))
    if len(live) < _FEWEST_LIVE or 4 * len(live) < np.ptp(live):
        return False
    traces = np.abs(sections[:, live[:: len(live) // 200 + 1]])
    audible = traces > 1e-6 * traces.max(axis=-1, keepdims=True)
    return bool(2 * audible.sum() > np.logical_or.accumulate(audible, axis=-1).sum())


def _bridged(section: Floats) -> Floats:
    """Dead traces filled from the live ones on both sides, since a hole would diffract."""
    live = section.any(axis=1)
    known, dead = np.flatnonzero(live), np.flatnonzero(~live)
    place = np.interp(dead, known, np.arange(len(known)))
    before = place.astype(np.intp)
    share = (place - before).astype(np.float32)[:, None]
    filled = section.copy()
    filled[dead] = (1 - share) * section[known[before]] + share * section[
        known[np.ceil(place).astype(np.intp)]
    ]
    return filled


def _extended(section: Floats, side: int, taper: int) -> Floats:
    """With `side` more traces at both ends.

    Dipping events fade over the last `taper` traces. What is flat there runs on, and fades outside.
    """
    padded = np.pad(section, ((side, side), (0, 0)))
    if taper := min(taper, len(section) // 2):
        inner = ramp(np.arange(taper) + 0.5, 0, taper)[:, None]
        outer = ramp(np.arange(side) - side, -min(_FADE, side) - 1, 0)[:, None]
        for view in (padded, padded[::-1]):
            end = view[side : side + taper]
            flat = ((1 - inner) * end).sum(axis=0) / (1 - inner).sum()
            end += (1 - inner) * (flat - end)
            view[:side] = outer * flat
    return padded


def qmigrate(
    data: ArrayLike,
    time: Axis,
    dx: float,
    velocity: ArrayLike,
    *,
    angle: float = ANGLE,
    taper: int = TAPER,
    remute: bool | None = None,
) -> Floats:
    """Post-stack Kirchhoff time migration in 2-D, alike for all components.

    With D the half derivative of the data (Schneider, 1978), low-passed where the curve is steep enough to
    alias (Gray, 1992)::

        m(tau, x) = sum over h of  dx (2 / v) (tau / t) (2 pi t)^(-1/2) D(t, x + h)
        t = sqrt(tau^2 + 4 h^2 / v(tau, x)^2)

    Plane events keep their amplitude.

    Parameters
    ----------
    data : array ([component,] x, t)
        The stacked section.
    time : Axis
        Its two-way time.
    dx : float
        The distance between traces, in the velocities' unit of length.
    velocity : float, or array (t,) or (x, t)
        RMS velocity at the image point.
    angle : float
        The steepest dip, in degrees. The last fifth of the range is tapered.
    taper : int
        Traces at each end over which dipping events fade.
    remute : bool, optional
        Bridge dead traces for the sum, then zero them and the top and bottom mutes again. By default this is
        done unless the section is mostly silent, as spikes and noise-free synthetics are.

    Returns
    -------
    ndarray
        The image, shaped as `data`.

    Examples
    --------
    >>> diffraction = indri.synth(nt=200, nx=101, x0=-500, dx=10, t=0.4, v=1000)  # half the velocity
    >>> image = indri.qmigrate(diffraction, indri.Axis(200, 0, 0.004), 10, 2000)
    >>> print(image.max(axis=1).argmax(), np.sum(image[47:54] ** 2) > 0.9 * np.sum(image**2))
    50 True
    """
    check_time("t", time)
    check_range("dx", dx, above=0)
    check_range("angle", angle, above=0, most=90)
    check_range("taper", taper, least=0)
    samples = as_floats(data, ndim=2)
    sections = as_line(samples)
    nx, nt = sections.shape[1:]
    if nt != time.n:
        raise IndriError(f"data have {nt} samples a trace and the time axis {time.n}; give an axis that fits")
    if nx < 2:
        raise IndriError("one trace cannot be migrated; give a stacked section")
    slowness = _slowness(velocity, time, dx, nx)
    remute = _is_recorded(sections) if remute is None else remute
    images = np.zeros_like(sections)
    for section, image in zip(sections, images, strict=True):
        if not (live := np.flatnonzero(section.any(axis=1))).size:
            continue
        span, scale = slice(live[0], live[-1] + 1) if remute else slice(0, nx), peak_scale(section)
        curves = Diffractions(slowness[span], time.o / time.d, angle, span.stop - span.start + _FADE)
        traces = (_bridged(section[span]) if remute else section) / np.float32(scale)
        image[span] = rescaled(curves.migrate(_extended(traces, curves.aperture, taper)), scale)
        if remute:
            image *= _within_mutes(section)
    return images.reshape(samples.shape)
