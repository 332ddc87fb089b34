"""Where the traveltimes t = sqrt(tau^2 + p^2 h^2) of a transform lie, and what its methods have in common."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from indri._core.arrays import Complexes, Doubles, Floats, Indices
from indri.radon._band import Band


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


def rough_butterfly_cost(geometry: Geometry, band: Band, reuse: bool) -> float:
    """An estimate that needs no planning, from two nodes a cycle along each side. It spares `auto` one."""
    span = geometry.latest - geometry.earliest
    nodes, rows = 2 * (band.top - band.bottom) * span, min(len(geometry.tau), 2.5 * band.top * span)
    return 900 * nodes**2 + 15 * len(geometry.slowness) * rows + (1e7 if reuse else 3e7)
