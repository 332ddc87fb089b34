"""Ground roll from a whole spread: windows, passes, and what may be taken away. Times are in samples."""

from functools import partial

import numpy as np
from scipy import ndimage

from indri._core.arrays import TINY, Array, Bools, Doubles, Floats, squared_modulus
from indri._core.levels import SlidingWindow
from indri._core.mutes import unmuted
from indri._core.patches import axis_windows, overlap_add, sine_windows
from indri._core.threads import parallel_map
from indri.groundroll._cone import Cone
from indri.groundroll._stretch import Stretch

_TRACES, _PASSES = 24, 4
# In dominant periods: the AGC's window, and the step between time windows twice as long.
_BALANCE, _HOP = 12, 1.75
# Of a trace's greatest level: the AGC does not raise the silence between a model's events.
_SILENT = 1e-4
# Of the strongest frequency at its time: a cell with less power is not worth solving.
_NEGLIGIBLE = 1e-5
# Under ground roll, a reflection may have this many times the usual power of its surroundings.
_BRIGHT, _SURROUNDING_WINDOWS = 4, 13
# The slow shares of a window's power between which ground roll comes to cover it.
_COVER = (0.1, 0.4)
# Ramps from untouched to filtered: the slow share of the power, and the slow power over the ambient noise.
_SLOW_SHARE, _OVER_AMBIENT = (0.15, 0.4), (2, 5)
# The ambient noise is the power of this quietest share of a trace.
_QUIET = 0.03


def _ramp(values: Array, ends: tuple[float, float]) -> Floats:
    return ((values - ends[0]) / (ends[1] - ends[0])).clip(0, 1)


def _power(spectra: Array, *widths: float) -> Floats:
    """(component, time, frequency, x) to smooth (time, frequency, x)."""
    return (
        np.asarray(ndimage.gaussian_filter(squared_modulus(spectra).sum(axis=0), widths, truncate=3)) + TINY
    )


def _quantile(values: Array, live: Bools, share: float, axis: int) -> Array:
    """Of the live values along an axis, which is kept with length 1. Infinite where none is live."""
    index = (share * live.sum(axis=axis, keepdims=True)).astype(int)
    return np.take_along_axis(np.sort(np.where(live, values, np.inf), axis=axis), index, axis)


class _Cells:
    """A spread's short-time spectra under an AGC, as (component, time, frequency, x)."""

    def __init__(self, traces: Floats, scales: Floats, times: Doubles, period: float) -> None:
        self._nt, hop = len(times), round(_HOP * period)
        window = SlidingWindow(_BALANCE * period, self._nt)
        levels = window.levels(traces)
        self._gain = window.between(1 / np.maximum(levels, _SILENT * levels.max(axis=1, keepdims=True)))
        spectra = np.fft.rfft(sine_windows(traces * self._gain, hop)).astype(np.complex64)
        self.spectra = np.ascontiguousarray(np.moveaxis(spectra, 1, -1))
        centres = hop * np.arange(self.spectra.shape[1])
        self.times, self.frequencies = (times[0] + centres).clip(hop / 2), np.linspace(0, 0.5, hop + 1)
        self.ends = times[0] + centres + hop
        gain = self._gain[:, centres.clip(max=self._nt - 1)].T[:, None]
        self._to_recorded = np.square(scales[:, 0] / gain.astype(np.float64))
        # Zeros between a model's events are no mute: they show that it has no ambient noise.
        heard = unmuted(traces)
        heard = np.logical_or.accumulate(heard, -1) & np.logical_or.accumulate(heard[:, ::-1], -1)[:, ::-1]
        recorded = sine_windows(heard.astype(np.float32), hop).mean(axis=-1).T[:, None]
        self._live = recorded > 0.9 * recorded.max()

    def traces(self, spectra: Array) -> Floats:
        return overlap_add(np.fft.irfft(np.moveaxis(spectra, -1, 1)), self._nt) / self._gain

    def without_bursts(self, reflections: Array) -> Array:
        """Where ground roll covers them, reflections are held to the level of other traces or other times.

        This catches ground roll whose alias is flat, which no slowness can tell from a reflection.
        """
        power = _power(reflections, 0, 0.7, 0) * self._to_recorded
        usual = np.maximum(
            ndimage.median_filter(power, (_SURROUNDING_WINDOWS, 1, 1), mode="mirror"),
            _quantile(power, self._live, 0.5, axis=2),
        )
        excess = 1 - np.minimum(_BRIGHT * usual / power, 1) ** 0.75
        slow, whole = (
            _power(part, 0, 0, 0).sum(axis=1, keepdims=True)
            for part in (self.spectra - reflections, self.spectra)
        )
        return reflections * (1 - excess * _ramp(slow / whole, _COVER)).astype(np.float32)

    def evident(self, slow: Array) -> Array:
        """`slow` where it is much of the record, and more than ambient noise.

        Filtering elsewhere would only smear statics, and make false flat events of random noise.
        """
        share = _power(slow, 0.5, 1, 1.5) / _power(self.spectra, 0.5, 1, 1.5)
        recorded, found = (_power(part, 0, 1, 1.5) * self._to_recorded for part in (self.spectra, slow))
        quiet = _quantile(recorded, self._live, _QUIET, axis=0)
        # Near the source, ground roll may last the whole trace.
        ambient = np.minimum(quiet, np.median(quiet, axis=2, keepdims=True))
        ambient[np.isinf(ambient)] = 0
        rise = np.exp(ndimage.gaussian_filter(np.log(found / (ambient + 1e-6 * found)), (0, 0, 2)))
        return slow * _ramp(share, _SLOW_SHARE) * _ramp(rise, _OVER_AMBIENT).astype(np.float32)


def ground_roll(
    traces: Floats, scales: Floats, offsets: Doubles, step: float, times: Doubles, period: float, cone: Cone
) -> Floats:
    """In live (component, x, t) traces at sorted, signed offsets, that were divided by (x, 1) `scales`."""
    cells = _Cells(traces, scales, times, period)
    windows = axis_windows(len(offsets), _TRACES, _TRACES // 2)
    parts = [slice(start, start + windows.size) for start in windows.starts]

    def estimate(earlier: Array | None, last: bool, near: slice) -> Array:
        spectra = cells.spectra[..., near]
        power = squared_modulus(spectra).sum(axis=(0, 3))
        wanted = power > _NEGLIGIBLE * power.max(axis=1, keepdims=True)
        wanted[cells.ends * cone.edge < np.abs(offsets[near]).min()] = False
        if not wanted.any():
            return spectra
        stretch = Stretch(offsets[near], step, cells.times, cells.frequencies, cone.vmin)
        return stretch.reflections(spectra, None if earlier is None else earlier[..., near], wanted, last)

    def one_pass(earlier: Array | None, last: bool = False) -> Array:
        merged = np.zeros_like(cells.spectra)
        found = parallel_map(partial(estimate, earlier, last), parts)
        for near, weights, part in zip(parts, windows.weights, found, strict=True):
            merged[..., near] += weights * part
        return merged

    reflections = one_pass(None)
    for number in range(2, _PASSES + 1):
        reflections = one_pass(cells.without_bursts(reflections), last=number == _PASSES)
    return cells.traces(cells.evident(cells.spectra - reflections)) * cone.weights(offsets, times)
