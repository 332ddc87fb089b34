"""The anti-aliased sum along diffraction curves. Times are in samples and distances in traces."""

import math
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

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
_EVEN_TILE, _UNEVEN_TILE = 512, 96


class _Table:
    """The half derivative of (x, t) traces over t^1.5, finely sampled, once for each anti-alias filter.

    The copies follow one another in the rows of `values`, which has a column for each trace (Gray, 1992).
    """

    def __init__(self, traces: Floats, start: float, copies: int) -> None:
        nx, nt = traces.shape
        slopes = _SLOPE_STEP ** np.arange(copies)
        length = fast_length(nt + nt // 8 + 32 + int(8 * slopes[-1]))
        lengths = [fast_length(math.ceil(length * max(_RATE / slope**0.5, 1))) for slope in slopes]
        self.rates = np.array(lengths) / length
        # Each copy ends in a row of zeros, for all that lies beyond the record.
        self.counts = ((nt - 1) * self.rates).astype(np.intp) + 1
        self.firsts = np.cumsum(self.counts + 1) - self.counts - 1
        self.values = np.zeros((self.firsts[-1] + self.counts[-1] + 1, nx), np.float32)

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
                self.values[first : first + len(gain), some] = (fine * gain).T

        parallel_map(fill, blocks(nx, _TRACES_AN_FFT))


def _copy_for(slope: Array) -> Indices:
    return np.rint(np.log(np.maximum(slope, 1)) / math.log(_SLOPE_STEP)).astype(np.intp)


class Diffractions:
    """The curves t = sqrt(tau^2 + (p h)^2) of a section, for `slowness` p = 2 dx / (v dt), shaped (x, tau).

    `start` is the time of the first sample, and `angle` the steepest dip in degrees.
    """

    def __init__(self, slowness: Floats, start: float, angle: float, widest: int) -> None:
        self._slowness, self._start, self._angle = slowness, start, math.radians(angle)
        self._tau = tau = np.maximum(start + np.arange(slowness.shape[1]), 0)
        moveout = np.minimum(np.sqrt(tau[-1] ** 2 - tau**2), tau * math.tan(self._angle))
        self._reach = np.minimum(moveout / slowness.min(axis=0), widest).astype(np.intp)
        self.aperture = int(self._reach.max())

    def migrate(self, padded: Floats) -> Floats:
        """The (x, tau) image of traces that have `aperture` more on both sides."""
        nx, side = len(self._slowness), self.aperture
        image = padded[side : side + nx].copy()
        copies = int(_copy_for(self._slowness.max(axis=0)).max()) + 1
        for part in blocks(nx, max(_TRACES_A_TABLE, 2 * side)):
            table = _Table(padded[part.start : part.stop + 2 * side], self._start, copies)
            slowness = self._slowness[part]
            is_even = bool((slowness == slowness[0]).all())
            tiles = blocks(len(slowness), _EVEN_TILE if is_even else _UNEVEN_TILE)
            sums = parallel_map(partial(self._sums, table, slowness, is_even), tiles)
            image[part] += np.concatenate(sums) * slowness * (self._tau / math.sqrt(2 * math.pi))
        return image

    def _sums(self, table: _Table, slowness: Floats, is_even: bool, tile: slice) -> Floats:
        """Sums over h > 0 of D(t, x - h) + D(t, x + h) - 2 D(t, x), with D the table.

        The last term and the input sample together stand in for the term of h = 0, which is poorly known
        where a Fresnel zone spans few traces. So flat events come out exactly, however coarse the line.
        """
        slowness = slowness[tile]
        width, stride = len(slowness), table.values.shape[1]
        h = np.arange(1, self.aperture + 1)
        # The filters and the dip taper change slowly with the velocity, so a tile shares them.
        typical = slowness.mean(axis=0, dtype=np.float64)[:, None]
        dip = np.arctan2(typical * h, self._tau[:, None])
        copy = np.minimum(_copy_for(typical * np.sin(dip)), len(table.rates) - 1)
        weights = ramp(1 - dip / self._angle, 0, _DIP_TAPER)
        rates, counts = table.rates.astype(np.float32)[copy], table.counts.astype(np.float32)[copy]
        origins = table.firsts[copy] * stride + self.aperture + tile.start
        if is_even:
            # Neighbours read the same times, which lie side by side: one look-up serves the tile.
            read, columns = sliding_window_view(table.values.ravel(), width).__getitem__, np.zeros(1, np.intp)
        else:
            read, columns = partial(table.values.take, mode="clip"), np.arange(width)
        squares = np.ascontiguousarray(slowness[: len(columns)].T ** 2)
        h2, taus = (h * h).astype(np.float32)[:, None], (self._tau**2).astype(np.float32)

        sums = np.zeros((len(self._tau), width), np.float32)
        for i in np.flatnonzero(self._reach):
            n = self._reach[i]
            rows = h2[:n] * squares[i]
            rows += taus[i]
            np.sqrt(rows, out=rows)
            rows *= rates[i, :n, None]
            rows += 0.5 - self._start * rates[i, :n, None]
            index = np.minimum(rows, counts[i, :n, None], out=rows).astype(np.int32) * np.int32(stride)
            index = (index + origins[i, :n, None]) + columns
            left, centre, right = (
                weights[i, :n] @ read(at).reshape(n, -1)
                for at in (index - h[:n, None], index, index + h[:n, None])
            )
            sums[i] = left + right - 2 * centre
        return sums.T
