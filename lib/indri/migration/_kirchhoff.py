"""The anti-aliased sum along diffraction curves. Times are in samples and distances in traces."""

import math
from itertools import product

import numpy as np

from indri._core.arrays import Array, Floats, Indices, fast_length
from indri._core.threads import blocks, parallel_map
from indri._core.traces import ramp

# Each low-passed copy of the section serves slopes this much steeper than the one before.
_SLOPE_STEP = math.sqrt(2)
# A copy's filter falls from 1 to 0 between these wavenumbers along the curve, in cycles a trace.
_PASS, _STOP = 0.45, 0.75
# Fine samples to a sample in the first copy. The nearest is read, and smoother copies need fewer.
_RATE = 8
_END_TAPER = 12
_DIP_TAPER = 0.2
_TRACES_A_TABLE, _TRACES_AN_FFT = 1024, 16
_TRACES_A_TILE, _TIMES_A_TILE = 64, 512


class _Table:
    """The half derivative of (x, t) traces over t^1.5, finely sampled, once for each anti-alias filter.

    `values` has a row for each trace, along which the copies follow one another (Gray, 1992).
    """

    def __init__(self, traces: Floats, start: float, copies: int) -> None:
        nx, nt = traces.shape
        slopes = _SLOPE_STEP ** np.arange(copies)
        length = fast_length(nt + nt // 8 + 32 + int(8 * slopes[-1]))
        lengths = [fast_length(math.ceil(length * max(_RATE / slope**0.5, 1))) for slope in slopes]
        self.rates = np.array(lengths) / length
        # Each copy ends in a zero, for all that lies beyond the record.
        self.counts = ((nt - 1) * self.rates).astype(np.intp) + 1
        self.firsts = np.cumsum(self.counts + 1) - self.counts - 1
        self.values = np.zeros((nx, self.firsts[-1] + self.counts[-1] + 1), np.float32)

        frequency = np.fft.rfftfreq(length)
        half_derivative = np.sqrt(-2j * np.pi * frequency)
        filters = [half_derivative * (1 - ramp(frequency * slope, _PASS, _STOP)) for slope in slopes]
        filters = [response.astype(np.complex64) for response in filters]
        # The cut at the record's end would smile. What fades here is passed on unmigrated.
        ending = ramp(np.arange(nt, dtype=np.float32)[::-1], 0, _END_TAPER)
        gains = []
        for rate, count in zip(self.rates, self.counts, strict=True):
            gain = rate * np.maximum(start + np.arange(count) / rate, 1) ** -1.5
            gains.append(gain.astype(np.float32))

        def fill(some: slice) -> None:
            if not traces[some].any():
                return
            spectra = np.fft.rfft(traces[some] * ending, length)
            for n, first, response, gain in zip(lengths, self.firsts, filters, gains, strict=True):
                # NumPy transforms several traces at once only if it need not pad them itself.
                padded = np.zeros((len(spectra), n // 2 + 1), np.complex64)
                padded[:, : len(response)] = spectra * response
                fine = np.fft.irfft(padded, n)[:, : len(gain)]
                np.multiply(fine, gain, out=self.values[some, first : first + len(gain)])

        parallel_map(fill, blocks(nx, _TRACES_AN_FFT))

    def starts(self, count: int) -> Array:
        """Where each of so many traces starts, from the first, as a column."""
        return np.arange(count, dtype=np.int32)[:, None] * self.values.shape[1]

    def read(self, firsts: tuple[int, ...], count: int, index: Indices) -> list[Floats]:
        """`count` traces from each of `firsts` on, at `index`: one row for all, or rows plus `starts`."""
        runs = [self.values[first : first + count] for first in firsts]
        if len(index) == 1:
            return [run.take(index[0], axis=1, mode="wrap") for run in runs]
        return [run.take(index, mode="wrap") for run in runs]


def _copy_for(slope: Array) -> Indices:
    return np.rint(np.log(np.maximum(slope, 1)) / math.log(_SLOPE_STEP)).astype(np.intp)


class Diffractions:
    """The curves t = sqrt(tau^2 + (p h)^2) of a section, for `slowness` p = 2 dx / (v dt), shaped (x, tau).

    `start` is the time of the first sample, and `angle` the steepest dip in degrees.
    """

    def __init__(self, slowness: Floats, start: float, angle: float, widest: int) -> None:
        self._slowness, self._start, self._angle = slowness, start, math.radians(angle)
        tau = np.maximum(start + np.arange(slowness.shape[1]), 0)
        # Of p h: beyond it a curve is too steep, or has left the record.
        self._moveout = np.minimum(np.sqrt(tau[-1] ** 2 - tau**2), tau * math.tan(self._angle))
        self._tau = tau.astype(np.float32)
        self.aperture = int(min((self._moveout / slowness.min(axis=0)).max(), widest))

    def migrate(self, padded: Floats) -> Floats:
        """The (x, tau) image of traces that have `aperture` more on both sides."""
        nx, side = len(self._slowness), self.aperture
        image = padded[side : side + nx].copy()
        for part in blocks(nx, max(_TRACES_A_TABLE, side)):
            image[part] += self._change(padded[part.start : part.stop + 2 * side], self._slowness[part])
        return image

    def _change(self, padded: Floats, slowness: Floats) -> Floats:
        """What migration adds to a part of the line. Its table is large, and is freed before the next."""
        table = _Table(padded, self._start, int(_copy_for(slowness.max(axis=0)).max()) + 1)
        sums = np.empty(slowness.shape, np.float32)

        def fill(tile: tuple[slice, slice]) -> None:
            with np.errstate():
                # NumPy copies the rows that it broadcasts if its buffer could hold several.
                np.setbufsize(_TIMES_A_TILE // 2)
                sums[tile] = self._sums(table, slowness[tile], *tile)

        parallel_map(fill, product(blocks(len(sums), _TRACES_A_TILE), blocks(len(self._tau), _TIMES_A_TILE)))
        return sums * slowness * (self._tau / np.float32(math.sqrt(2 * math.pi)))

    def _sums(self, table: _Table, slowness: Floats, traces: slice, times: slice) -> Floats:
        """Sums over h > 0 of D(t, x - h) + D(t, x + h) - 2 D(t, x), with D the table.

        The last term and the input sample together stand in for the term of h = 0, which is poorly known
        where a Fresnel zone spans few traces. So flat events come out exactly, however coarse the line.
        """
        tau, reach = self._tau[times], self._moveout[times] / slowness.min(axis=0)
        distances = np.arange(1, int(min(reach.max(), self.aperture)) + 1, dtype=np.float32)[:, None]
        # The filters and the dip taper change slowly with the velocity, so a tile shares them.
        typical = slowness.mean(axis=0)
        dips = np.arctan2(distances * typical, tau)
        tapers = ramp(1 - dips / self._angle, 0, _DIP_TAPER)
        origins = table.firsts + 0.5 - self._start * table.rates
        copies = np.array([table.rates, origins, table.firsts + table.counts], np.float32)
        rates, origins, ends = copies.take(_copy_for(typical * np.sin(dips)), axis=1, mode="clip")
        # Where the velocity does not change along the tile, one trace's times serve all.
        squares = (slowness[:1] if (slowness == slowness[0]).all() else slowness) ** 2
        latest = np.sqrt(distances**2 * squares.max(axis=0) + tau**2) * rates + origins
        leaves, is_tapered = (latest + 1 - ends).max(axis=1) >= 0, tapers.min(axis=1) < 1
        # NumPy is twice as quick on whole arrays of one shape as on slices, or where it must broadcast.
        tau2, starts = np.tile(tau**2, (len(squares), 1)), table.starts(len(squares)).repeat(len(tau), axis=1)
        first, count = self.aperture + traces.start, len(slowness)

        sums = np.zeros(slowness.shape, np.float32)
        for n, h in enumerate(range(1, len(distances) + 1)):
            place = squares * np.float32(h * h)
            place += tau2
            np.sqrt(place, out=place)
            place *= rates[n]
            place += origins[n]
            if leaves[n]:
                np.minimum(place, ends[n], out=place)
            index = place.astype(np.int32)
            index += starts
            terms, centre, right = table.read((first - h, first, first + h), count, index.astype(np.intp))
            terms += right
            terms -= centre
            terms -= centre
            if is_tapered[n]:
                terms *= tapers[n]
            sums += terms
        return sums
