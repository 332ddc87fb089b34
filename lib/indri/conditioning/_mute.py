"""Top and bottom mutes."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Floats
from indri._core.axis import Axis
from indri._core.traces import ramp
from indri.conditioning._gather import as_offsets, as_traces


def qmute(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike | None = None,
    *,
    xmute: ArrayLike | None = None,
    tmute: ArrayLike | None = None,
    v0: float | None = None,
    t0: float = 0,
    tp: float | None = None,
    bottom: bool = False,
) -> Floats:
    """Zero ([component,] x, t) traces above, or below, t0 + |offset| / v0 or a line through pairs."""
    traces, shape = as_traces(data, time)
    distance = np.abs(as_offsets(offset, traces.shape[1], "a mute"))
    line = t0 + (distance / v0 if v0 else 0 * distance)
    if xmute is not None and tmute is not None:
        line = t0 + np.interp(distance, np.asarray(xmute), np.asarray(tmute))
    past = (time.coordinates - line[:, None]) * (-1 if bottom else 1)
    return (traces * ramp(past, 0, tp or 10 * time.d).astype(np.float32)).reshape(shape)
