"""Finding bad traces, by how each differs from its neighbours along the spread."""

import numpy as np

from indri._core.arrays import TINY, Array, Doubles, Floats, Indices, fast_length, squared_modulus
from indri._core.levels import SlidingWindow, trace_scales
from indri._core.mutes import muted
from indri._core.traces import window_sums
from indri.conditioning._gather import along_spread

FAULTS = ("noisy", "weak", "spiky", "monofrequency")
THRESHOLD = 4.0
_NEIGHBOURS, _FEWEST_TRACES = 5, 4
_WINDOWS = 16
# A trace has an arrival if its strongest window is this many times its usual one.
_ARRIVAL = 2.5
# Over fewer, any narrow-band arrival passes for one frequency.
_FEWEST_CYCLES = 20
# In samples: what a spike may span on each side, and what it is compared with beyond that.
_SPIKE, _SURROUNDINGS = 2, 12


def _sides(values: Array) -> tuple[Array, Array]:
    """The lower and the higher of the medians of (trace, ...) values over the neighbours on either side.

    Near an end of the spread, the outer side is made up with the nearest traces of the inner one.
    """
    count = len(values)
    size = min(_NEIGHBOURS, count - 1)
    rows = np.arange(count)[:, None]
    medians = []
    for start in (rows - size, rows):
        others = start.clip(0, count - 1 - size) + np.arange(size)
        medians.append(np.sort(values[others + (others >= rows)], axis=1)[:, size // 2])
    return np.minimum(*medians), np.maximum(*medians)


def _level_faults(traces: Floats, scales: Floats) -> tuple[Doubles, Doubles]:
    """How many times noisier, and weaker, each trace is than its neighbours.

    A near trace or a well coupled one is stronger too, but most of all at its peak. Noise fills the quiet
    parts of a trace and leaves its peak alone.
    """
    nt = traces.shape[1]
    levels = SlidingWindow(2 * nt / _WINDOWS, nt).levels(traces[None])[:, ::4] * scales.astype(np.float64)
    levels = np.maximum(levels, 1e-4 * np.median(levels.max(axis=1)) + 1e-100)
    peak = levels.max(axis=1)
    peak_low, peak_high = _sides(peak)
    noisy = np.zeros(len(traces))
    for part in (levels[:, -levels.shape[1] // 3 :], levels):
        usual = np.median(part, axis=1)
        high = _sides(usual)[1]
        has_arrival = peak > _ARRIVAL * usual
        noisy = np.maximum(noisy, usual / high / np.where(has_arrival, np.maximum(peak / peak_high, 1), 1))
    # A burst must outdo all that the neighbours hold from a little earlier on, whatever the moveout.
    later = np.maximum.accumulate(levels[:, ::-1], axis=1)[:, ::-1]
    earlier = np.maximum(np.arange(levels.shape[1]) - 4, 0)
    burst = (levels / _sides(later)[1][:, earlier])[:, 4:].max(axis=1, initial=0) / np.maximum(
        usual / high, 1
    )
    # The farthest trace of a sparse gather is weak too, but it still has an arrival.
    weak = peak_low / peak / np.where(has_arrival, 25, 3)
    return np.maximum(noisy, burst / 2), weak


def _spikiness(traces: Floats) -> Floats:
    """The most that a sample stands out from the two beside it, over the rms on its stronger side."""
    gap, nt = _SPIKE + 1 + _SURROUNDINGS, traces.shape[1]
    power = np.square(traces)
    means = window_sums(np.pad(power, ((0, 0), (gap, gap))), _SURROUNDINGS, 1) / (2 * _SURROUNDINGS + 1)
    # A click in the quiet before the first arrival does no harm.
    around = np.maximum(means[:, :nt], means[:, -nt:]) + 1e-3 * power.mean(axis=1, keepdims=True) + TINY
    bend = np.diff(np.pad(traces, ((0, 0), (1, 1)), mode="edge"), 2) / 2
    return np.sqrt((np.square(bend) / around).max(axis=1))


def _line_share(traces: Floats) -> Floats:
    """In the later half of each trace, the energy of its strongest frequency over that of all the others.

    It is 0 if the neighbours have that frequency too, as they do in ground roll.
    """
    late = traces[:, traces.shape[1] // 2 :]
    power = squared_modulus(np.fft.rfft(late, fast_length(late.shape[1]), norm="ortho"))
    shares = window_sums(power, 1, 1) / (power.sum(axis=1, keepdims=True) + TINY)
    shares[:, :_FEWEST_CYCLES] = 0
    best = np.arange(len(traces)), shares.argmax(axis=1)
    own, beside = shares[best], _sides(shares)[1][best]
    return np.where(own > 5 * beside, own / np.maximum(1 - own, 1e-3), 0)


def bad_traces(traces: Floats, offsets: Doubles, threshold: float = THRESHOLD) -> Indices:
    """For each of (x, t) traces, 0 if it is good or dead, else 1 + its place in FAULTS."""
    faults = np.zeros(len(traces), np.intp)
    live = along_spread(traces[None], offsets)[0]
    if len(live) < _FEWEST_TRACES or traces.shape[1] < 2 * _WINDOWS:
        return faults
    scales = trace_scales(traces[None])[live]
    traces = traces[live] / scales
    # A bias is for a filter to remove.
    recorded = ~muted(traces)
    traces -= recorded * (traces.sum(axis=1) / recorded.sum(axis=1, dtype=np.float32))[:, None]
    noisy, weak = _level_faults(traces, scales)
    spikes = _spikiness(traces)
    spiky = spikes / np.maximum(_sides(spikes)[1], 3)
    for number, score in enumerate(np.array([noisy, weak, spiky, 2 * _line_share(traces)]), 1):
        faults[live[score > threshold]] = number
    return faults
