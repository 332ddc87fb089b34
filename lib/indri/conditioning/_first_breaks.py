"""Picking first breaks: the first rise in energy that neighbouring traces agree on.

The attribute is an energy ratio (after Coppens, 1985). Times are in samples.
"""

import numpy as np

from indri._core.arrays import TINY, Array, Bools, Doubles, Floats
from indri._core.components import squared_norm
from indri._core.levels import trace_scales
from indri._core.period import period_of
from indri._core.traces import window_sums
from indri.conditioning._gather import along_spread, some_live_traces

# Windows in dominant periods: after a time, before it, and of the drift that is taken off.
_AFTER, _BEFORE, _DRIFT = 1.0, 4.0, 1.5
# Rises in amplitude, as logarithms: the least that is an arrival, and one that is surely not noise.
_FAINT, _CLEAR = np.log(2.5), np.log(5.0)
# Of a trace's peak power: anything weaker is taken as silence.
_SILENCE = np.float32(1e-8)
# Short of a rise this great, the mean power above a pick must be under this share of that below.
_CERTAIN, _QUIET = np.log(8.0), 0.25
_NEIGHBOURS = 11
# In a shorter window, the energy of white noise scatters too much.
_SHORTEST_PERIOD = 8


def _trailing_means(values: Floats, length: float) -> Floats:
    """Over about `length` samples before each sample, or over as many as there are."""
    reach, nt = max(int(length / 2), 1), values.shape[-1]
    padded = np.concatenate([np.zeros_like(values, shape=(*values.shape[:-1], reach + 1)), values], axis=-1)
    counts = np.arange(nt, dtype=np.float32).clip(1, 2 * reach + 1)
    return window_sums(padded, reach, -1)[..., :nt] / counts


def _power(traces: Floats, period: float) -> Floats:
    """After a causal low cut, which takes off bias and swell and puts nothing ahead of an arrival."""
    traces = traces / trace_scales(traces)
    traces -= traces[..., :1]
    return squared_norm(traces - _trailing_means(traces, _DRIFT * period)) + _SILENCE


def _rises(power: Floats, period: float) -> Floats:
    """At each (trace, t), the logarithm of the amplitude that follows over that which came before."""
    after = _trailing_means(power[:, ::-1], _AFTER * period)[:, ::-1]
    before = _trailing_means(power, _BEFORE * period)
    # The first few samples are too few to tell the level of the noise.
    few = min(int(period / 2) + 2, power.shape[1] - 1)
    before[:, :few] = before[:, few, None]
    rises: Array = 0.5 * np.log((after + TINY) / (before + TINY))
    # A trace at the source is at its strongest from the start, with nothing to rise from.
    peak = after.max(axis=1)
    at_once = (before[:, 0] > 0.02 * peak) & (after.argmax(axis=1) < 2 * period)
    at_once &= peak > 100 * np.median(after[:, ::4], axis=1)
    rises[at_once, 0] = 2 * _CLEAR
    return rises


def _first_rises(rises: Floats, period: float) -> Array:
    """The top of each trace's first clear rise."""
    enough = np.clip(0.7 * rises.max(axis=1, keepdims=True), _FAINT, _CLEAR)
    lag = np.arange(rises.shape[1]) - (rises >= enough).argmax(axis=1)[:, None]
    return np.where((lag >= 0) & (lag <= 1.5 * period), rises, -np.inf).argmax(axis=1)


def _medians(values: Doubles, valid: Bools) -> Doubles:
    """Along the last axis, of the valid values; 0 if there are none."""
    ordered, count = np.sort(np.where(valid, values, np.inf)), valid.sum(axis=-1, keepdims=True)
    middle = np.take_along_axis(ordered, np.concatenate([(count - 1) // 2, count // 2], axis=-1), axis=-1)
    return np.where(count > 0, middle, 0).mean(axis=-1)


def _trend(picks: Array, good: Bools, distance: Doubles, around: Array) -> tuple[Doubles, Doubles]:
    """The time and scatter that each trace's neighbours foretell, by a repeated-median line in offset."""
    t, x, valid = picks[around].astype(np.float64), distance[around] - distance[:, None], good[around]
    run = x[:, :, None] - x[:, None]
    pairs = valid[:, :, None] & valid[:, None] & (run != 0)
    slopes = _medians((t[:, :, None] - t[:, None]) / np.where(pairs, run, 1), pairs)
    intercepts = t - _medians(slopes, pairs.any(axis=-1))[:, None] * x
    trend = _medians(intercepts, valid)
    return trend, _medians(np.abs(intercepts - trend[:, None]), valid)


def _convincing(power: Floats, rise: Floats, picks: Array) -> Bools:
    """Noise and strong reflections also make rises, but small ones, with as much energy above as below."""
    total = power.cumsum(axis=1, dtype=np.float64)
    above = total[np.arange(len(picks)), picks]
    quiet = above / (picks + 1) < _QUIET * (total[:, -1] - above) / (power.shape[1] - picks)
    return np.asarray(rise >= np.where(quiet, _FAINT, _CERTAIN))


def first_breaks(traces: Floats, offsets: Doubles, fired: float = 0) -> Doubles:
    """The first break of each of (component, x, t) traces; NaN if it is dead or there is none.

    A trace with no clear arrival takes the time that its neighbours foretell. If under half of the gather
    has one, as in a stacked section, nothing is picked. What comes before sample `fired` is noise.
    """
    breaks = np.full(len(offsets), np.nan)
    live = along_spread(traces, offsets)[0]
    if not (count := len(live)):
        return breaks
    traces, rows = traces[:, live], np.arange(count)
    period = max(period_of(some_live_traces(traces)), _SHORTEST_PERIOD)
    power = _power(traces, period)
    rises = _rises(power, period)
    # A zero-phase wavelet starts a little ahead of its time.
    earliest = int(np.clip(fired - period / 2, 0, rises.shape[1] - 1))
    rises[:, :earliest] = -_CLEAR
    picks = _first_rises(rises, period)
    size = min(_NEIGHBOURS, count)
    around = (rows - size // 2).clip(0, count - size)[:, None] + np.arange(size)
    good = rises[rows, picks] >= _FAINT
    for _ in range(2 if count > 3 else 0):
        trend, scatter = _trend(picks, good, np.abs(offsets[live]), around)
        stray = (np.arange(rises.shape[1]) - trend[:, None]) / (period + 3 * scatter[:, None])
        # A later arrival may be far stronger, so beyond a clear rise strength counts for little.
        score = np.minimum(rises, _CLEAR + 0.2 * (rises - _CLEAR)) - 0.5 * np.log1p(
            stray.astype(np.float32) ** 2
        )
        picks = score.argmax(axis=1)
        good = (rises[rows, picks] >= 0.7 * _FAINT) & (np.abs(stray[rows, picks]) < 3)
        picks = np.where(good, picks, trend.round().clip(earliest, rises.shape[1] - 1).astype(np.intp))
    convincing = good & _convincing(power, rises[rows, picks], picks)
    supported = convincing[around].mean(axis=1) >= 0.25
    if convincing.mean() >= 0.5 and supported.any():
        # Near a vibrator, correlation noise hides the rise. A pick no later than those around it is safe.
        between = np.interp(rows, rows[supported], picks[supported], left=-np.inf, right=-np.inf)
        supported |= picks <= between + period
        breaks[live] = np.where(supported, picks, np.nan)
    return breaks
