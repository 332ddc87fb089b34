"""Small analytic gathers, made without the code under test."""

import numpy as np

from indri import Axis

TIME, OFFSET, SLOWNESS = Axis(170, 0, 0.008), Axis(40, 0, 0.04), Axis(50, 0.3, 0.008)
SCAN, KEYS = "np=50 p0=0.3 dp=0.008", {"d1": 0.008, "d2": 0.04}
PRIMARIES = [(0.4, 1.9, 1), (0.65, 2.2, -0.7), (0.95, 2.5, 0.5)]
MULTIPLES = [(0.55, 1.5, -0.8), (0.8, 1.5, 0.6)]
VELOCITY = np.interp(TIME.coordinates, *np.transpose(PRIMARIES)[:2])


def ricker(t):
    phase = (np.pi * 14 * t) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


def hyperbolas(events=PRIMARIES, offset=OFFSET.coordinates, delay=0.0, time=TIME):
    arrivals = ((np.hypot(t0, offset / v) + delay, size) for t0, v, size in events)
    return sum(size * ricker(time.coordinates - arrival[:, None]) for arrival, size in arrivals)


def parabolas(events):
    squares = (OFFSET.coordinates[:, None] / OFFSET.coordinates[-1]) ** 2
    return sum(size * ricker(TIME.coordinates - t0 - q * squares) for t0, q, size in events)


def live_traces(missing=0.5):
    live = np.random.default_rng(1).random((OFFSET.n, 1)) > missing
    live[18:24] = False
    return live


def spoilt(data, spike=1e4):
    """With swell on one trace, white noise on the last and a spike; and the traces that are still good."""
    data = data.copy()
    data[9] += 10 * np.sin(20 * TIME.coordinates)
    data[-1] += 3 * np.random.default_rng(0).normal(size=TIME.n)
    data[26, 100] = spike
    return data, ~np.isin(np.arange(OFFSET.n), (9, 26, OFFSET.n - 1))
