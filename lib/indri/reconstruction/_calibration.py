"""How far to trust the Wiener estimate, beside linear interpolation and an empty gap: by held-out traces."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Complexes, Floats, Indices, squared_modulus
from indri._core.patches import overlap_add, sine_windows
from indri._core.traces import gaussian_blur
from indri.reconstruction._ceiling import under_ceiling
from indri.reconstruction._held_out import CLASSES, class_likeness, classes_of
from indri.reconstruction._neighbours import Neighbours

# Half a time window in periods; and the reach of the averages, in windows and in dominant frequencies.
_HOP, _TIME_REACH, _BAND_REACH = 3, 1.1, 0.4
# A weight of linear interpolation under this is chance.
_LEAST_LINEAR = 0.1
_SWEEPS, _RIDGE = 12, 0.005


class Candidates(NamedTuple):
    """Two estimates of some traces, as (trace, window, frequency) spectra, and each trace's class."""

    wiener: Complexes
    linear: Complexes
    classes: Indices


def _dot(first: Complexes, second: Complexes) -> Floats:
    return first.real * second.real + first.imag * second.imag


class Calibration:
    """The blend (1 - a - b) wiener + b linear, by time, frequency and remoteness from the live traces.

    `recorded` is one component's (trace, t) array, which the numbers in a `Neighbours` refer to.
    """

    def __init__(self, recorded: Floats, period: float) -> None:
        self._recorded, self._period, self._hop = recorded, period, max(round(_HOP * period), 4)
        self._sums: dict[int, Floats] = {}
        self._counts: Counter[int] = Counter()
        self._weights: dict[int, Floats] = {}

    def _spectra(self, traces: Floats) -> Complexes:
        return np.asarray(np.fft.rfft(sine_windows(traces, self._hop), norm="ortho"), np.complex64)

    def _candidates(self, rebuilt: Floats, neighbours: Neighbours) -> Candidates:
        estimates = rebuilt, neighbours.linear(self._recorded)
        wiener, linear = (under_ceiling(one, self._recorded, neighbours, self._period) for one in estimates)
        return Candidates(self._spectra(wiener), self._spectra(linear), classes_of(neighbours))

    def learn(self, truth: Floats, rebuilt: Floats, neighbours: Neighbours) -> None:
        """From (cell, t) traces that were held out, and their Wiener estimate."""
        data, (wiener, linear, classes) = self._spectra(truth), self._candidates(rebuilt, neighbours)
        error, change = data - wiener, linear - wiener
        pairs = [(wiener, wiener), (change, change), (wiener, change), (error, wiener), (error, change)]
        products = np.stack([_dot(*pair) for pair in [*pairs, (error, error), (data, data)]], axis=1)
        # Each trace has one vote, and within it a strong event counts by its amplitude.
        levels = sum(squared_modulus(one).sum(axis=-1) for one in (data, wiener, linear))
        roots = np.sqrt(levels)
        products /= (roots * roots.max(axis=1, keepdims=True) + TINY)[:, None, :, None]
        for number in np.unique(classes).tolist():
            self._sums[number] = self._sums.get(number, 0) + products[classes == number].sum(axis=0)
        self._counts.update(classes.tolist())

    def _blend(self, number: int) -> Floats:
        """The weights of the two candidates in one class, by (window, frequency)."""
        known = np.array(list(self._sums))
        likeness = class_likeness(known, number)
        sums = np.tensordot(likeness.astype(np.float32), np.array(list(self._sums.values())), 1)
        bins = _BAND_REACH * 2 * self._hop / self._period
        sums = gaussian_blur(sums.shape[1], _TIME_REACH) @ sums @ gaussian_blur(sums.shape[2], bins).T
        ww, cc, wc, ew, ec, ee, dd = sums
        linear = shrink = np.zeros_like(ww)
        for _ in range(_SWEEPS):
            linear = ((ec + shrink * wc) / (cc + _RIDGE * ee + TINY)).clip(0, 1)
            shrink = ((linear * wc - ew) / (ww + _RIDGE * ee + TINY)).clip(0, 1)
        # Held-out traces are mostly more remote than missing ones, so these need less shrinking.
        held = np.average(known, weights=likeness * [self._counts[one] for one in known])
        ratio = np.float32(np.exp((number - held) / CLASSES))
        shrink = shrink * ratio if ratio < 1 else 1 - (1 - shrink) ** ratio
        shrink *= np.minimum(ee / (dd + TINY), 1)
        # Regularly spaced live traces cannot show the Wiener estimate's errors of aliasing. So linear
        # interpolation gains weight nearer in where it has skill, and loses it where it has none.
        skill = (1 - (ee - 2 * ec + cc) / (dd + TINY)).clip(-1, 1)
        linear = (linear - _LEAST_LINEAR) / (1 - _LEAST_LINEAR) / min(ratio, 1) ** skill
        linear = linear.clip(0, 1 - shrink)
        return np.stack([1 - shrink - linear, linear])

    def blended(self, rebuilt: Floats, neighbours: Neighbours) -> Floats:
        """The final (cell, t) traces, from their Wiener estimate."""
        if not self._sums:
            return under_ceiling(rebuilt, self._recorded, neighbours, self._period)
        wiener, linear, classes = self._candidates(rebuilt, neighbours)
        for number in np.unique(classes).tolist():
            if number not in self._weights:
                self._weights[number] = self._blend(number)
            first, second = self._weights[number]
            members = classes == number
            wiener[members] = first * wiener[members] + second * linear[members]
        return overlap_add(np.fft.irfft(wiener, norm="ortho"), rebuilt.shape[-1])
