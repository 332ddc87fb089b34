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
    power of the stack (Ronen and Claerbout, 1985), and are then refined by least squares beside terms for
    structure and residual moveout (Taner, Koehler and Alhilali, 1974), which are not applied.

    Parameters
    ----------
    data : (CMP..., [component,] trace, time), with the CMPs on one axis or more.
    offset : by trace, or (CMP..., trace). The default is the distance from source to receiver.
    velocity : NMO velocity: one value, one for each time, or (CMP..., time).
    sx, gx, sy, gy : source and receiver coordinates, (CMP..., trace). Those of all-zero traces are ignored.
    apply : a table to apply, as an earlier call returned it. Then nothing is estimated.
    maxshift : the largest static of a station (default: 1.5 dominant periods).
    tolerance : positions this close are one station (default: half the distance between CMPs).
    tmin, tmax, flo, fhi, str : the times after NMO, the band and the stretch mute of the estimate.

    Returns
    -------
    The shifted `data` and the `table`, whose rows are kind (1 source, 2 receiver), x, y, static and fold.

    Examples
    --------
    >>> spikes = np.tile(np.eye(9)[4], (1, 2, 1))
    >>> table = [[1, 100, 0, 0.008], [2, 200, 0, 0], [2, 250, 0, -0.012]]
    >>> qstatics(spikes, Axis(9, 0, 0.004), sx=[[100, 100]], gx=[[200, 250]], apply=table).data.argmax(-1)
    array([[6, 3]])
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
