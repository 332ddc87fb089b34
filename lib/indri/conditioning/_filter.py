"""Zero-phase filters that act alike on all components."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Floats, rescaled
from indri._core.axis import Axis
from indri.conditioning._band import POLES, band_pass, check_band
from indri.conditioning._gather import as_traces, muted, trace_scales


def qfilter(
    data: ArrayLike,
    time: Axis,
    *,
    flo: float | None = None,
    fhi: float | None = None,
    nplo: int = POLES,
    nphi: int = POLES,
) -> Floats:
    """Band-pass ([component,] ..., t) traces with zero phase. Mutes and dead traces stay zero."""
    traces, shape = as_traces(data, time)
    check_band(flo, fhi, nplo, nphi, time.n, time.d)
    if not (flo or fhi):
        flo = 2 / (time.n * time.d)
    scales = trace_scales(traces)
    result = band_pass(traces / scales, (flo or 0) * time.d, (fhi or 0) * time.d, nplo, nphi)
    return rescaled(np.where(muted(traces), np.float32(0), result), scales).reshape(shape)
