"""What the stretch leaves over next to t = 0, summed point by point."""

from collections.abc import Callable

import numpy as np

from indri._core.arrays import Doubles, Floats
from indri.radon._geometry import Geometry
from indri.radon.stretch._pieces import Edge

# Which samples give the traces at some times, and with what weights.
Interpolator = Callable[[Doubles], tuple[slice, Floats]]


class EarlyPoints:
    """Each (h, p, tau) before `edge`: its place in the flattened panel, and in traces sampled at `rate`."""

    def __init__(self, geometry: Geometry, edge: Edge, rate: float, interpolator: Interpolator) -> None:
        offset, slowness, tau = geometry
        rows, counts = geometry.rows_within(edge.end), geometry.slownesses_within(edge.end)
        trace = np.repeat(np.arange(len(offset)), counts)
        column = np.arange(len(trace)) - (counts.cumsum() - counts)[trace]
        squares = np.add.outer((slowness[column] * offset[trace]) ** 2, tau[rows] ** 2)
        pair, row = np.nonzero(squares < edge.end**2)
        position = np.sqrt(squares[pair, row]) * rate
        whole, t = position.astype(np.intp), np.arange(int(edge.end * rate) + 2) / rate
        self._samples, to_fine = interpolator(t)
        self._to_fine = to_fine * (1 - edge.step(t)).astype(np.float32)[:, None]
        self._traces = int(np.count_nonzero(counts))
        self._target, self._source = column[pair] * len(tau) + rows.start + row, trace[pair] * len(t) + whole
        self._fraction = (position - whole).astype(np.float32)

    def stack(self, traces: Floats, panel: Floats) -> None:
        fine = (traces[: self._traces, self._samples] @ self._to_fine.T).ravel()
        before, after = fine[self._source], fine[1:][self._source]
        np.add.at(panel.ravel(), self._target, before + self._fraction * (after - before))

    def spread(self, panel: Floats, traces: Floats) -> None:
        fine, values = np.zeros((self._traces, len(self._to_fine)), np.float32), panel.take(self._target)
        later = values * self._fraction
        np.add.at(fine.ravel(), self._source, values - later)
        np.add.at(fine.ravel()[1:], self._source, later)
        traces[: self._traces, self._samples] += fine @ self._to_fine
