"""The Radon transform by the t-squared stretch (Yilmaz 1989), in bands of frequency.

With s = t^2 a hyperbola is the shift s = tau^2 + p^2 h^2, which `ShiftSum` does quickly. The stretch turns
a frequency f at time t into f / 2t, so one grid in s would have to suit the earliest time. Instead smooth
filters cut the traces into passbands in s, each with its own period and only the offsets and slownesses that
reach it. What is left next to t = 0 is summed point by point.

No partition of the work follows the number of threads, so neither does the rounding.
"""

import math
from contextlib import AbstractContextManager
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Complexes, Doubles, Floats, fast_length
from indri._core.threads import blocks, parallel_map, thread_count, use_threads
from indri.radon._band import Band, analyse, synthesise, trace_blocks
from indri.radon._direct import linear_rate
from indri.radon._geometry import Geometry
from indri.radon._tables import KEPT_BYTES, Keeper
from indri.radon._windows import sinc_matrix
from indri.radon.shifts import Frequencies, ShiftSum, shift_cost, shift_sum
from indri.radon.stretch._early import EarlyPoints
from indri.radon.stretch._pieces import Piece, early_points, passbands, pieces
from indri.radon.stretch._series import Series

# Traces are sampled finely enough for passbands that last this many cycles of the highest frequency, and at
# least so many times a cycle. Shorter passbands interpolate.
MANY_CYCLES, SAMPLES_A_CYCLE = 30, 3.3
ROWS_A_BLOCK = 200
# With fewer traces and columns than this, NumPy's calls are so short that threads wait for Python's lock.
FEW_ROWS = 600
# Nanoseconds to apply, and to build, the tables of the smallest block of frequencies.
OVERHEAD, BUILDING = 6e4, 1.2e6


class _Side(NamedTuple):
    """A piece's `rows` and `samples` of the traces or of the panel, perhaps interpolated by `to_fine`."""

    rows: slice
    samples: slice
    series: Series
    to_fine: Floats | None = None

    def spectra(self, array: Floats) -> Complexes:
        values = array[self.rows, self.samples]
        return self.series.spectra(values if self.to_fine is None else values @ self.to_fine.T)

    def add(self, spectra: Complexes, array: Floats, block: slice) -> None:
        """To those of its rows that are in `block`."""
        start, stop = max(block.start, self.rows.start), min(block.stop, self.rows.stop)
        if start < stop:
            values = self.series.values(spectra[start - self.rows.start : stop - self.rows.start])
            array[start:stop, self.samples] += values if self.to_fine is None else values @ self.to_fine


