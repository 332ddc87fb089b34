"""Events whose every trace is known, wherever it lies."""

import numpy as np

POLARISATIONS = np.array([[1, 0.5, 0.3], [0.4, -1, 0.6], [0.3, 0.6, -1], [0.7, 0.7, 0.2]])


def ricker(samples, period):
    phase = (np.pi * samples / period) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


def planes(space=(60,), components=3, dips=(0.8, 0, -1), samples=200, places=None):
    """Three plane waves that cross the middle of the gather; dips are in samples a trace."""
    places = np.indices(space) if places is None else places
    distance = sum(
        (x - (n - 1) / 2) * (-0.6) ** i for i, (x, n) in enumerate(zip(places, space, strict=True))
    )
    events = [
        ricker(np.arange(samples) - centre * samples - dip * distance[..., None], period)
        for centre, dip, period in zip((0.35, 0.5, 0.6), dips, (9, 11, 14), strict=True)
    ]
    return np.tensordot(POLARISATIONS[:components], events, 1)


def random_live(shape, missing=0.4, seed=3):
    return np.random.default_rng(seed).random(shape) > missing
