"""Traces made fit for correlation, as spectra, and each one's cross-spectrum with the rest of its gather."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Complexes, Doubles, Floats, fast_length, squared_modulus
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri._core.traces import ramp, smooth

STRETCH = 0.6
# Of the Nyquist frequency.
_HIGHEST = 0.8
_AGC_PERIODS = 10
_EDGE = 8
_MUTE_TAPER = 0.08


class Window(NamedTuple):
    """The times after NMO, the band and the least tau / t that the estimate may use."""

    tmin: float | None = None
    tmax: float | None = None
    flo: float | None = None
    fhi: float | None = None
    str: float = STRETCH


class Spectra(NamedTuple):
    """Of (component, trace, frequency). `share` is how much of the transform's length each trace fills."""

    values: Complexes
    share: Floats


class Conditioner:
    """Gain, NMO, window, Fourier transform and whitening. `period` and `reach` are in samples."""

    def __init__(self, time: Axis, window: Window, period: float, reach: float) -> None:
        self.time, self.stretch, self._agc = time, window.str, round(_AGC_PERIODS * period)
        check_range("str", window.str, least=0, below=1)
        for name in ("tmin", "tmax", "flo", "fhi"):
            check_range(name, getattr(window, name))
        times = time.coordinates
        late_enough = times >= (times[0] if window.tmin is None else window.tmin)
        inside = np.flatnonzero(late_enough & (times <= (times[-1] if window.tmax is None else window.tmax)))
        if len(inside) < 2 * _EDGE:
            raise IndriError(
                f"only {len(inside)} samples are left to correlate, of times {times[0]:g} to {times[-1]:g}; "
                "give longer traces, or widen tmin= and tmax="
            )
        self._span = slice(inside[0], inside[-1] + 1)
        self.times = times[self._span]
        self._taper = ramp(np.minimum(inside - inside[0], inside[-1] - inside) + 1, 0, _EDGE)
        self.length = fast_length(len(inside) + round(2 * reach))
        hertz = np.fft.rfftfreq(self.length, time.d)
        highest = _HIGHEST / (2 * time.d) if window.fhi is None else window.fhi
        band = np.flatnonzero((hertz > (window.flo or 0)) & (hertz <= highest))
        if len(band) < 4:
            raise IndriError(
                f"flo= and fhi= leave {len(band)} frequencies, of 0 to {hertz[-1]:g}; widen the band"
            )
        self._band = slice(band[0], band[-1] + 1)
        # In radians a sample.
        self.omega = (2 * np.pi / self.length * band).astype(np.float32)
        self.smoothing = max(round(self.length / period / 4), 5)

    def balanced(self, traces: Floats) -> Floats:
        """Under AGC, without the mean. Mutes stay, and the silence between synthetic events stays silent."""
        filled = traces != 0
        traces = traces / (np.abs(traces).max(axis=-1, keepdims=True) + TINY)
        support = smooth(filled.astype(np.float32), 1, self._agc) + TINY
        traces -= filled * smooth(traces, 1, self._agc) / support
        return traces / np.sqrt(smooth(traces * traces, 1, self._agc) / support + np.float32(1e-10))

    def _flattened(self, traces: Floats, delays: Doubles, offsets: Doubles, slowness: Floats) -> Floats:
        """Statics and NMO in one linear interpolation: enough for timing, and far quicker than qnmo."""
        nc, nx, nt = traces.shape
        tau = (self.times / self.time.d).astype(np.float32)
        arrival = slowness[:, self._span] * (offsets / self.time.d).astype(np.float32)[:, None]
        arrival = np.sqrt(arrival * arrival + tau * tau)
        weight = ramp(tau / (arrival + TINY), self.stretch, self.stretch + _MUTE_TAPER * (1 - self.stretch))
        arrival += (1 - self.time.o / self.time.d - delays).astype(np.float32)[:, None]
        before = np.floor(arrival.clip(0, nt + 1, out=arrival))
        index = before.astype(np.intp) + (nt + 3) * np.arange(nx)[:, None]
        flat = np.pad(traces, ((0, 0), (0, 0), (1, 2))).reshape(nc, -1)
        first = flat.take(index, axis=1)
        first += (flat.take(index + 1, axis=1) - first) * (arrival - before)
        first *= weight * self._taper
        return first

    def spectra(self, balanced: Floats, delays: Doubles, offsets: Doubles, slowness: Floats) -> Spectra:
        """Of (component, trace, time) samples after these delays and NMO. `slowness` is (trace, time)."""
        traces = self._flattened(balanced, delays, offsets, slowness)
        share = (np.count_nonzero(traces, axis=-1).max(axis=0) / self.length).astype(np.float32)
        values = np.fft.rfft(traces, self.length)[..., self._band]
        power = smooth(squared_modulus(values), 1, self.smoothing)
        # Whitening evens out ground roll, hum and the stations' responses, but not an empty band.
        power += np.float32(1e-3) * power.mean(axis=-1, keepdims=True) + TINY
        return Spectra((values * np.sqrt(share[:, None] / power)).astype(np.complex64), share)

    def traces(self, values: Complexes) -> Floats:
        """Spectra back in time, at `times`."""
        whole = np.zeros((*values.shape[:-1], self.length // 2 + 1), np.complex64)
        whole[..., self._band] = values
        return np.fft.irfft(whole, self.length)[..., : len(self.times)].astype(np.float32, copy=False)
