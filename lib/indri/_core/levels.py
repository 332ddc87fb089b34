"""Sums in a sliding window, and the rms amplitude over the samples that are not muted."""

import math

import numpy as np

from indri._core.arrays import TINY, Array, Bools, Floats

_KNOTS = 8
# Of a trace's greatest level: below this lies only the round-off of single precision.
_FLOOR = np.float32(3e-7)
_LEAST = np.float32(1e-38)


def trace_scales(traces: Floats) -> Floats:
    """For each of (component, trace, t) traces, as (trace, 1), the power of two just above its peak."""
    exponent = np.frexp(np.abs(traces).max(axis=(0, 2)))[1].clip(-126, 126)
    return np.ldexp(np.float32(1), exponent)[:, None]


def _filled(values: Array, known: Bools) -> Array:
    """Along the last axis, each unknown value replaced by the last known one, or else by the first."""
    index = np.where(known, np.arange(known.shape[-1]), known.argmax(axis=-1)[..., None])
    return np.take_along_axis(values, np.maximum.accumulate(index, axis=-1), axis=-1)


class SlidingWindow:
    """A triangle with a base of `length` samples, on traces of `nt` samples.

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
        self._line, self._ones = np.stack([1 - share, share]), np.ones(self._step, np.float32)
        self._all_counts = self._cell_sums(np.ones((1, 1, nt), np.float32))

    def _cell_sums(self, values: Floats) -> Floats:
        """(component, trace, t) to the (trace, cell) sums between knots."""
        values = values[0] if len(values) == 1 else values.sum(axis=0)
        whole = self._nt // self._step
        sums = np.empty((len(values), self._cells), np.float32)
        cells = values[:, : whole * self._step].reshape(len(values), whole, self._step)
        np.matmul(cells, self._ones, out=sums[:, :whole])
        if whole < self._cells:
            sums[:, whole] = values[:, whole * self._step :] @ self._ones[: self._nt % self._step]
        return sums

    def _at_knots(self, sums: Floats) -> Floats:
        padded = np.zeros((len(sums) + 1, self._cells + 2 * self._reach), np.float32)
        padded[:-1, self._reach : -self._reach] = sums
        smooth = np.correlate(padded.ravel(), self._weights)[: padded[:-1].size]
        return smooth.reshape(len(sums), -1)[:, : self._cells + 1]

    def between(self, knots: Array) -> Floats:
        """(trace, knot) to (trace, t)."""
        pairs = np.empty((len(knots), self._cells, 2), np.float32)
        pairs[..., 0], pairs[..., 1] = knots[:, :-1], knots[:, 1:]
        return (pairs.reshape(-1, 2) @ self._line).reshape(len(knots), -1)[:, : self._nt]

    def energy(self, traces: Floats) -> Floats:
        """Of (component, trace, t) traces with peaks near 1, at each (trace, knot)."""
        return self._at_knots(self._cell_sums(np.square(traces)))

    def _power(self, traces: Floats) -> tuple[Array, Bools]:
        """The mean square at each (trace, knot), held through mutes; and which traces are live."""
        recorded = traces != 0
        if recorded.all():
            counts = len(traces) * self._all_counts
        else:
            counts = self._cell_sums(recorded.astype(np.float32))
        with np.errstate(over="ignore", invalid="ignore"):
            power = self.energy(traces) / (self._at_knots(counts) + TINY)
        if not counts.all():
            beside = np.zeros(power.shape, bool)
            beside[:, 1:] = counts > 0
            beside[:, :-1] |= counts > 0
            power = _filled(power, beside)
        return power, np.asarray(counts.any(axis=1))

    def levels(self, traces: Floats) -> Array:
        """The rms at each (trace, knot), for any amplitude. It is 0 on dead traces."""
        power, live = self._power(traces)
        top, scales = power.max(axis=1), np.ones((len(power), 1), np.float32)
        # Scaling every trace first would cost a usual record a fifth of its time.
        if (extreme := live & ~((top > 1e-20) & (top < 1e30))).any():
            scales[extreme] = trace_scales(traces[:, extreme])
            power[extreme] = self._power(traces[:, extreme] / scales[extreme])[0]
            top = power.max(axis=1)
        return np.sqrt(np.maximum(power, _FLOOR**2 * top[:, None])) * scales

    def gain(self, traces: Floats) -> Floats:
        """The (trace, t) gain of an AGC, which is 0 on dead traces."""
        levels = self.levels(traces)
        return self.between((levels > 0) / np.maximum(levels, _LEAST))
