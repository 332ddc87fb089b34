"""Arrivals on a shot's (component, x, t) traces. Times are in samples, and what precedes 0 is noise."""

import numpy as np

from indri._core.arrays import Array, Doubles, Floats, fast_length

# A first arrival has this many times the mean power before it. Under the second figure,
# of the trace's greatest power, lie the precursors that a zero-phase filter leaves.
_RISE, _PRECURSOR = 20, 3e-6
# The low cuts that bring out weak arrivals, in dominant frequencies, and the highest in cycles a sample.
_LOW_CUTS, _HIGHEST_CUT = (2, 4), 0.35
# A weak arrival is this much faster than the plain one. It shows on this share of the traces, and on so many.
_FASTER, _LEAST_SHARE, _LEAST_TRACES = 1.4, 1 / 8, 3
# The ratio within which neighbouring traces agree on its velocity.
_AGREEMENT = 1.25


def pretrigger_peak(power: Array, times: Doubles) -> Array:
    """(x, 1): the greatest of each trace's (x, t) `power` before the shot, or 0 if none was recorded."""
    return np.asarray(power[:, times < 0].max(axis=1, keepdims=True, initial=0))


def line_through(distances: Doubles, times: Doubles) -> tuple[float, float]:
    """The intercept and slowness of a line through the medians of the nearer and the farther arrivals."""
    halves = np.array_split(distances.argsort(), 2)
    (inner, early), (outer, late) = (np.median([distances[half], times[half]], axis=1) for half in halves)
    slowness = (late - early) / (outer - inner) if outer > inner else 0
    return float(early - slowness * inner), float(slowness)


def first_arrivals(traces: Floats, times: Doubles, period: float, above_quiet: float = 0) -> Doubles:
    """Infinite on a trace that shows none. Each has `above_quiet` times the lower quartile of its power."""
    from scipy import ndimage

    size = round(period)
    power = np.square(traces, dtype=np.float64).sum(axis=0)
    recent = ndimage.uniform_filter1d(power, size, origin=(size - 1) // 2)
    earlier = recent.cumsum(axis=1) / np.arange(1, len(times) + 1)
    earlier = np.maximum(earlier, _PRECURSOR * recent.max(axis=1, keepdims=True))
    risen = np.zeros(recent.shape, bool)
    risen[:, size:] = recent[:, size:] > _RISE * earlier[:, :-size]
    risen &= (times > 0) & (recent > above_quiet * np.quantile(recent, 0.25, axis=1, keepdims=True))
    return np.where(risen.any(axis=1), times[risen.argmax(axis=1)], np.inf)


def _low_cut(traces: Floats, corner: float) -> Floats:
    """A four-pole Butterworth filter. It is causal, so nothing is put ahead of an arrival."""
    length = fast_length(2 * traces.shape[-1])
    s = 1j * np.tan(np.pi * np.fft.rfftfreq(length)) / np.tan(np.pi * corner)
    response = s**4 / ((s**2 + 0.765 * s + 1) * (s**2 + 1.848 * s + 1))
    spectra = np.fft.rfft(traces - traces[..., :1], length) * response.astype(np.complex64)
    return np.asarray(np.fft.irfft(spectra, length)[..., : traces.shape[-1]], np.float32)


def fastest_arrival(traces: Floats, offsets: Doubles, times: Doubles, period: float, plain: float) -> float:
    """The velocity of a weak arrival well ahead of the one with velocity `plain`, or else `plain`.

    A hammer's first breaks can lie under the ambient noise, and still stand out near the source at
    frequencies above those of the noise and the ground roll.
    """
    order = offsets.argsort()
    traces, distances, fastest = traces[:, order], np.abs(offsets[order]), plain
    for corner in {min(cut / period, _HIGHEST_CUT) for cut in _LOW_CUTS}:
        velocities = distances / first_arrivals(_low_cut(traces, corner), times, max(1 / corner, 4), _RISE)
        lesser, greater = np.sort([velocities[:-1], velocities[1:]], axis=0)
        agreed = lesser[(lesser > _FASTER * plain) & (greater < _AGREEMENT * lesser)]
        if len(agreed) >= max(_LEAST_SHARE * len(offsets), _LEAST_TRACES):
            fastest = max(fastest, float(np.median(agreed)))
    return fastest
