"""The operator and the panel of each pass of the solver.

The early passes need only find the events. Low frequencies do for that, and need fewer intercept times.
Fewer columns would blur the events, and cost several dB where traces are missing.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from indri._core.arrays import Floats
from indri._core.axis import Axis

# A draft's intercept times are this many periods of its highest frequency apart.
TAU_STEP = 0.42


class Operator(Protocol):
    """Between (component, ..., scan, tau) panels and (component, x, t) gathers."""

    def forward(self, panel: Floats) -> Floats: ...

    def adjoint(self, data: Floats) -> Floats: ...


def coarser_times(tau: Axis, corner: float) -> Axis:
    """Intercept times that cover `tau`, for frequencies up to `corner`."""
    step = max(TAU_STEP / corner, tau.d)
    return Axis(math.ceil((tau.n - 1) * (tau.d / step)) + 1, tau.o, step)


class Stage(NamedTuple):
    """An operator whose panel has the times `tau`. If it is a draft, its band ends at `corner`."""

    operator: Operator
    tau: Axis
    corner: float | None = None

    def regridded(self, values: Floats, tau: Axis) -> Floats:
        """Smooth values at the times `tau`, interpolated to this stage's."""
        if tau == self.tau:
            return values
        before, part = np.divmod(((self.tau.coordinates - tau.o) / tau.d).clip(0, tau.n - 1), 1)
        low, high = (values.take(before.astype(np.intp) + side, -1, mode="clip") for side in (0, 1))
        return low + (high - low) * part.astype(np.float32)
