"""A warning where the default velocities have left a shot's ground roll in."""

import numpy as np

from indri._core.arrays import Doubles, Floats
from indri._core.arrivals import line_through, pretrigger_peak
from indri._core.axis import Axis
from indri._core.errors import warn

# An arrival is left in if it keeps this share of its power, on at least so many traces.
_LEFT, _FEWEST = 0.2, 4
# It runs out from the source if this share of its latest time is linear moveout. It scatters about that line
# by less than the second share of the moveout.
_MOVEOUT, _SCATTER = 0.5, 0.15
# With nothing ahead of it, only its velocity tells ground roll from a refraction: it is slower than this, in
# m/s or ft/s. A velocity under the second figure is in km/s.
_SLOW, _IN_KM = 1200, 15
# Otherwise it has at most this share of the cone's velocity.
_INSIDE = 0.7


def warn_if_left_in(kept: Floats, traces: Floats, offsets: Doubles, time: Axis, edge: float) -> None:
    """Of the strongest arrival in (component, x, t) `traces`, given the velocity of the cone's `edge`."""
    before, after = (np.square(part).sum(axis=0) for part in (traces, kept))
    rows = np.flatnonzero(before.max(axis=1) > 2 * pretrigger_peak(before, time.coordinates)[:, 0])
    peaks = before[rows].argmax(axis=1)
    if len(rows) < _FEWEST or np.median(after[rows, peaks] / before[rows, peaks]) < _LEFT:
        return
    distances, arrivals = np.abs(offsets[rows]), time.coordinates[peaks]
    intercept, slowness = line_through(distances, arrivals)
    moveout = slowness * distances.max()
    scatter = np.median(np.abs(arrivals - intercept - slowness * distances))
    if moveout <= _MOVEOUT * (intercept + moveout) or scatter >= _SCATTER * slowness * np.ptp(distances):
        return
    # A late source makes the first estimate too low, and peaks of noise the second.
    velocity = max(float(np.median(distances / arrivals.clip(time.d))), 1 / slowness)
    if velocity < _INSIDE * edge or velocity * (1000 if velocity < _IN_KM else 1) < _SLOW:
        velocity, vmin = (float(f"{value:.2g}") for value in (velocity, max(3 * velocity, 2 * edge)))
        warn(
            f"the strongest arrival, at a velocity of about {velocity:g}, is left in; "
            f"if it is ground roll, give vmin={vmin:g}, or the slowest stacking velocity"
        )
