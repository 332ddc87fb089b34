"""Random reflections under 80 m of water, a gather for each draw: python model.py CASE DESIRED RINGING."""

import sys
from functools import partial

import numpy as np
from scipy.signal import lfilter

import indri
from indri import Axis, rsf

DRAWS, REFLECTIONS = 101, 40
TIME = Axis(750, 0, 0.004, "Time", "s")
STRENGTHS = (0.5, 0.35, 1.0)
PERIOD, SEA_FLOOR = 2 * 80 / 1500, 0.5
# The desired output and the ringing trace, each (component, 1, time).
Pair = tuple[np.ndarray, np.ndarray]


def reflections(seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Their times, and their motions on X, Y and Z."""
    random = np.random.default_rng(seed)
    return np.sort(random.uniform(0.1, 2.6, REFLECTIONS)), random.normal(size=(REFLECTIONS, 3)) * STRENGTHS


def ricker(times: np.ndarray, motions: np.ndarray, rotation: float = 0) -> Pair:
    """Each bounce in the water rotates the motion by `rotation` degrees about the vertical."""
    arrivals = [indri.synth(nc=3, nx=1, nt=TIME.n, t=times + n * PERIOD, pol=motions) for n in range(10)]
    echoes = [
        (-SEA_FLOOR) ** n * indri.qorient(arrival, angle=n * rotation, axis=(0, 0, 1))[0]
        for n, arrival in enumerate(arrivals)
    ]
    return arrivals[0], np.sum(echoes, axis=0)


def minimum_phase(times: np.ndarray, motions: np.ndarray) -> Pair:
    """Spikes, and those spikes as damped 25 Hz sinusoids that ring at the nearest whole sample."""
    spikes = np.zeros((3, 1, TIME.n))
    np.add.at(spikes[:, 0].T, np.rint(times / TIME.d).astype(int), motions)
    pole = 0.6 * np.exp(2j * np.pi * 25 * TIME.d)
    water = np.r_[1, np.zeros(round(PERIOD / TIME.d) - 1), SEA_FLOOR]
    return spikes, lfilter(1, np.convolve(np.poly([pole, pole.conjugate()]), water), spikes)


case, *targets = sys.argv[1:]
model = {"predictive": ricker, "rotating": partial(ricker, rotation=30), "spiking": minimum_phase}[case]
pairs = [model(*reflections(seed)) for seed in range(DRAWS)]
for target, gathers in zip(targets, np.swapaxes(pairs, 0, 1), strict=True):
    rsf.write(target, gathers, [TIME, Axis(1), Axis(3, label="Component"), Axis(DRAWS, label="Draw")])
