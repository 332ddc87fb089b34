"""Where the traveltimes t = sqrt(tau^2 + p^2 h^2) of a transform lie, and what its methods have in common."""

import math
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Complexes, Doubles, Floats, Indices, as_floats
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri.radon._band import Band

LONGEST_AXIS = 1 << 22


class Geometry(NamedTuple):
    """Offsets h and slownesses p, both non-negative and ascending, and ascending intercept times tau."""

    offset: Doubles
    slowness: Doubles
    tau: Doubles

    @property
    def earliest(self) -> float:
        return math.hypot(np.abs(self.tau).min(), self.slowness[0] * self.offset[0])

    @property
    def latest(self) -> float:
        return math.hypot(np.abs(self.tau).max(), self.slowness[-1] * self.offset[-1])

    def rows_within(self, limit: float) -> slice:
        """The intercept times with |tau| <= limit."""
        return slice(int(self.tau.searchsorted(-limit)), int(self.tau.searchsorted(limit, "right")))

    def slownesses_within(self, limit: float) -> Indices:
        """For each offset, how many slownesses have p h <= limit."""
        with np.errstate(divide="ignore", over="ignore"):
            return self.slowness.searchsorted(limit / self.offset, "right")


class Method(Protocol):
    """One way to sum along hyperbolas. Making one is cheap, so that all can be asked for their cost."""

    band: Band

    def cost(self, reuse: bool) -> float:
        """Nanoseconds on one core of the first application, or of a later one. Only ratios matter."""

    def stack(self, spectra: Complexes) -> Floats:
        """The (h, f) spectra of `band` to a (p, tau) panel."""

    def spread(self, panel: Floats) -> Complexes:
        """The adjoint of `stack`."""


def least_butterfly_cost(geometry: Geometry, band: Band) -> float:
    """A bound that needs no planning: a butterfly has over two nodes a cycle along each side."""
    nodes = 2 * (band.top - band.bottom) * (geometry.latest - geometry.earliest)
    return 900 * nodes**2 + 15 * len(geometry.slowness) * len(geometry.tau) + 3e7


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


def as_panels(values: ArrayLike, name: str, shape: tuple[int, int]) -> Floats:
    samples = as_floats(values, name, 2)
    if samples.shape[-2:] != shape:
        raise IndriError(
            f"{name} has shape {samples.shape}, but the axes describe {shape}; give axes that fit"
        )
    return samples


def check_units(offset: Doubles, slowness: Doubles, last_time: float) -> None:
    """Refuse a scan that is a thousand times too slow or too fast for the offsets: km against m."""
    h, p = (np.sort(np.abs(values[values != 0]), axis=None) for values in (offset, slowness))
    if not (h.size and p.size) or last_time <= 0:
        return
    scan = f"offsets up to {h[-1]:g} and velocities from {1 / p[-1]:g} to {1 / p[0]:g}"
    remedy = "one is probably in km and the other in m, so give the scan in the unit of the offsets"
    if (typical := h[h.size // 2] * p[p.size // 2]) > 30 * last_time:
        raise IndriError(
            f"{scan} give times near {typical:.3g}, but the record ends at {last_time:g}; {remedy}"
        )
    if h.size > 1 and p.size > 1 and h[-1] * p[-1] < last_time / 400:
        raise IndriError(f"{scan} give next to no moveout, {h[-1] * p[-1]:.3g} at most; {remedy}")
