"""What the panel leaves out of a new trace, brought from the recorded ones along the panel's local moveout.

A few curves cannot follow every change of amplitude and phase with offset. Those changes stay in the
residual, and are much the same on the next trace.
"""

import numpy as np

from indri._core.arrays import TINY, Doubles, Floats, Indices
from indri._core.axis import Axis
from indri._core.traces import FineTraces
from indri._core.traces import smooth as smooth_panel
from indri.radon._curves import Curve
from indri.radon._envelopes import smooth

# In periods, the windows of the local moveout, of the residual's coherence, and of the amplitudes.
MOVEOUT, COHERENCE, AMPLITUDE = 4, 20, 12
COHERENCE_TRACES = 24
# The fit takes up what is smooth along the spread, so residuals correlate less than the errors between them.
BOOST = 4
MOST_GAIN = 2


def local_values(model: Floats, weighted: Floats, period: float) -> Floats:
    """The (x, t) mean of a quantity over the curves of a model, given the model `weighted` by it."""
    power, moment = (smooth((model * other).sum(0), MOVEOUT * period) for other in (model, weighted))
    return moment / (power + np.float32(1e-12) * power.max() + TINY)


class Steering:
    """For (x, t) recorded traces at ascending offsets, with their `model` and its `residual`.

    `local` is p at each sample, or p^2 for hyperbolas.
    """

    def __init__(
        self,
        curve: Curve,
        time: Axis,
        period: float,
        offsets: Doubles,
        model: Floats,
        residual: Floats,
        local: Floats,
    ) -> None:
        self._curve, self._time, self._period, self._offsets = curve, time, period, offsets
        self._traces = FineTraces(np.stack([model, residual]))
        # For each pair of neighbours, how far the residual carries from one to the other.
        following = np.arange(1, len(offsets) + 1).clip(max=len(offsets) - 1)
        carried, steps = self._read(following, offsets, local)[1], offsets[following] - offsets
        usual = np.median(steps[steps > 0]) if steps.any() else 1
        closeness = ((steps > 0) * (usual / steps.clip(usual)) ** 4).astype(np.float32)[:, None]
        shared, power = (
            smooth_panel(closeness * product, COHERENCE_TRACES, round(COHERENCE * period))
            for product in (2 * carried * residual, carried**2 + residual**2)
        )
        self._share = (BOOST * shared / (power + TINY)).clip(0, 1)

    def _read(self, traces: Indices, at: Doubles, local: Floats) -> Floats:
        """The model and the residual of `traces`, moved out to the offsets `at`."""
        here, there = (self._curve.levers(offsets)[:, None] for offsets in (at, self._offsets[traces]))
        times = self._time.coordinates
        if self._curve.hyperbolic:
            times = np.sqrt((times**2 + local * (there**2 - here**2)).clip(0))
        else:
            times = times + local * (there - here)
        position = (times - self._time.o) / self._time.d
        inside = (position >= 0) & (position <= self._time.n - 1)
        return self._traces.read(traces, position.clip(0, self._time.n - 1)) * inside

    def corrected(self, wanted: Doubles, model: Floats, local: Floats) -> Floats:
        """The `model` at the offsets `wanted`, plus the residual interpolated linearly between neighbours."""
        offsets = self._offsets
        if self._curve.name != "linear" and offsets[0] * offsets[-1] >= 0:
            wanted = np.abs(wanted) * (-1 if offsets[0] < 0 else 1)
        place = np.interp(wanted, offsets, np.arange(len(offsets)))
        before, weight = place.astype(np.intp), (place % 1).astype(np.float32)[:, None]
        after = np.minimum(before + 1, len(offsets) - 1)
        beside, residual = (1 - weight) * self._read(before, wanted, local) + weight * self._read(
            after, wanted, local
        )
        residual *= self._share[before]
        traces = model + residual
        # Inside the nearest offset nothing holds the model up, and damping shrinks it.
        if (near := np.abs(wanted) < np.abs(offsets).min()).any():
            due, held = (
                smooth(np.square(part[near]), AMPLITUDE * self._period)
                for part in (beside + residual, traces)
            )
            traces[near] *= np.sqrt(np.minimum(due, MOST_GAIN**2 * held) / (held + TINY))
        return traces
