"""Surface-consistent residual statics of a line in memory."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import MAX_COMPONENTS, Doubles, Floats, as_floats
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri._core.geometry import check_time
from indri._core.threads import blocks
from indri.statics._estimation import estimate_statics
from indri.statics._gathers import Gathers, shifted
from indri.statics._spectra import STRETCH, Window
from indri.statics._table import look_up

_SAMPLES_A_PART = 1 << 18


class Statics(NamedTuple):
    """The shifted `data`, and the `table`, with a row for each station."""

    data: Floats
    table: Doubles


def _spread(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Doubles:
    """`values` repeated to this shape, with all axes but the last made one."""
    array = np.asarray(values, np.float64)
    try:
        return np.broadcast_to(array, shape).reshape(-1, shape[-1])
    except ValueError:
        raise IndriError(f"{name} has shape {array.shape}; give {shape}, or one row for all CMPs") from None


def qstatics(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike | None = None,
    velocity: ArrayLike | None = None,
    *,
    sx: ArrayLike,
    gx: ArrayLike,
    sy: ArrayLike = 0.0,
    gy: ArrayLike = 0.0,
    apply: ArrayLike | None = None,
    maxshift: float | None = None,
    tolerance: float | None = None,
    tmin: float | None = None,
    tmax: float | None = None,
    flo: float | None = None,
    fhi: float | None = None,
    str: float = STRETCH,
) -> Statics:
    """Surface-consistent residual statics of raw CMP gathers before NMO, one shift for all components.

    Each trace is delayed by the static of its source plus that of its receiver. The statics maximise the
    power of the stack (after Ronen and Claerbout, 1985), and are then refined by least squares beside terms
    for structure and residual moveout (after Taner, Koehler and Alhilali, 1974), which are not applied.

    Parameters
    ----------
    data : array (CMP..., [component,] trace, t)
        The line, with the CMPs on one axis or more.
    time : Axis
        The time axis, in s.
    offset : Axis, or array ([CMP...,] trace), optional
        The default is the distance from source to receiver.
    velocity : float, or array ([CMP...,] t)
        NMO velocity, in the offsets' unit a second. Only `apply` does without.
    sx, gx, sy, gy : array (CMP..., trace)
        Source and receiver coordinates. Those of all-zero traces are ignored.
    apply : array (station, 4 or 5), optional
        A table to apply, as an earlier call returned it. Then nothing is estimated.
    maxshift : float, optional
        The largest static of a station, in s (default: 1.5 dominant periods).
    tolerance : float, optional
        Positions this close are one station (default: half the distance between CMPs).
    tmin, tmax : float, optional
        The correlation window after NMO, in s. By default the whole trace.
    flo, fhi : float, optional
        The band that is correlated, in Hz. By default all frequencies, weighted by their coherence.
    str : float
        Stretch mute of the estimate: the least ratio of zero-offset time to arrival time.

    Returns
    -------
    data : ndarray
        The shifted gathers, shaped as the input. The two results are a named tuple.
    table : ndarray (station, 5)
        A row for each station: kind (1 source, 2 receiver), x, y, static in s, and fold.

    Examples
    --------
    >>> time, offset = indri.Axis(200, 0, 0.004), indri.Axis(12, 0, 50)
    >>> line = indri.synth(nt=200, nx=12, dx=50, ng=24, t=[0.3, 0.6], v=2000)
    >>> sx = 25 * np.arange(24)[:, None] - offset.coordinates / 2
    >>> gx = sx + offset.coordinates
    >>> late = np.where((sx == 200)[:, None, :, None], np.roll(line, 2, axis=-1), line)  # one shot, by 8 ms
    >>> table = indri.qstatics(late, time, offset, 2000, sx=sx, gx=gx).table
    >>> kind, x, y, static, fold = table[table[:, 3].argmin()]
    >>> print(kind, x, -0.009 < static < -0.006)
    1.0 200.0 True
    """
    check_time("t", time)
    check_range("tolerance", tolerance, least=0)
    samples, traces = as_floats(data, ndim=3), np.shape(sx)
    components = samples.shape[len(traces) - 1 : -2]
    fitting = (*traces[:-1], *components[:1], *traces[-1:], time.n)
    if len(traces) < 2 or samples.shape != fitting or max(components, default=1) > MAX_COMPONENTS:
        raise IndriError(
            f"data have shape {samples.shape}, sx {traces} and the time axis {time.n} samples; give "
            "(CMP..., [component,] trace, time) and (CMP..., trace)"
        )
    named = {"sx": sx, "sy": sy, "gx": gx, "gy": gy}
    places = np.stack([_spread(name, values, traces) for name, values in named.items()], axis=-1)
    whole = samples.reshape(len(places), -1, traces[-1], time.n)
    parts = blocks(len(whole), _SAMPLES_A_PART // whole[0].size)
    line = [Gathers(whole[part], places[part]) for part in parts]
    live = [gathers.live for gathers in line]

    if apply is not None:
        statics = look_up(apply, places[np.concatenate(live)], time.n * time.d, tolerance)
        table = np.array(apply, np.float64)
    elif velocity is None:
        raise IndriError("no velocity is given; give one, or a table of statics as apply=")
    else:
        if offset is None:
            offsets = np.nan_to_num(np.linalg.norm(places[..., 2:] - places[..., :2], axis=-1))
        else:
            offsets = _spread("offset", offset.coordinates if isinstance(offset, Axis) else offset, traces)
        velocities = _spread("velocity", velocity, (*traces[:-1], time.n))
        check_range("velocity", velocities.min(), above=0)
        check_range("offset", np.abs(offsets[np.concatenate(live)]).max(initial=0))
        line = [Gathers(whole[part], places[part], offsets[part], velocities[part]) for part in parts]
        window = Window(tmin, tmax, flo, fhi, str)
        table, statics, *_ = estimate_statics(
            {("gathers", n): g for n, g in enumerate(line)},
            len(line),
            time,
            window,
            maxshift=maxshift,
            tolerance=tolerance,
        )

    result = np.empty_like(whole)
    delays = np.split(statics / time.d, np.cumsum([chosen.sum() for chosen in live])[:-1])
    for part, gathers, own in zip(parts, line, delays, strict=True):
        result[part] = shifted(gathers, own)
    return Statics(result.reshape(samples.shape), table)
