"""Analytic blends, made without the code under test."""

import numpy as np

from ..gathers import MULTIPLES, OFFSET, PRIMARIES, hyperbolas


def two_sources():
    """The sources on their own clocks, their delays, and the blend."""
    delay = np.stack([np.zeros(OFFSET.n), np.random.default_rng(0).uniform(-0.1, 0.2, OFFSET.n)])
    events = PRIMARIES, MULTIPLES
    blend = sum(hyperbolas(own, delay=late) for own, late in zip(events, delay, strict=True))
    return np.array([hyperbolas(own) for own in events]), delay, blend
