"""The sums behind the scores, over any number of gathers, and the gain that may weight them."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Bools, Doubles, Floats
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri._core.levels import SlidingWindow
from indri._core.threads import blocks

_BLOCK_SAMPLES = 1 << 15
_SILENCE = 1e-6  # Of a trace's peak.
# Without noise the gain stops at 40 dB, or the blanks between events would outweigh them.
_NOISE_FREE_FLOOR = 1e-2
_EMPTY = 1e-9  # Of the gather's peak.


class Tally(NamedTuple):
    """By component, the energies of the reference, of the data and of the error."""

    signal: Doubles
    data: Doubles
    error: Doubles
    motion: Doubles  # The energy of particle motion, and its sum weighted by the angle of error.

    @classmethod
    def empty(cls, components: int) -> "Tally":
        return cls(np.zeros(components), np.zeros(components), np.zeros(components), np.zeros(2))

    def add(self, gather: Floats, reference: Floats, weight: Array | None, *, angles: bool) -> None:
        """Count a (component, ...) gather in, with it and its reference multiplied by `weight`."""
        if weight is not None:
            weight = np.broadcast_to(weight, gather.shape).reshape(len(gather), -1)
        gather, reference = gather.reshape(len(gather), -1), reference.reshape(len(gather), -1)
        for block in blocks(gather.shape[1], _BLOCK_SAMPLES):
            found, true = gather[:, block].astype(np.float64), reference[:, block].astype(np.float64)
            if weight is not None:
                found, true = found * weight[:, block], true * weight[:, block]
            self.data[:] += np.square(found).sum(axis=1)
            self.signal[:] += np.square(true).sum(axis=1)
            self.error[:] += np.square(found - true).sum(axis=1)
            if angles:
                # The first of four components is pressure, which has no direction.
                self.motion[:] += _weighted_angle(found[-3:], true[-3:])

    def _require_signal(self) -> None:
        if not self.signal.any():
            raise IndriError(
                "the reference is all zeros where it is scored; "
                "give the record that the data should equal, and check any mask"
            )

    def nrms(self) -> float:
        self._require_signal()
        return float(
            200 * np.sqrt(self.error.sum()) / (np.sqrt(self.data.sum()) + np.sqrt(self.signal.sum()))
        )

    def rms_ratio(self) -> float:
        self._require_signal()
        return float(np.sqrt(self.data.sum() / self.signal.sum()))

    def snr(self) -> float:
        self._require_signal()
        return float(_decibels(self.signal.sum(), self.error.sum()))

    def component_snr(self) -> Doubles:
        return _decibels(self.signal, self.error)

    def direction_error(self) -> float:
        if not self.motion[0]:
            raise IndriError(
                "the reference has no particle motion; give the record that the data should equal"
            )
        return float(np.degrees(self.motion[1] / self.motion[0]))


def _decibels(signal: Doubles, error: Doubles) -> Doubles:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(error == 0, np.inf, 10 * np.log10(signal / error))


def _weighted_angle(found: Doubles, true: Doubles) -> tuple[float, float]:
    weight = np.square(true).sum(axis=0)
    lengths = np.sqrt(weight * np.square(found).sum(axis=0))
    cosine = np.divide((found * true).sum(axis=0), lengths, out=np.zeros_like(weight), where=lengths > 0)
    return weight.sum(), weight @ np.arccos(cosine.clip(-1, 1))


def _noise_free(traces: Floats, levels: Doubles) -> Bools:
    """Which traces fall silent for a whole window, or fade into exact zeros on both sides of a wavelet."""
    sizes, silence = np.abs(traces).max(axis=0), _SILENCE * levels.max(axis=1, keepdims=True)
    at_edge = np.diff(sizes > 0, axis=1)
    fades = at_edge & (np.maximum(sizes[:, 1:], sizes[:, :-1]) < silence)
    return (levels <= silence).any(axis=1) | (fades.sum(axis=1) >= 2)


def agc_gain(reference: Floats, time: Axis, window: float) -> Doubles:
    """The ([y,] x, t) gain that brings a (component, [y,] x, t) reference to an rms of 1 in every window."""
    check_range("agc", window, above=0)
    if window < 2 * abs(time.d):
        raise IndriError(f"agc={window:g} is under two samples of {time.d:g}; give a longer window")
    nt = reference.shape[-1]
    sliding = SlidingWindow(window / abs(time.d or 1), nt)
    traces = reference.reshape(len(reference), -1, nt)
    levels = sliding.levels(traces).astype(np.float64)
    peaks, top = levels.max(axis=1, keepdims=True), levels.max()
    if not top:
        return np.zeros(reference.shape[1:])
    live = peaks[:, 0] > _EMPTY * top
    if _noise_free(traces, levels)[live].mean() > 0.5:
        levels = np.maximum(levels, _NOISE_FREE_FLOOR * peaks)
    # What a result puts into an empty trace is an error too.
    levels[~live] = np.median(levels[live], axis=0)
    return (sliding.between(top / levels) / top).reshape(reference.shape[1:])
