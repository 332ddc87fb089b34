"""The coherent events of a gather, from a coarse search over every moveout that the record could hold.

A plain stack smears each event across the scan. So every sample of the gather votes for the strongest curve
through it, and the events are the curves that most of their own samples vote for.
"""

import math
from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Complexes, Doubles, Floats, Indices, fast_length, squared_modulus
from indri._core.axis import Axis
from indri._core.period import period_of
from indri._core.threads import blocks
from indri._core.traces import window_sums
from indri.radon._curves import HYPERBOLA, Curve

LEAST_TRACES, MOST_TRACES = 4, 64
POINTS_A_BLOCK, MOST_POINTS = 1 << 18, 2e7
# In periods: the step between curves, in time and in moveout, and the reach of the AGC.
STEP, AGC = 0.6, 5
# Samples to a step.
FINE = 6
# The steepest curves tried leave the record within this share of the spread.
SHORTEST = 0.25
# Events that a gather of noise gives, on average.
FALSE_ALARMS = 0.1
# The share of the energy along a curve that must vote for it.
MAJORITY = 0.4


class Events(NamedTuple):
    """For each event, the range of p that follows it, and its share of the coherent energy after AGC.

    `rate` is dt/dp on its farthest trace, and `period` the gather's dominant one. Along it, log t has the
    mean `lateness` and the variance `span`, and log amplitude the mean `size`. `trend` is their covariance.
    """

    least: Doubles
    most: Doubles
    weight: Doubles
    rate: Doubles
    period: Doubles
    lateness: Doubles
    span: Doubles
    size: Doubles
    trend: Doubles


def _level(traces: Floats, period: float) -> Floats:
    """The (x, t) divisor of an AGC."""
    reach = round(AGC * period / 2)
    power = window_sums(window_sums(np.square(traces), reach, -1), reach, -1).sum(0)
    return np.sqrt(power + 1e-8 * power.max(-1, keepdims=True) + TINY)


def _analytic(traces: Floats, period: float) -> tuple[Complexes, float]:
    """Analytic traces around this period, at about FINE samples a step, and their sampling."""
    count = traces.shape[-1]
    length = fast_length(count + round(4 * period))
    ratio = np.fft.rfftfreq(length) * period
    spectra = np.fft.rfft(traces, length, norm="ortho") * (ratio * np.exp(-(ratio**2) / 2)).astype(np.float32)
    fine = fast_length(math.ceil(length * FINE / (STEP * period)))
    analytic = np.fft.ifft(spectra, fine, norm="ortho")[..., : math.ceil(count * fine / length)]
    return analytic.astype(np.complex64, copy=False), length / fine


def _trial_lags(reach: float, step: float, signed: bool) -> Doubles:
    """Lags on the farthest trace: in even steps while that is in the record, then in growing ones."""
    count = math.ceil(reach / step)
    growing = count * np.exp(np.arange(math.ceil(-count * math.log(SHORTEST))) / count)
    lags = step * np.concatenate([np.arange(count), growing])
    return np.concatenate([-lags[:0:-1], lags]) if signed else lags


class _Candidates(NamedTuple):
    """Curves that stack better than noise could. `first` is their time on the nearest trace."""

    curve: Curve
    value: Doubles
    first: Doubles
    strength: Floats
    paths: Indices


