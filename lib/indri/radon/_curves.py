"""The three families of traveltime curves that a Radon transform sums along."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Doubles
from indri._core.errors import check_choice

CURVES = ("hyperbolic", "linear", "parabolic")


class Curve(NamedTuple):
    """t = sqrt(tau^2 + p^2 h^2), t = tau + p h or t = tau + p h^2.

    All three are functions of tau and of a lag: p times the trace's lever, which is |h|, h or h^2.
    """

    name: str

    @classmethod
    def named(cls, name: str) -> "Curve":
        check_choice("curve", name, CURVES)
        return cls(name)

    @property
    def hyperbolic(self) -> bool:
        return self.name == "hyperbolic"

    @property
    def longest_lag(self) -> float:
        """In record lengths. A scan that goes further is taken to be in the wrong unit."""
        return 4 if self.name == "parabolic" else 60

    def levers(self, offsets: Doubles) -> Doubles:
        return np.abs(offsets) if self.hyperbolic else offsets if self.name == "linear" else offsets**2

    def beyond_nearest(self, offsets: Doubles) -> Doubles:
        """The levers for which tau is the time on the nearest trace, and not at zero offset."""
        levers = self.levers(offsets)
        nearest = levers[np.abs(levers).argmin()]
        return np.sqrt(levers**2 - nearest**2) if self.hyperbolic else levers - nearest

    def times(self, tau: Array, lag: Array) -> Array:
        return np.sqrt(tau**2 + lag**2) if self.hyperbolic else tau + lag


HYPERBOLA, LINE, PARABOLA = map(Curve, CURVES)
