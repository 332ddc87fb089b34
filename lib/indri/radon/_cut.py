"""Which part of a sparse panel is multiples.

A lag is how far a sample of the panel lies behind the primaries: in percent of their velocity, or after NMO
in seconds of residual moveout.
"""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Doubles, Floats
from indri._core.threads import blocks
from indri._core.traces import ramp
from indri.radon._envelopes import smooth
from indri.radon._fit import PanelFit

# The cut lies this many periods of moveout behind the primaries, on the farthest trace that holds them.
RESOLVABLE = 0.5
# But it leaves room for this many percent of error in the velocities.
LEAST_PERCENT = 3.5
# After NMO the velocities are unknown. That error is then judged from the mute, which is taken to lie where
# t / tau is STRETCH, and the cut is also at least this many periods.
STRETCH, LEAST_PERIODS = 1.5, 0.8
# Multiples are seldom this many percent slower than the primaries, so a wider cut is of no use.
USELESS = 15
# The width of the ramp, over the cut.
TAPER = 0.6
# Between these numbers of offsets, the removal goes from nothing to all.
FOLDS = 5, 12
# The power that a primary spreads as far as the cut, over its own. It falls with the cube of the lag.
LEAKAGE = 0.04
# In periods: the moveout that an event spreads over, and the time over which a primary leaks.
EVENT, LEAK_TIME = 0.65, 16
# Noise and statics scatter power all over the panel: this many times the strongest event's, times the
# unexplained share of the energy over the fold.
SCATTER = 50
COLUMNS_A_BLOCK = 256


class Resolution(NamedTuple):
    """By intercept time: the least lag that can be told from the primaries, and the number of offsets.

    `rate` is the greatest change of traveltime with the scan's value.
    """

    cut: Doubles
    fold: Floats
    rate: float


def resolution(fit: PanelFit, tau: Doubles, velocity: Doubles | None) -> Resolution:
    """From the unmuted samples along the primaries. Without their `velocity`, these are flat."""
    time, period = fit.gather.time, fit.gather.period * fit.gather.time.d
    levers = fit.curve.levers(fit.offsets)[:, None]
    times = fit.curve.times(tau, levers * (0 if velocity is None else 1 / velocity))
    sample = np.rint((times - time.o) / time.d).astype(np.intp)
    held = np.take_along_axis(fit.gather.open.any(0), sample.clip(0, time.n - 1), 1)
    held &= (sample >= 0) & (sample < time.n)
    # The moveout of one unit of lag.
    moveouts = (
        levers * held if velocity is None else (levers / velocity) ** 2 / times.clip(time.d) / 100 * held
    )
    farthest = moveouts.max(0)
    span = farthest - np.where(held, moveouts, farthest).min(0)
    span = smooth(span.astype(np.float32), 4 * fit.gather.period).astype(np.float64).clip(1e-6)
    distinct = np.unique(levers[:, 0], return_inverse=True)[1]
    offsets_held = np.zeros((distinct.max() + 1, len(tau)), bool)
    np.logical_or.at(offsets_held, distinct, held)
    fold = smooth(offsets_held.sum(0, dtype=np.float32), 4 * fit.gather.period)
    if velocity is None:
        # A share e of error leaves e h^2 / (v^2 tau), and h / v follows from where the whole spread opens.
        late, opening = tau.clip(time.d), max(tau[(span > 0.9 * span.max()).argmax()], 0)
        error = (
            LEAST_PERCENT / 100 * (STRETCH**2 - 1) * np.minimum(late / span, opening**2 / late / span.max())
        )
        return Resolution(np.maximum(LEAST_PERIODS * period / span, error), fold, float(span.max()))
    cut = np.maximum(RESOLVABLE * period / span, LEAST_PERCENT)
    return Resolution(cut, fold, float((100 * span * velocity).max()))


def beyond(lag: Doubles, cut: float | Doubles, taper: float | Doubles) -> Floats:
    """0 before the cut and 1 behind it, with a squared sine `taper` wide between."""
    return (np.sin(np.pi / 2 * ((lag - cut) / np.maximum(taper, 1e-9) + 0.5).clip(0, 1)) ** 2).astype(
        np.float32
    )


def _across(rows: Floats, position: Doubles) -> Floats:
    """Sums over the columns of (..., column, tau) values, under a Gaussian of unit width in `position`."""
    parts = (position[columns, None] - position for columns in blocks(len(position), COLUMNS_A_BLOCK))
    return np.concatenate(
        [np.exp(-(part**2).clip(max=40) / 2).astype(np.float32) @ rows for part in parts], -2
    )


def scattered_share(data: Floats, residual: Floats) -> float:
    """The share of the energy that the fit leaves all over the gather.

    Traces that the model only makes worse, such as reversed ones, were not followed and scatter nothing.
    """
    energy, left = (np.square(part, dtype=np.float64).sum(-1) for part in (data, residual))
    followed = left < energy
    return float(left[followed].sum() / energy[followed].sum()) if followed.any() else 1.0


def multiples_share(
    fit: PanelFit, panel: Floats, scattered: float, lag: Doubles, limit: Resolution, taper: float | None
) -> Floats:
    """From 0 to 1 for each (column, tau) of a panel, about the cut that the gather resolves.

    So near the primaries, a plain cut would split events. Each sample therefore takes the mean lag of the
    energy around it, and what is no stronger than the leakage of a primary stays.
    """
    period = fit.gather.period
    position = (
        (np.abs(fit.values) if fit.curve.hyperbolic else fit.values)
        * limit.rate
        / (period * fit.gather.time.d)
    )
    power = np.square(panel / (np.abs(panel).max() + TINY)).sum(0)
    power = _across(smooth(power, 2.5 * period), position / 0.4) + np.float32(1e-20)
    moments = np.stack([power, power * lag.clip(-100).astype(np.float32)])
    total, moment = _across(smooth(moments, 5 * period), position / EVENT)
    lag = moment / total
    share = beyond(lag, limit.cut, TAPER * limit.cut if taper is None else taper)
    primary = smooth((power * (1 - share) * (lag > -limit.cut)).max(0), LEAK_TIME * period)
    leakage = LEAKAGE * primary * (limit.cut / np.maximum(lag, limit.cut)) ** 3
    leakage += SCATTER * scattered / (limit.fold + 1) * smooth(power.max(0), LEAK_TIME * period)
    return (share * power / (power + leakage) * ramp(limit.fold, *FOLDS)).astype(np.float32)
