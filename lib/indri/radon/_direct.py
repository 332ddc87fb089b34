"""The direct sum: every sample of every hyperbola, interpolated from finely resampled traces."""

import math
from collections.abc import Iterator

import numpy as np

from indri._core.arrays import Complexes, Floats, Indices, fast_length
from indri._core.threads import blocks, parallel_map
from indri.radon._band import Band, analyse, synthesise, trace_blocks
from indri.radon._geometry import Geometry
from indri.radon._tables import precision

POINTS_A_BLOCK = 1 << 16
# Traces are stacked to this many partial panels, as far as those fit so many samples. The number does not
# follow the threads, so neither does the rounding.
SHARES, PARTIAL_SAMPLES = 8, 1 << 23


def linear_rate(frequency: float, tol: float) -> float:
    """The sampling rate at which linear interpolation, with its mean loss made good, errs by `tol`."""
    return frequency * max(2 * math.pi / math.sqrt(tol * math.sqrt(720)), 3)


class DirectSum:
    """O(nh np ntau) operations, and no tables."""

    def __init__(self, geometry: Geometry, band: Band, tol: float) -> None:
        self.geometry, self.band = geometry, band
        # Half the usual error, because at small moveout all traces err alike.
        self._length = fast_length(math.ceil(band.period * linear_rate(band.fmax, tol / 2)) + 2)
        self._rate = self._length / band.period
        self._samples = min(int((band.end - band.start) * self._rate) + 1, self._length)
        self._real = precision(band.top * band.end, tol)
        self._rows = geometry.rows_within(max(band.end, 0))
        self._reach = geometry.slownesses_within(max(band.end, band.time.d))

    def cost(self, reuse: bool) -> float:
        points = float(self._reach.sum()) * (self._rows.stop - self._rows.start)
        return 3.9 * points + len(self._reach) * (10 * self._length + 3e4)

    def stack(self, spectra: Complexes) -> Floats:
        spectra = spectra * self._droop()

        def sum_traces(groups: list[slice]) -> Floats:
            panel = np.zeros((len(self.geometry.slowness), len(self.geometry.tau)), np.float32)
            for group in groups:
                values = np.zeros((group.stop - group.start, self._samples + 3), np.float32)
                values[:, 1:-2] = synthesise(spectra[group], self._length)[:, : self._samples]
                for trace, value, slope in zip(
                    range(group.start, group.stop), values[:, :-1], np.diff(values), strict=True
                ):
                    for columns, index, fraction in self._paths(trace):
                        fraction *= slope.take(index, mode="wrap")
                        fraction += value.take(index, mode="wrap")
                        panel[columns, self._rows] += fraction
            return panel

        groups = self._groups()
        shares = max(
            min(
                SHARES, len(groups), PARTIAL_SAMPLES // (len(self.geometry.slowness) * len(self.geometry.tau))
            ),
            1,
        )
        first, *others = parallel_map(sum_traces, [groups[i::shares] for i in range(shares)])
        return sum(others, first)

    def spread(self, panel: Floats) -> Complexes:
        size = self._samples + 2
        weights = panel[:, self._rows].astype(np.float64)

        def spread_traces(group: slice) -> Complexes:
            values = np.zeros((group.stop - group.start, size))
            for trace, value in enumerate(values, group.start):
                for columns, index, fraction in self._paths(trace):
                    later = np.bincount(index.ravel(), (weights[columns] * fraction).ravel(), size)
                    value += np.bincount(index.ravel(), weights[columns].ravel(), size) - later
                    value[1:] += later[:-1]
            return analyse(values[:, 1:-1].astype(np.float32), self._length, self.band.count)

        return np.concatenate(parallel_map(spread_traces, self._groups())) * self._droop()

    def _groups(self) -> list[slice]:
        traces = len(self._reach)
        return max(trace_blocks(traces, self._length), blocks(traces, -(-traces // SHARES)), key=len)

    def _droop(self) -> Floats:
        """The inverse of linear interpolation's mean gain."""
        return (np.sinc(self.band.frequencies / self._rate) ** -2).astype(np.float32)

    def _paths(self, trace: int) -> Iterator[tuple[slice, Indices, Floats]]:
        """For blocks of slownesses, where each hyperbola cuts a fine trace with a zero at either end."""
        offset, slowness, tau = self.geometry
        vertical = ((tau[self._rows] * self._rate) ** 2).astype(self._real)
        lateral = ((slowness[: self._reach[trace]] * (offset[trace] * self._rate)) ** 2).astype(self._real)
        for columns in blocks(len(lateral), POINTS_A_BLOCK // max(len(vertical), 1)):
            position = lateral[columns, None] + vertical
            np.sqrt(position, out=position)
            position += 1 - self.band.start * self._rate
            position.clip(0, self._samples + 1, out=position)
            whole = np.floor(position)
            position -= whole
            yield columns, whole.astype(np.intp), position.astype(np.float32, copy=False)