class _Search:
    def __init__(self, traces: Floats, time: Axis, offsets: Doubles) -> None:
        self._offsets, self._start, self._end = offsets, time.o, time.o + time.n * time.d
        self._level = _level(traces, period_of(traces))
        traces, self._time = traces / self._level, time
        # On a very long record, the low frequencies must do.
        longest = max(self._end / time.d, time.n)
        period = max(period_of(traces), math.sqrt(2.4 * len(offsets) * time.n * longest / MOST_POINTS) / STEP)
        analytic, sampling = _analytic(traces, period)
        self._period, self._dt = period * time.d, sampling * time.d
        # Curves that leave the record read a zero at either end of the traces.
        self._samples = np.pad(analytic, ((0, 0), (0, 0), (1, 1))).reshape(len(analytic), -1)
        self._power = squared_modulus(self._samples).sum(0)

    def _paths(self, curve: Curve, first: Doubles, lags: Doubles) -> Indices:
        """Where curves cut the traces, which run along the last axis."""
        length = len(self._power) // len(self._offsets)
        position = curve.times((first / self._dt).astype(np.float32), (lags / self._dt).astype(np.float32))
        position += np.float32(1.5 - self._start / self._dt)
        index = position.clip(0, length - 1, out=position).astype(np.intp)
        index += length * np.arange(len(self._offsets))
        return index

    def candidates(self, curve: Curve) -> _Candidates:
        levers, step = curve.beyond_nearest(self._offsets), STEP * self._period
        start = max(self._start, 0) if curve.hyperbolic else self._start
        reach = max(self._end if curve.hyperbolic else self._end - start, step)
        values = _trial_lags(reach, step, not curve.hyperbolic) / np.abs(levers).max()
        tau, fold = np.arange(start, max(self._end, start + step), step), len(levers)
        # In noise, a semblance of s has the chance (1 - s)^(fold - 1).
        least = fold * (1 - (FALSE_ALARMS / (len(tau) * len(values))) ** (1 / (fold - 1)))
        found = []
        for columns in blocks(len(values), POINTS_A_BLOCK // (len(tau) * fold)):
            index = self._paths(curve, tau[:, None], values[columns, None, None] * levers)
            samples = self._samples.take(index, axis=1, mode="wrap")
            stack = squared_modulus(samples @ np.ones(fold, np.complex64)).sum(0)
            passed = stack > least * np.vecdot(reals := samples.view(np.float32), reals).sum(0)
            if curve.hyperbolic:
                passed &= tau + 2 * step >= values[columns, None] * np.abs(self._offsets).min()
            column, row = np.nonzero(passed)
            found.append((values[columns][column], tau[row], stack[passed], index[passed]))
        return _Candidates(curve, *map(np.concatenate, zip(*found, strict=True)))

    def strongest(self, families: list[_Candidates]) -> Floats:
        """For each sample, the greatest stack of the curves that pass within half a step."""
        best = np.zeros(len(self._power) + FINE, np.float32)
        for family in families:
            np.maximum.at(best, family.paths.ravel() + FINE // 2, family.strength.repeat(len(self._offsets)))
        return np.max([best[lag : lag + len(self._power)] for lag in range(FINE + 1)], axis=0)

    def elected(self, family: _Candidates, strongest: Floats, curve: Curve) -> Events:
        """The events among `family`, in terms of `curve`."""
        energy = self._power.take(family.paths)
        votes = (energy * (family.strength[:, None] >= strongest.take(family.paths))).sum(-1)
        won = votes > MAJORITY * energy.sum(-1)
        least = most = family.value[won]
        first, inside = family.first[won], energy[won] > 0
        rate = (np.abs(curve.beyond_nearest(self._offsets)) * inside).max(-1)
        if family.curve.hyperbolic:
            lever = (np.abs(HYPERBOLA.beyond_nearest(self._offsets)) * inside).max(-1)
            # Near p = 0 the moveout is of second order, so rates are taken at half a period of it.
            lag = np.maximum(most * lever, np.sqrt(self._period * (first + self._period / 4)))
            last = np.hypot(first, lag)
            if curve.hyperbolic:
                rate = lever * lag / last
            elif curve.name == "linear":
                slopes = (most**2 / last)[:, None] * self._offsets * inside
                least, most = slopes.min(-1), slopes.max(-1)
            else:
                least, most = most**2 / (2 * last), most**2 / (first + last)
        weight = family.strength[won] * (rate > 0).astype(np.float64)
        return Events(
            least, most, weight, rate, np.full(len(rate), self._period), *self._trend(family.paths[won])
        )

    def _trend(self, paths: Indices) -> list[Doubles]:
        """The last four fields of `Events`. Samples count as far as they are in phase with their event."""
        trace, sample = np.divmod(paths, len(self._power) // len(self._offsets))
        times, values = self._start + (sample - 1) * self._dt, self._samples.take(paths, axis=1)
        share = (values * values.sum(-1, keepdims=True).conj()).real.sum(0).clip(0) * (times > self._period)
        share /= share.sum(-1, keepdims=True) + TINY
        level = self._level[
            trace, ((times - self._start) / self._time.d).astype(int).clip(0, self._time.n - 1)
        ]
        size, late = np.log(level * np.sqrt(self._power.take(paths)) + TINY), np.log(times.clip(self._period))
        change = late - (share * late).sum(-1, keepdims=True)
        return [(share * values).sum(-1) for values in (late, change**2, size, change * size)]


def pooled(parts: list[Events]) -> Events:
    """All together, with weights that add up to 1."""
    events = Events(*map(np.concatenate, zip(np.empty((len(Events._fields), 0)), *parts, strict=True)))
    events = Events(*(values[events.weight > 0] for values in events))
    return events._replace(weight=events.weight / events.weight.sum())


def find_events(gather: Floats, time: Axis, offsets: Doubles, curve: Curve) -> Events:
    """Of a (component, x, t) gather whose dead traces are zeros. There are none in noise, or at low fold."""
    live = np.flatnonzero(gather.any((0, 2)))
    # An uneven choice of traces, so that nothing aliases that did not before.
    live = np.sort(live[np.argsort(np.sin(live**2.0))[:MOST_TRACES]])
    if len(set(np.abs(offsets[live]))) < LEAST_TRACES:
        return pooled([])
    search = _Search(gather[:, live], time, offsets[live])
    # Reflections take many lines or parabolas each, none of which need stand out by itself.
    families = [search.candidates(family) for family in dict.fromkeys([HYPERBOLA, curve])]
    strongest = search.strongest(families)
    return pooled([search.elected(family, strongest, curve) for family in families])
