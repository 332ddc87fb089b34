"""The synthetic reflections and, as a script, their slowness by time: earth.py GATHER TARGET."""

import sys

import numpy as np

from indri import Axis, rsf

_random = np.random.default_rng(2016)
# Times are shares of the record, so that every size of gather shows all the events.
SHARES = np.linspace(0.14, 0.86, 7) + _random.uniform(-0.015, 0.015, 7)
VELOCITIES = np.round(1600 + _random.uniform(120, 480, 7).cumsum(), -1)
FASTEST, SLOWEST = 5000, 1500


def times(samples: int, step: float) -> np.ndarray:
    return np.round(SHARES * samples * step, 3)


def slowness(count: int) -> Axis:
    return Axis(count, 1 / FASTEST, (1 / SLOWEST - 1 / FASTEST) / count)


if __name__ == "__main__":
    time = rsf.read(sys.argv[1]).axes[0]
    rsf.write(sys.argv[2], np.interp(time.coordinates, times(time.n, time.d), 1 / VELOCITIES), [time])
