"""What a fit should not follow: spikes, noisy traces, and the near-zeros of a mute."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indri._core.arrays import Bools, Doubles, Floats
from indri._core.traces import running_max, window_sums

NEIGHBOURS = 9
# A trace is fully trusted up to this many times the power of its neighbours.
TOLERATED = 2.5
# The share of its amplitude by which a model may miss a good trace.
MODELLED = 0.2
# In periods, how much earlier an event may come on a neighbour.
MOVEOUT = 4
# No power is taken for less than this share of the highest.
LEAST_POWER = 1e-6
# A mute ends where the trace rises to LEAP times all that came before, within ONSET periods. A strong
# arrival ends as abruptly, so a bottom mute must also follow SUSTAINED periods at that level.
LEAP, ONSET, SUSTAINED = 30, 3, 8


def among_neighbours(values: Doubles) -> Doubles:
    """The median of (x, t) values over the nearest traces."""
    count = min(NEIGHBOURS, len(values))
    medians = np.sort(sliding_window_view(values, count, axis=0), axis=-1)[..., count // 2]
    return medians[(np.arange(len(values)) - count // 2).clip(0, len(medians) - 1)]


def _excess(power: Doubles, period: int) -> Doubles:
    """How many times (x, t) powers are those of the neighbours, locally or throughout the trace."""
    peaks = np.maximum.reduceat(power, np.arange(0, power.shape[1], period), axis=1)
    # An event may be steep, so it is compared with the most that the neighbours reach from then on.
    reached = among_neighbours(running_max(peaks, MOVEOUT, MOVEOUT))
    reached = np.maximum.accumulate(reached[:, ::-1], axis=1)[:, ::-1]
    floor = LEAST_POWER * reached.max()
    throughout = np.median((peaks + floor) / (among_neighbours(peaks) + floor), axis=1, keepdims=True)
    return np.maximum(power / (reached + floor).repeat(period, axis=1)[:, : power.shape[1]], throughout)


def _power(traces: Floats, reach: int) -> Doubles:
    """In double precision, since a corrupt sample may be of any size."""
    return window_sums(window_sums(np.square(traces, dtype=np.float64), reach, -1), reach, -1)


def trust(values: Floats, period: float, model: Floats | None = None) -> Floats:
    """Weights up to 1 that bring (component, x, t) data or residuals down to the level of their neighbours.

    They multiply amplitudes, so in a least-squares fit the pull of an outlier falls as it grows. A residual
    that is small beside its `model` is no outlier.
    """
    weights, reach = np.ones_like(values), max(round(period / 2), 1)
    for part, traces in enumerate(values):
        if (live := traces.any(-1)).any():
            excess = _excess(power := _power(traces[live], reach), 2 * reach)
            if model is not None:
                excess = np.minimum(excess, power / (MODELLED**2 * _power(model[part, live], reach) + 1e-100))
            weights[part, live] = np.minimum(excess, np.square(excess / TOLERATED)).clip(1) ** -0.5
    return weights


def _quiet_start(sizes: Floats, period: int, sustained: int) -> Bools:
    so_far, place = np.maximum.accumulate(sizes, axis=-1), np.arange(sizes.shape[-1])
    coming = -running_max(-running_max(sizes, 0, ONSET * period), 0, sustained * period)
    coming[..., place + sustained * period > place[-1]] = 0
    # A few samples can be small by chance.
    leaps = (LEAP * so_far < coming) & (place >= period)
    end = (leaps * (place + 1)).max(-1, keepdims=True)
    # The foot of a wavelet is not part of the mute.
    foot = np.take_along_axis(so_far, (end - period // 2).clip(0, place[-1]), -1)
    return np.asarray((place < end) & (so_far <= 2 * foot))


def quiet_ends(data: Floats, period: float) -> Bools:
    """Where traces are next to zero before an abrupt start or after an abrupt end.

    That may be a mute which was filtered or resampled afterwards, or the time before the first arrival.
    """
    sizes, samples = np.abs(data), max(round(period), 2)
    return _quiet_start(sizes, samples, 0) | _quiet_start(sizes[..., ::-1], samples, SUSTAINED)[..., ::-1]
