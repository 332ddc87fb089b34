"""The Radon transform by the t-squared stretch (Yilmaz 1989), in octaves of time.

With s = t^2 a hyperbola is the shift s = tau^2 + p^2 h^2, which `ShiftSum` does quickly. The stretch turns
a frequency f at time t into f / 2t, so one grid in s would have to suit the earliest time. Instead smooth
windows cut the traces into octaves, each with its own frequencies and only the offsets and slownesses that
reach it. What is left next to t = 0 is summed point by point.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Complexes, Doubles, Floats, Indices, fast_length
from indri._core.threads import parallel_map, thread_count
from indri.radon._band import Band, analyse, synthesise, trace_blocks
from indri.radon._direct import linear_rate
from indri.radon._geometry import Geometry
from indri.radon._shifts import ShiftSum, sinc_matrix
from indri.radon._tables import KEPT_BYTES, Keeper
from indri.radon.stretch._octaves import Piece, early_points, octaves, pieces

# Samples in a period of the highest frequency: enough to integrate most octaves without interpolation.
SAMPLES_A_CYCLE = 4.2
# Nanoseconds to build the tables of the smallest piece.
OVERHEAD = 5e5


def _as_slice(indices: range) -> slice:
    return slice(indices.start, indices.stop)


class _EarlyPoints(NamedTuple):
    """Each early (h, p, tau): its place in the flattened panel and the flattened, finely sampled traces."""

    samples: slice
    to_fine: Floats
    traces: int
    target: Indices
    source: Indices
    fraction: Floats

    def stack(self, traces: Floats, panel: Floats) -> None:
        fine = (traces[: self.traces, self.samples] @ self.to_fine.T).ravel()
        before, after = fine[self.source], fine[1:][self.source]
        np.add.at(panel.ravel(), self.target, before + self.fraction * (after - before))

    def spread(self, panel: Floats, traces: Floats) -> None:
        fine, values = np.zeros((self.traces, len(self.to_fine)), np.float32), panel.take(self.target)
        later = values * self.fraction
        np.add.at(fine.ravel(), self.source, values - later)
        np.add.at(fine.ravel()[1:], self.source, later)
        traces[: self.traces, self.samples] += fine @ self.to_fine


class StretchSum:
    """Chirp-z transforms between dense products with small matrices, which a reused plan keeps."""

    def __init__(self, geometry: Geometry, band: Band, tol: float) -> None:
        self.band, self._geometry, self._tol = band, geometry, tol
        self._sharpness = math.log(0.4 / min(tol, 0.03))
        self._length = fast_length(math.ceil(SAMPLES_A_CYCLE * band.top * band.period) + 2)
        self._rate = self._length / band.period
        self._keeper = Keeper()
        windows, self._early_edge = octaves(geometry, band, self._sharpness)
        self._pieces = [
            piece for window in windows for piece in pieces(window, geometry, band, self._sharpness)
        ]
        self._pieces.sort(key=lambda piece: -piece.cost)

    def cost(self, reuse: bool) -> float:
        nbytes = sum(piece.nbytes for piece in self._pieces)
        rebuilt = max(1 - KEPT_BYTES / (nbytes + 1), 0) if reuse else 1
        building = (0.65 * nbytes + OVERHEAD * len(self._pieces)) * rebuilt
        early = (
            (6 if reuse else 25) * early_points(self._geometry, self._early_edge) if self._early_edge else 0
        )
        resampling = 4 * self._length * len(self._geometry.offset)
        return sum(piece.cost for piece in self._pieces) + building + early + resampling

    def stack(self, spectra: Complexes) -> Floats:
        traces = np.empty((len(spectra), self._length), np.float32)

        def resample(rows: slice) -> None:
            traces[rows] = synthesise(spectra[rows], self._length)

        def add(piece: Piece, panel: Floats) -> None:
            samples, analysis, shifts, synthesis = self._tables(piece)
            stacked = shifts.apply((traces[_as_slice(piece.traces), samples] @ analysis).view(np.complex64))
            panel[_as_slice(piece.columns), _as_slice(piece.rows)] += stacked.view(np.float32) @ synthesis.T

        parallel_map(resample, trace_blocks(*traces.shape))
        panel = self._accumulate(add, (len(self._geometry.slowness), len(self._geometry.tau)))
        if self._early:
            self._early.stack(traces, panel)
        return panel

    def spread(self, panel: Floats) -> Complexes:
        def add(piece: Piece, traces: Floats) -> None:
            samples, analysis, shifts, synthesis = self._tables(piece)
            stacked = (panel[_as_slice(piece.columns), _as_slice(piece.rows)] @ synthesis).view(np.complex64)
            spectra = shifts.transposed.apply(stacked.conj()).conj()
            traces[_as_slice(piece.traces), samples] += spectra.view(np.float32) @ analysis.T

        def transform(rows: slice) -> Complexes:
            return analyse(traces[rows], self._length, self.band.count)

        traces = self._accumulate(add, (len(self._geometry.offset), self._length))
        if self._early:
            self._early.spread(panel, traces)
        return np.concatenate(parallel_map(transform, trace_blocks(*traces.shape)))

    def _accumulate(self, add: Callable[[Piece, Floats], None], shape: tuple[int, int]) -> Floats:
        """The sum over pieces. Each thread has a fixed share, so that rounding repeats from run to run."""

        def add_share(share: list[Piece]) -> Floats:
            total = np.zeros(shape, np.float32)
            for piece in share:
                add(piece, total)
            return total

        # Sorted by size, the small pieces, which mostly hold Python's lock, all fall to the last thread.
        costs = np.array([piece.cost + OVERHEAD for piece in self._pieces])
        owners = ((costs.cumsum() - costs / 2) * thread_count() // costs.sum()).astype(int)
        shares = [[self._pieces[i] for i in np.flatnonzero(owners == owner)] for owner in set(owners) or [0]]
        total, *others = parallel_map(add_share, shares)
        for other in others:
            total += other
        return total

    def _tables(self, piece: Piece) -> tuple[slice, Floats, ShiftSum, Floats]:
        offset, slowness, tau = (
            values[_as_slice(part)]
            for values, part in zip(self._geometry, (piece.traces, piece.columns, piece.rows), strict=True)
        )
        first, analysis = self._keeper.get((piece, "analysis"), partial(self._analysis, piece))
        shifts = self._keeper.get(
            piece, lambda: ShiftSum.build(offset**2, slowness**2, piece.nu, self._sharpness)
        )
        synthesis = self._keeper.get(
            (piece, "synthesis"), lambda: piece.nu.phases(-(tau**2)).view(np.float32)
        )
        return slice(first, first + len(analysis)), analysis, shifts, synthesis

    def _analysis(self, piece: Piece) -> tuple[np.intp, Floats]:
        """The first sample read, and the matrix from samples to the window's Fourier coefficients in s.

        The integral over s is taken in t, as a plain sum over times too close for the integrand to alias.
        """
        lower, upper, first, last = piece.window
        rate = self.band.top + lower.blur + 2 * piece.nu.highest * min(last, upper.time + upper.reach / 2)
        rate = max(rate, self._rate)
        index = np.arange(math.ceil((first - self.band.start) * rate), (last - self.band.start) * rate)
        t = self.band.start + index / rate
        weight = (lower.step(t) - upper.step(t)) * t * (4 * piece.nu.step / rate)
        matrix = piece.nu.phases(-(t**2)).view(np.float32)
        matrix *= weight.astype(np.float32)[:, None]
        if rate == self._rate or not len(t):
            return np.intp(math.ceil((first - self.band.start) * rate)), matrix
        samples, interpolation = self._interpolation(t)
        return np.intp(samples.start), interpolation.T @ matrix

    def _interpolation(self, t: Doubles) -> tuple[slice, Floats]:
        """Which samples give the traces at ascending times t, and with what weights."""
        position, reach = (t - self.band.start) * self._rate, math.ceil(self._sharpness * 2 / math.pi) + 2
        first, stop = (
            min(max(int(i), 0), self._length) for i in (position[0] - reach, position[-1] + reach + 1)
        )
        return slice(first, stop), sinc_matrix(position - first, stop - first, reach, self._sharpness + 3)

    @cached_property
    def _early(self) -> _EarlyPoints | None:
        if not (edge := self._early_edge):
            return None
        offset, slowness, tau = self._geometry
        limit = edge.time + edge.reach
        rows, counts = self._geometry.rows_within(limit), self._geometry.slownesses_within(limit)
        trace = np.repeat(np.arange(len(offset)), counts)
        column = np.arange(len(trace)) - (counts.cumsum() - counts)[trace]
        squares = np.add.outer((slowness[column] * offset[trace]) ** 2, tau[rows] ** 2)
        pair, row = np.nonzero(squares < limit**2)
        rate = linear_rate(self.band.top + edge.blur / 2, self._tol / 3)
        position = np.sqrt(squares[pair, row]) * rate
        whole = position.astype(np.intp)
        t = np.arange(int(limit * rate) + 2) / rate
        samples, to_fine = self._interpolation(t)
        return _EarlyPoints(
            samples,
            to_fine * (1 - edge.step(t)).astype(np.float32)[:, None],
            int(np.count_nonzero(counts)),
            column[pair] * len(tau) + rows.start + row,
            trace[pair] * len(t) + whole,
            (position - whole).astype(np.float32),
        )
