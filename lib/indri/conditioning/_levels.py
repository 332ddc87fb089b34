"""Sums in a sliding window, and the rms amplitude over the samples that are not muted."""

import math

import numpy as np

from indri._core.arrays import TINY, Array, Bools, Floats

_KNOTS = 8
# Of a trace's peak: below this lies only the round-off of single precision.
_FLOOR = np.float32(1e-7)


def _filled(values: Array, known: Bools) -> Array:
    """Along the last axis, each unknown value replaced by the last known one, or else by the first."""
    index = np.where(known, np.arange(known.shape[-1]), known.argmax(axis=-1)[..., None])
    return np.take_along_axis(values, np.maximum.accumulate(index, axis=-1), axis=-1)


class SlidingWindow:
    """A triangle with a base of `length` samples, on traces of `nt` samples with peaks near 1.

    For speed it stops only at about eight knots a window, and results are linear between them. Every
    sum is made directly, since differences of a running sum would lose weak samples after strong ones.
    """

    def __init__(self, length: float, nt: int) -> None:
        self._nt = nt
        self._step = max(int(min(length, nt) / _KNOTS), 1)
        self._cells = -(-nt // self._step)
        half = max(min(length, 1e3 * nt) / self._step / 2, 1)
        self._reach = min(math.ceil(half - 0.5), self._cells)
        lags = np.arange(-self._reach, self._reach, dtype=np.float32) + 0.5
        self._weights = 1 - np.abs(lags) / half
        share = (np.arange(self._step, dtype=np.float32) + 0.5) / self._step
        self._line = np.stack([1 - share, share])

    def _cell_sums(self, values: Floats) -> Floats:
        """(..., t) to the (..., cell) sums between knots."""
        whole = self._nt // self._step
        sums = np.empty((*values.shape[:-1], self._cells), np.float32)
        cells = values[..., : whole * self._step].reshape(*values.shape[:-1], whole, self._step)
        sums[..., :whole] = cells @ np.ones(self._step, np.float32)
        sums[..., whole:] = values[..., whole * self._step :].sum(axis=-1, keepdims=True)
        return sums

    def _at_knots(self, sums: Floats) -> Floats:
        """(..., cell) to (..., knot) sums, weighted by the triangle."""
        rows = sums.reshape(-1, self._cells)
        padded = np.zeros((len(rows) + 1, self._cells + 2 * self._reach), np.float32)
        padded[:-1, self._reach : -self._reach] = rows
        smooth = np.correlate(padded.ravel(), self._weights)[: padded[:-1].size]
        return smooth.reshape(*sums.shape[:-1], -1)[..., : self._cells + 1]

    def between(self, knots: Floats) -> Floats:
        """(..., knot) to (..., t)."""
        pairs = np.stack([knots[..., :-1], knots[..., 1:]], axis=-1).reshape(-1, 2)
        return (pairs @ self._line).reshape(*knots.shape[:-1], -1)[..., : self._nt]

    def energy(self, traces: Floats) -> Floats:
        """Of (component, trace, t) traces, at each (trace, knot)."""
        return self._at_knots(self._cell_sums(np.square(traces)).sum(axis=0))

    def levels(self, traces: Floats) -> Floats:
        """Their rms at each (trace, knot). It is held through mutes."""
        counts = self._cell_sums((traces != 0).astype(np.float32)).sum(axis=0)
        power = self.energy(traces) / (self._at_knots(counts) + TINY)
        if not counts.all():
            beside = np.zeros(power.shape, bool)
            beside[:, 1:] = counts > 0
            beside[:, :-1] |= counts > 0
            power = _filled(power, beside)
        return np.maximum(np.sqrt(power), _FLOOR)

    def gain(self, traces: Floats) -> Floats:
        """The (trace, t) gain of their AGC."""
        return self.between(1 / self.levels(traces))
