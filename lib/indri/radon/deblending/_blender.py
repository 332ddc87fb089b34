"""The blending operator: each source at its firing time, summed within the record."""

import math

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import TINY, Array, Bools, Complexes, Doubles, Floats, Indices, as_floats, fast_length
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri.radon._tables import cis

# Samples of padding for the tails of a shift by part of a sample.
MARGIN = 32


def delays_in_samples(delay: ArrayLike | None, time: Axis) -> Doubles:
    if delay is None:
        raise IndriError("the firing times are missing; give delay=, one value a source and trace")
    if (shape := as_floats(delay, "delay").shape)[2:] or not shape[1:] or shape[0] < 2:
        raise IndriError(f"delay has shape {shape}; give (source, trace) values for two or more sources")
    delays = np.asarray(delay, np.float64)
    if (longest := np.abs(delays).max()) > time.n * time.d:
        raise IndriError(
            f"delays reach {longest:g}, but the record lasts {time.n * time.d:g}; "
            "give them from the start of each trace, in the record's unit"
        )
    return delays / time.d


class Blender:
    """b(x, t) = sum over sources s of d_s(x, t - delays[s, x]), for `count` samples; delays in samples."""

    def __init__(self, count: int, delays: Doubles) -> None:
        self.count, self.delays = count, delays
        self._length = fast_length(count + math.ceil(np.abs(delays).max()) + MARGIN)
        self._phases = cis(-delays[..., None] * np.fft.rfftfreq(self._length))

    def _spectra(self, traces: Floats) -> Complexes:
        return np.asarray(np.fft.rfft(traces, self._length, norm="ortho"), np.complex64)

    def _traces(self, spectra: Complexes) -> Floats:
        return np.asarray(np.fft.irfft(spectra, self._length, norm="ortho")[..., : self.count], np.float32)

    def _moved(self, sign: int) -> tuple[Indices, Bools]:
        times = np.arange(self.count) + sign * np.rint(self.delays).astype(np.intp)[..., None]
        return times.clip(0, self.count - 1), (times >= 0) & (times < self.count)

    def recorded(self) -> Bools:
        """(source, x, t) on the sources' clocks: the samples that fall within the record."""
        return self._moved(1)[1]

    def delayed(self, sources: Floats) -> Floats:
        """(..., source, x, t), each source at its firing time."""
        return self._traces(self._spectra(sources) * self._phases)

    def advanced(self, sources: Floats) -> Floats:
        """The adjoint of `delayed`. A source axis of length 1 stands for all."""
        return self._traces(self._spectra(sources) * self._phases.conj())

    def blended(self, sources: Floats) -> Floats:
        return self._traces((self._spectra(sources) * self._phases).sum(-3))

    def on_sources(self, values: Array) -> Array:
        """(x, t) values of the record on each source's clock, to the nearest sample."""
        return np.take_along_axis(values[None], self._moved(1)[0], -1)

    def _on_record(self, power: Floats) -> Floats:
        times, fired = self._moved(-1)
        return np.asarray(np.take_along_axis(power, times, -1) * fired)

    def crosstalk(self, power: Floats) -> Floats:
        """On each source's clock, the sum of the other sources' (source, x, t) `power`."""
        power, (times, recorded) = self._on_record(power), self._moved(1)
        return np.asarray(np.take_along_axis(power.sum(0) - power, times, -1) * recorded)

    def shares(self, power: Floats) -> Floats:
        """Each source's share of the (source, x, t) `power`, moved from their clocks to the record's."""
        power = self._on_record(power + np.float32(1e-12 * power.max() + TINY))
        total = power.sum(0)
        return np.asarray(power / np.where(total > 0, total, 1), np.float32)
