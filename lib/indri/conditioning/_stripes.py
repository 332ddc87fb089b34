"""Common-mode noise: what all traces share at each time."""

import numpy as np

from indri._core.arrays import TINY, Array, Bools, Floats
from indri._core.components import squared_norm
from indri._core.traces import window_sums

_ROUNDS = 5
# In mean deviations: a sample this far from the stripe has half the weight.
_OUTLIER = 1.5


def common_mode(traces: Floats, live: Bools, span: int | None) -> Floats:
    """A robust mean of (component, x, t) traces over the `live` samples of `span` traces, or of all.

    The weights are Cauchy's, and come from the length of each sample's deviation. So all components share
    them, and dipping events and strong traces are not spread along the stripes.
    """

    def mean(values: Floats, weights: Floats) -> Array:
        sums = [values * weights, weights]
        if span and span < 2 * traces.shape[1]:
            total, count = (window_sums(part, span // 2, -2) for part in sums)
        else:
            total, count = (part.sum(axis=-2, keepdims=True) for part in sums)
        return total / (count + TINY)

    weights = live.astype(np.float32)
    for _ in range(_ROUNDS):
        deviation = np.sqrt(squared_norm(traces - mean(traces, weights)))
        scale = _OUTLIER * mean(deviation, weights) + np.float32(1e-12)
        weights = live / (1 + np.square(deviation / scale))
    return mean(traces, weights)
