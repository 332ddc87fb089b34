"""Taking in the gathers, times, offsets and velocities of methods that follow moveout."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, Floats, as_floats
from indri._core.axis import LONGEST_AXIS, Axis
from indri._core.errors import IndriError, check_range

MOST_SPATIAL_AXES = 4
# How many cells a trace may lie from its own. Binning leaves half of one, and a line fitted through staggered
# offsets somewhat more.
FARTHEST_STRAY = 1.5


def coordinates(name: str, values: Axis | ArrayLike) -> Doubles:
    """An axis or a row of numbers as finite float64 values."""
    if isinstance(values, Axis):
        check_range(f"the length of {name}", values.n, least=1, most=LONGEST_AXIS)
        values = values.coordinates
    if (shape := as_floats(np.atleast_1d(values), name).shape)[1:]:
        raise IndriError(f"{name} has shape {shape}; give one row of values, and so one geometry a call")
    return np.atleast_1d(np.asarray(values, np.float64))


def velocity_by_time(name: str, velocity: ArrayLike, nt: int) -> Doubles:
    """One positive value for each time, from as many or from one."""
    values = coordinates(name, velocity)
    if len(values) not in (1, nt):
        raise IndriError(f"{name} has {len(values)} values; give one, or one for each of the {nt} times")
    check_range(name, values.min(), above=0)
    return np.broadcast_to(values, nt)


def check_panels(name: str, samples: Floats, shape: tuple[int, int]) -> None:
    """The last two axes must have the `shape` that the caller's axes give."""
    if (held := np.atleast_2d(samples).shape[-2:]) != shape:
        raise IndriError(
            f"{name} has {held[0]} traces of {held[1]} samples, but the axes describe "
            f"{shape[0]} of {shape[1]}; give axes that fit"
        )


def as_panels(values: ArrayLike, name: str, shape: tuple[int, int]) -> Floats:
    samples = as_floats(values, name, 2)
    check_panels(name, samples, shape)
    return samples


def check_time(name: str, axis: Axis) -> None:
    """`name` is "t" or "tau"."""
    if not isinstance(axis, Axis):
        raise IndriError(
            f"the {name} axis is given as {type(axis).__name__}; give indri.Axis(n, origin, step)"
        )
    check_range(f"n{name}", axis.n, least=1, most=LONGEST_AXIS)
    check_range(f"d{name}", axis.d, least=1e-12, most=1e12)
    check_range(f"{name}0", axis.o, least=-LONGEST_AXIS * axis.d, most=LONGEST_AXIS * axis.d)


def check_units(offset: Doubles, slowness: Doubles, time: Axis) -> None:
    """Refuse a scan that is a thousand times too slow or too fast for the offsets: km against m."""
    last_time = time.o + time.n * time.d
    h, p = (np.sort(np.abs(values[values != 0]), axis=None) for values in (offset, slowness))
    if not (h.size and p.size) or last_time <= 0:
        return
    scan = f"offsets up to {h[-1]:g} and velocities from {1 / p[-1]:g} to {1 / p[0]:g}"
    remedy = "one is probably in km and the other in m, or the axes are not time and then offset"
    if (typical := h[h.size // 2] * p[p.size // 2]) > 30 * last_time:
        raise IndriError(
            f"{scan} give times near {typical:.3g}, but the record ends at {last_time:g}; {remedy}"
        )
    if h.size > 1 and p.size > 1 and h[-1] * p[-1] < last_time / 400:
        raise IndriError(f"{scan} give next to no moveout, {h[-1] * p[-1]:.3g} at most; {remedy}")


def counts_in_ones(offset: Doubles) -> bool:
    values = np.unique(np.abs(offset))
    return bool(len(values) > 2 and not (values % 1).any() and np.median(np.diff(values)) == 1)


def check_not_stations(offset: Doubles) -> None:
    """Refuse whole numbers in steps of one that start far from zero, as station numbers do."""
    values = np.unique(np.abs(offset))
    if counts_in_ones(values) and values[0] > max(np.ptp(values), 100):
        raise IndriError(
            f"the offsets count from {values[0]:.0f} to {values[-1]:.0f}, as station numbers do; "
            "give signed distances from the source (in km, if these are true ones)"
        )
