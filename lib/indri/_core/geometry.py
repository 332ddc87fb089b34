"""Taking in the times, offsets and slownesses of methods that follow moveout."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, as_floats
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range

LONGEST_AXIS = 1 << 22


def coordinates(name: str, values: Axis | ArrayLike) -> Doubles:
    """An axis or a row of numbers as finite float64 values."""
    if isinstance(values, Axis):
        check_range(f"the length of {name}", values.n, least=1, most=LONGEST_AXIS)
        values = values.coordinates
    if (shape := as_floats(np.atleast_1d(values), name).shape)[1:]:
        raise IndriError(f"{name} has shape {shape}; give one row of values")
    return np.atleast_1d(np.asarray(values, np.float64))


def check_time(name: str, axis: Axis) -> None:
    """`name` is "t" or "tau"."""
    check_range(f"n{name}", axis.n, least=1, most=LONGEST_AXIS)
    check_range(f"d{name}", axis.d, least=1e-12, most=1e12)
    check_range(f"{name}0", axis.o, least=-LONGEST_AXIS * axis.d, most=LONGEST_AXIS * axis.d)


def check_units(offset: Doubles, slowness: Doubles, last_time: float) -> None:
    """Refuse a scan that is a thousand times too slow or too fast for the offsets: km against m."""
    h, p = (np.sort(np.abs(values[values != 0]), axis=None) for values in (offset, slowness))
    if not (h.size and p.size) or last_time <= 0:
        return
    scan = f"offsets up to {h[-1]:g} and velocities from {1 / p[-1]:g} to {1 / p[0]:g}"
    remedy = "one is probably in km and the other in m, so give velocities in the unit of the offsets"
    if (typical := h[h.size // 2] * p[p.size // 2]) > 30 * last_time:
        raise IndriError(
            f"{scan} give times near {typical:.3g}, but the record ends at {last_time:g}; {remedy}"
        )
    if h.size > 1 and p.size > 1 and h[-1] * p[-1] < last_time / 400:
        raise IndriError(f"{scan} give next to no moveout, {h[-1] * p[-1]:.3g} at most; {remedy}")
