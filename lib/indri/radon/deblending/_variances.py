"""How much of a blend's residual each source owns, by trace and time.

The residual's power is the sum of the sources' error variances. Each of those is smooth on its own clock
alone, so the dithers tell them apart even where the waveforms are not coherent.
"""

import numpy as np

from indri._core.arrays import Array, Bools, Doubles, Floats
from indri._core.traces import smooth

# Of the power of a gather that peaks near 1.
LEAST = np.float32(1e-14)
# Smoothing, in traces and periods. The wide window counts where another source hides this one.
NARROW, WIDE, WIDE_WEIGHT = (5, 3), (9, 30), 0.15
LEVEL = (9, 6)
# Variances are averaged to this power, near their logarithm, so that high amplitudes do not spread.
ROOT = 0.2
# One sample claims at most this many times its variance: a spike or a noisy trace must not raise the others'.
MOST_SURPRISE = 8
# Errors grow with the amplitude of what is predicted. These powers of it steer the smoothing and each update.
GUIDE, PULL = 0.3, 0.2
# Energy may rise this many times on the way out from an apex before it is doubted, and by this power.
RISE, DOUBT = 2, 0.5
# Sources have several apexes each, as on several sail lines, if this share of traces is too strong for one.
SEVERAL_APEXES = 0.08


def _falling_from_apex(energy: Floats) -> Floats:
    """The most that the cumulative `energy` (x, t) can be if it falls away from its strongest trace."""
    apex = np.log(energy + 1e-3 * energy.max()).mean(-1).argmax()
    before, after = np.minimum.accumulate(energy[apex::-1]), np.minimum.accumulate(energy[apex:])
    return np.concatenate([before[:0:-1], after])


class Variances:
    """Holds (source, x, time) values on the sources' clocks, about twice a period."""

    def __init__(self, delays: Doubles, live: Bools, period: float, data: Floats, sources: Floats) -> None:
        count = data.shape[-1]
        self._step, self._period, self._live = max(int(period / 2), 1), period, live
        times = np.arange(-(-count // self._step))
        shifts = np.rint(delays / self._step).astype(np.intp)[..., None]
        rows = len(times) * np.arange(delays.size).reshape(*delays.shape, 1)
        later, earlier = (times + shifts).clip(0, times[-1]), (times - shifts).clip(0, times[-1])
        self._to_source, self._to_record = rows[0] + later, rows + earlier
        self._fired = earlier == times - shifts
        self._seen = ((later == times + shifts) & live[:, None]) + np.float32(1e-12)
        self._before, part = np.divmod(np.arange(count), self._step)
        self._part = (part / self._step).astype(np.float32)
        self._measure(data, sources)
        self._values = self._typical
        self.update(data, sources)

    def _smooth(self, values: Floats, window: tuple[int, float]) -> Floats:
        return smooth(values, window[0], round(window[1] * self._period / self._step))

    def _mean(self, values: Floats, window: tuple[int, float]) -> Floats:
        return self._smooth(values * self._seen, window) / self._smooth(self._seen, window)

    def _power(self, traces: Floats, periods: float) -> Floats:
        return smooth(np.square(traces).sum(0), 1, int(periods * self._period))[..., :: self._step] + LEAST

    def _sampled(self, values: Floats) -> Floats:
        """At every sample of the traces."""
        rise = np.diff(values, append=values[..., -1:])
        return values.take(self._before, -1) + rise.take(self._before, -1) * self._part

    def _refitted(self, values: Floats, guide: Floats) -> Floats:
        """Each source answers for the misfit of the summed variances as far as it has a share in them."""
        total = ((values.take(self._to_record) * self._fired).sum(0) + LEAST).take(self._to_source)
        weights = np.minimum(values / total, 1) ** np.float32(0.7) * self._seen + np.float32(1e-12)
        wanted = (values / guide * np.minimum(self._observed / total, MOST_SURPRISE)) ** np.float32(ROOT)
        both = np.stack([weights * wanted, weights])
        both = self._smooth(both, NARROW) + np.float32(WIDE_WEIGHT) * self._smooth(both, WIDE)
        return (both[0] / both[1]) ** np.float32(1 / ROOT) * guide + LEAST

    def _credibility(self, values: Floats) -> Floats:
        """Under 1 where a source seems to grow away from its apex: mostly another's near traces."""
        energy = self._mean(values + self._predicted, (5, 0))[:, self._live].cumsum(-1)
        allowed, credibility = np.stack([_falling_from_apex(own) for own in energy]), np.ones_like(values)
        if np.mean(4 * allowed[..., -1].sum(0) < energy[..., -1].sum(0)) < SEVERAL_APEXES:
            doubt = DOUBT * values / (values + self._smooth(self._predicted, LEVEL))
            credibility[:, self._live] = (RISE * allowed / energy).clip(0.01, 1) ** doubt[:, self._live]
        return credibility

    def _measure(self, residual: Floats, sources: Floats) -> None:
        self._observed = self._power(residual, 3).take(self._to_source)
        self._predicted = self._power(sources, 1)
        self._typical = np.exp(self._mean(np.log(self._observed), LEVEL))

    def update(self, residual: Floats, sources: Floats) -> None:
        """From the (component, x, t) residual that these (component, source, x, t) predictions leave."""
        self._measure(residual, sources)
        pull: Array = (1 + self._smooth(self._predicted, (7, 3)) / self._values) ** np.float32(PULL)
        values = self._values * pull
        guide = (self._smooth(self._predicted, (3, 3)) + self._typical) ** np.float32(GUIDE)
        self._values = self._refitted(values * self._credibility(values), guide)

    def trust(self, tolerance: float) -> Floats:
        """(source, x, t): a half where the residual has `tolerance` times the source's own variance."""
        return self._sampled(1 / (1 + self._observed / (np.float32(tolerance) * self._values)))

    def balance(self) -> Floats:
        """(source, x, t): the square root of each source's amplitude."""
        return self._sampled((self._smooth(self._predicted, LEVEL) + self._typical) ** np.float32(0.25))

    def variance(self) -> Floats:
        """(source, x, t)."""
        return self._sampled(self._values)

    def total(self) -> float:
        return float((self._values * self._seen).sum(dtype=np.float64))

    def coherence(self) -> Doubles:
        """For each source, the share of its power that is predicted, with its amplitudes balanced."""
        predicted, left = self._mean(self._predicted, LEVEL), self._mean(self._values, LEVEL)
        weights = self._seen / (predicted + left + 1e-3 * (predicted + left).mean((1, 2), keepdims=True))
        return (weights * predicted).sum((1, 2)) / (weights * (predicted + left)).sum((1, 2), np.float64)
