"""A random series of reflections, strongest on the vertical component."""

import numpy as np

SAMPLES, STEP, WATER = 750, 0.004, 80
STRENGTHS = {"X": 0.5, "Y": 0.35, "Z": 1.0}


def reflections(seed: int, count: int = 40) -> tuple[np.ndarray, np.ndarray]:
    """Their times, and their (reflection, component) motions."""
    random = np.random.default_rng(seed)
    times = np.sort(random.uniform(0.1, 2.6, count))
    return times.round(3), (random.normal(size=(count, 3)) * list(STRENGTHS.values())).round(2)
