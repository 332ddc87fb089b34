"""Analytic blends, made without the code under test. Each gives the sources, their delays and the blend."""

import numpy as np

from indri import Axis

from ..gathers import MULTIPLES, OFFSET, PRIMARIES, hyperbolas

SPLIT = Axis(60, -1.2, 0.04)


def dithers(traces):
    return np.stack([np.zeros(traces), np.random.default_rng(0).uniform(-0.1, 0.2, traces)])


def two_sources():
    delay, events = dithers(OFFSET.n), (PRIMARIES, MULTIPLES)
    blend = sum(hyperbolas(own, delay=late) for own, late in zip(events, delay, strict=True))
    return np.array([hyperbolas(own) for own in events]), delay, blend


def shifted_apexes(second=1.0):
    """On a split spread, where no two events share an apex."""

    def source(events, apexes, delay=0.0):
        return sum(
            hyperbolas([event], SPLIT.coordinates - apex, delay)
            for event, apex in zip(events, apexes, strict=True)
        )

    delay, first, other = dithers(SPLIT.n), source(PRIMARIES, (-0.3, 0, 0.2)), (MULTIPLES, (0.35, 0.1))
    return np.array([first, second * source(*other)]), delay, first + second * source(*other, delay[1])
