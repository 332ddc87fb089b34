"""The rms amplitude of traces in a sliding window, over the samples that are not muted."""

import math

import numpy as np

from indri._core.arrays import TINY, Array, Bools, Floats

# The level is found at this many knots a window, and is linear between them.
_KNOTS_A_WINDOW = 8
# Of a trace's peak: below this lies only the round-off of single precision.
_FLOOR = np.float32(1e-7)


def filled(values: Array, known: Bools) -> Array:
    """Along the last axis, each unknown value replaced by the last known one, or else by the first."""
    index = np.where(known, np.arange(known.shape[-1]), known.argmax(axis=-1)[..., None])
    return np.take_along_axis(values, np.maximum.accumulate(index, axis=-1), axis=-1)


class SlidingWindow:
    """A triangle with a base of `length` samples, on (component, trace, `nt`) traces with peaks near 1.

    Every sum is made directly, since differences of a running sum would lose weak samples after strong ones.
    """

    def __init__(self, length: float, nt: int) -> None:
        self._nt = nt
        self._step = min(max(int(length / _KNOTS_A_WINDOW), 1), nt)
        self._cells = -(-nt // self._step)
        half = max(length / self._step / 2, 1)
        reach = min(math.ceil(half - 0.5), self._cells)
        self._weights = (1 - np.abs(np.arange(-reach, reach) + 0.5) / half).astype(np.float32)
        share = (np.arange(self._step, dtype=np.float32) + 0.5) / self._step
        self._line = np.stack([1 - share, share])

    def _cell_sums(self, values: Array) -> Floats:
        """(trace, cell) sums over components and over the samples between knots."""
        whole = self._nt // self._step
        sums = np.empty((*values.shape[:2], self._cells), np.float32)
        cells = values[..., : whole * self._step].reshape(*values.shape[:2], whole, self._step)
        sums[..., :whole] = cells @ np.ones(self._step, np.float32)
        sums[..., whole:] = values[..., whole * self._step :].sum(axis=-1, keepdims=True)
        return sums.sum(axis=0)

    def _at_knots(self, sums: Floats) -> Floats:
        reach = len(self._weights) // 2
        padded = np.zeros((len(sums) + 1, self._cells + 2 * reach), np.float32)
        padded[:-1, reach:-reach] = sums
        smooth = np.correlate(padded.ravel(), self._weights)[: padded[:-1].size]
        return smooth.reshape(len(sums), -1)[:, : self._cells + 1]

    def levels(self, traces: Floats) -> Floats:
        """The rms at each (trace, knot). It is held through mutes, and is 1 on dead traces."""
        counts = self._cell_sums((traces != 0).astype(np.float32))
        power = self._at_knots(self._cell_sums(np.square(traces))) / (self._at_knots(counts) + TINY)
        if not counts.all():
            beside = np.pad(counts > 0, ((0, 0), (1, 1)))
            power = filled(power, beside[:, 1:] | beside[:, :-1])
            power[~counts.any(axis=1)] = 1
        return np.maximum(np.sqrt(power), _FLOOR)

    def between(self, knots: Floats) -> Floats:
        """(trace, t) values from those at the knots."""
        pairs = np.stack([knots[:, :-1], knots[:, 1:]], axis=-1).reshape(-1, 2)
        return (pairs @ self._line).reshape(len(knots), -1)[:, : self._nt]

    def gain(self, traces: Floats) -> Floats:
        """The (trace, t) gain of an AGC."""
        return self.between(1 / self.levels(traces))
