"""Where a shot's ground roll lies, and how slow its reflections can be. Times are in samples."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Doubles, Floats, fast_length
from indri._core.arrivals import fastest_arrival, first_arrivals, pretrigger_peak

# The front is where this share of a trace's low-frequency energy has arrived.
_FRONT = 0.05
# Reflections are taken to be at most this much faster than the front of the ground roll.
_CONTRAST = 2.4
# The width of the cone's soft edge, as a share of its velocity.
_EDGE = 0.2


class Cone(NamedTuple):
    """Velocities, in the offsets' unit a sample."""

    edge: float  # nothing that arrives ahead of it is touched
    vmin: float  # the slowest NMO velocity that is kept

    def weights(self, offsets: Doubles, times: Doubles) -> Floats:
        """(x, t): 0 ahead of the cone, and 1 inside."""
        ahead = np.abs(offsets)[:, None] / self.edge / times.clip(TINY)
        return np.asarray(((1 - ahead) / _EDGE).clip(0, 1) * (times > 0), np.float32)


def _fronts(traces: Floats, times: Doubles, period: float) -> Doubles:
    length = fast_length(2 * len(times))
    low_pass = 1 / (1 + (1.5 * period * np.fft.rfftfreq(length)) ** 2)
    low = np.fft.irfft(np.fft.rfft(traces, length) * low_pass, length)[..., : len(times)]
    power = np.square(low).sum(axis=0)
    ambient = np.minimum(pretrigger_peak(power, times), power[:, times > 0].max(axis=1, keepdims=True) / 2)
    arrived = ((power - ambient).clip(0) * times.clip(0)).cumsum(axis=1)
    return times[(arrived > _FRONT * arrived[:, -1:]).argmax(axis=1)]


def find_cone(traces: Floats, offsets: Doubles, times: Doubles, period: float) -> Cone:
    """From live (component, x, t) traces, each with a peak near 1.

    Strong energy that comes well after the first arrivals is ground roll, and reflections are much faster.
    If it starts with the first arrivals, reflections may be as slow as those, and converted waves slower.
    """
    far = (np.abs(offsets) >= np.quantile(np.abs(offsets), 0.25)) & (offsets != 0)
    distances = np.abs(offsets[far])
    fronts = _fronts(traces[:, far], times, period).clip(1)
    firsts = np.minimum(first_arrivals(traces[:, far], times, period).clip(1), fronts)
    front = float(np.median(distances / fronts))
    # Near the source the ground roll hides the first arrivals, so the farther traces decide.
    first = max(float(np.median((distances / firsts)[distances >= np.median(distances)])), front)
    first = fastest_arrival(traces, offsets, times, period, first)
    margin = np.interp(first / front, [1.4, 2], [0.9 if len(traces) == 1 else 0.6, 1.1])
    vmin = min(_CONTRAST * front, float(margin) * first)
    return Cone(min(vmin, first), vmin)
