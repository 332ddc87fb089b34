"""The anti-aliased sum along diffraction curves. Times are in samples and distances in traces."""

import math
from functools import partial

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
_TRACES_A_TABLE, _TRACES_AN_FFT = 1024, 64
_TILE = 64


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
        # The cut at the record's end would smile. What fades here is passed on unmigrated.
        ending = ramp(np.arange(nt)[::-1], 0, _END_TAPER)
        gains = []
        for rate, count in zip(self.rates, self.counts, strict=True):
            gain = rate * np.maximum(start + np.arange(count) / rate, 1) ** -1.5
            gains.append(gain.astype(np.float32))

        def fill(some: slice) -> None:
            if not traces[some].any():
                return
            spectra = np.fft.rfft(traces[some] * ending, length)
            for n, first, response, gain in zip(lengths, self.firsts, filters, gains, strict=True):
                fine = np.fft.irfft(spectra * response.astype(np.complex64), n)[:, : len(gain)]
                self.values[some, first : first + len(gain)] = fine * gain

        parallel_map(fill, blocks(nx, _TRACES_AN_FFT))

    def read(self, firsts: tuple[int, ...], count: int, index: Indices) -> list[Floats]:
        """`count` traces from each of `firsts` on, at `index`, which has a row for each or one for all."""
        runs = [self.values[first : first + count] for first in firsts]
        if len(index) == 1:
            return [run.take(index[0], axis=1, mode="wrap") for run in runs]
        index = index + self.values.shape[1] * np.arange(count)[:, None]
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
        sums = parallel_map(partial(self._sums, table, slowness), blocks(len(slowness), _TILE))
        return np.concatenate(sums) * slowness * (self._tau / np.float32(math.sqrt(2 * math.pi)))

    def _sums(self, table: _Table, slowness: Floats, tile: slice) -> Floats:
        """Sums over h > 0 of D(t, x - h) + D(t, x + h) - 2 D(t, x), with D the table.

        The last term and the input sample together stand in for the term of h = 0, which is poorly known
        where a Fresnel zone spans few traces. So flat events come out exactly, however coarse the line.
        """
        slowness, tau = slowness[tile], self._tau
        reach = self._moveout / slowness.min(axis=0)
        # The filters and the dip taper change slowly with the velocity, so a tile shares them.
        typical = slowness.mean(axis=0)
        # Where the velocity does not change along the tile, one trace's times serve all.
        squares = (slowness[:1] if (slowness == slowness[0]).all() else slowness) ** 2
        origins = table.firsts + 0.5 - self._start * table.rates
        copies = np.array([table.rates, origins, table.firsts + table.counts], np.float32)
        first, count = self.aperture + tile.start, len(slowness)

        sums = np.zeros(slowness.shape, np.float32)
        for h in range(1, int(min(reach.max(), self.aperture)) + 1):
            reached = np.flatnonzero(reach >= h)
            some = slice(reached[0], reached[-1] + 1)
            dip = np.arctan2(h * typical[some], tau[some])
            rate, origin, end = copies.take(_copy_for(typical[some] * np.sin(dip)), axis=1, mode="clip")
            times = squares[:, some] * (h * h)
            times += tau[some] ** 2
            np.sqrt(times, out=times)
            times *= rate
            times += origin
            index = np.minimum(times, end, out=times).astype(np.intp)
            terms, centre, right = table.read((first - h, first, first + h), count, index)
            terms += right
            terms -= centre
            terms -= centre
            terms *= ramp(1 - dip / self._angle, 0, _DIP_TAPER)
            sums[:, some] += terms
        return sums