class StretchSum:
    """Chirp-z transforms between Fourier series in t^2 and tau^2, from tables that a reused plan keeps."""

    def __init__(self, geometry: Geometry, band: Band, tol: float) -> None:
        self.band, self._geometry, self._tol = band, geometry, tol
        self._sharpness = 1.1 * math.log(0.285 / min(tol, 0.045))
        bands, self._onset = passbands(geometry, band, self._sharpness)
        rates = [each.rate(band.top) for each in bands if (each.last - each.first) * band.top > MANY_CYCLES]
        self._length = fast_length(math.ceil(max([SAMPLES_A_CYCLE * band.top, *rates]) * band.period) + 2)
        self._rate = self._length / band.period
        self._keeper = Keeper()
        self._pieces = [piece for passband in bands for piece in pieces(passband, geometry)]
        self._jobs = [(i, *block) for i, piece in enumerate(self._pieces) for block in piece.nu.blocks()]

    def cost(self, reuse: bool) -> float:
        applying, nbytes, count = 0.0, 0.0, 0
        for piece in self._pieces:
            x, y = self._squares(piece)
            applying += (len(x) + len(y)) * 14 * piece.nu.size
            applying += 1.5 * (len(x) * piece.passband.last * self._rate + len(y) * len(self._tau(piece)))
            for _, nu in piece.nu.blocks():
                time, size = shift_cost(x, y, nu, self._sharpness)
                applying, nbytes, count = applying + time + OVERHEAD, nbytes + size, count + 1
        rebuilt = max(1 - KEPT_BYTES / (nbytes + 1), 0) if reuse else 1
        early = (6 if reuse else 25) * early_points(self._geometry, self._onset) if self._onset else 0
        resampling = 4 * self._length * len(self._geometry.offset)
        return applying + (0.65 * nbytes + BUILDING * count) * rebuilt + early + resampling

    def stack(self, spectra: Complexes) -> Floats:
        traces = np.empty((len(spectra), self._length), np.float32)
        panel = np.zeros((len(self._geometry.slowness), len(self._geometry.tau)), np.float32)

        def resample(rows: slice) -> None:
            traces[rows] = synthesise(spectra[rows], self._length)

        parallel_map(resample, trace_blocks(*traces.shape))
        with self._threads():
            self._add_pieces(traces, panel, False)
        if self._early:
            self._early.stack(traces, panel)
        return panel

    def spread(self, panel: Floats) -> Complexes:
        def transform(rows: slice) -> Complexes:
            return analyse(traces[rows], self._length, self.band.count)

        traces = np.zeros((len(self._geometry.offset), self._length), np.float32)
        with self._threads():
            self._add_pieces(panel, traces, True)
        if self._early:
            self._early.spread(panel, traces)
        return np.concatenate(parallel_map(transform, trace_blocks(*traces.shape)))

    def _threads(self) -> AbstractContextManager[None]:
        return use_threads(
            1 if len(self._geometry.offset) + len(self._geometry.slowness) < FEW_ROWS else thread_count()
        )

    def _add_pieces(self, source: Floats, target: Floats, adjoint: bool) -> None:
        """From the traces to the panel, or the reverse."""
        sides = [pair[::-1] if adjoint else pair for pair in self._sides]
        spectra = parallel_map(lambda pair: pair[0].spectra(source), sides)
        shifted = [
            np.zeros((side.rows.stop - side.rows.start, side.series.length), np.complex64)
            for _, side in sides
        ]

        def shift(job: tuple[int, slice, Frequencies]) -> None:
            number, bins, nu = job
            shifts = self._keeper.get((number, nu), partial(self._shifts, *job))
            (shifts.adjoint if adjoint else shifts.apply)(spectra[number][:, bins], shifted[number][:, bins])

        def add(block: slice) -> None:
            for (_, side), values in zip(sides, shifted, strict=True):
                side.add(values, target, block)

        parallel_map(shift, self._jobs)
        parallel_map(add, blocks(len(target), ROWS_A_BLOCK))

    def _squares(self, piece: Piece) -> tuple[Doubles, Doubles]:
        return self._geometry.offset[piece.traces] ** 2, self._geometry.slowness[piece.columns] ** 2

    def _tau(self, piece: Piece) -> Doubles:
        return self._geometry.tau[piece.rows]

    def _shifts(self, number: int, bins: slice, nu: Frequencies) -> ShiftSum:
        piece, (traces, panel) = self._pieces[number], self._sides[number]
        gain = piece.passband.gain(nu.values) / (traces.series.gain * panel.series.gain)[bins]
        return shift_sum(*self._squares(piece), nu, self._sharpness, gain)

    @cached_property
    def _sides(self) -> list[tuple[_Side, _Side]]:
        """For each piece, that of the traces and that of the panel."""

        def both(piece: Piece) -> tuple[_Side, _Side]:
            series = Series(self._tau(piece) ** 2, np.ones(1), piece.nu, self._sharpness)
            return self._trace_side(piece), _Side(piece.columns, piece.rows, series)

        return parallel_map(both, self._pieces)

    def _trace_side(self, piece: Piece) -> _Side:
        """The integral over s is a plain sum over times t too close for the integrand to alias."""
        passband, start = piece.passband, self.band.start
        rate = max(passband.rate(self.band.top), self._rate)
        samples = slice(*(math.ceil((time - start) * rate) for time in (passband.first, passband.last)))
        t = start + np.arange(samples.start, samples.stop) / rate
        series = Series(t**2, passband.window(t) * t * (4 * piece.nu.step / rate), piece.nu, self._sharpness)
        if rate == self._rate or not len(t):
            return _Side(piece.traces, samples, series)
        samples, to_fine = self._interpolation(t)
        return _Side(piece.traces, samples, series, to_fine)

    def _interpolation(self, t: Doubles) -> tuple[slice, Floats]:
        """Which samples give the traces at ascending times t, and with what weights."""
        position, reach = (t - self.band.start) * self._rate, math.ceil(self._sharpness * 0.8) + 3
        first, stop = (
            min(max(int(i), 0), self._length) for i in (position[0] - reach, position[-1] + reach + 1)
        )
        return slice(first, stop), sinc_matrix(position - first, stop - first, reach, self._sharpness + 3)

    @cached_property
    def _early(self) -> EarlyPoints | None:
        if not self._onset:
            return None
        rate = linear_rate(self.band.top + self._onset.blur / 2, self._tol / 3)
        return EarlyPoints(self._geometry, self._onset, rate, self._interpolation)
