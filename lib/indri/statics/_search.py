"""The search for the lag at which each station's traces best fit the stack (Ronen and Claerbout, 1985).

No station is committed to a lag until the end. Each has a probability for every lag, and enters the stack
averaged over them, so a doubtful one adds only its low frequencies and cannot lead others to skip a cycle.
"""

import numpy as np

from indri._core.arrays import Doubles, Floats
from indri._core.traces import refined_peak
from indri.statics._correlation import Correlator, trial_lags
from indri.statics._line_spectra import LineSpectra
from indri.statics._survey import Survey

# In standard deviations of chance. On noise alone, a few stations in a hundred get this far.
_SURE = 4.0
# The spread of statics that is expected beforehand, as a share of the largest.
_PRIOR = 0.3
_CLEARLY = 1.15


def _probabilities(log_odds: Doubles) -> Floats:
    odds = np.exp(log_odds - log_odds.max(axis=1, keepdims=True))
    return (odds / odds.sum(axis=1, keepdims=True)).astype(np.float32)


class Search:
    """Round the `statics` so far, if there are any, for totals of up to `reach` samples.

    After a sweep, `change` is the best further delay of each station that is `sure`, and 0 for the others.
    Others would fit clearly better `beyond` the reach, or if their polarity were `reversed`.
    """

    def __init__(self, line: LineSpectra, survey: Survey, statics: Doubles, reach: float) -> None:
        self._line, self._survey = line, survey
        self._lags = trial_lags(reach + np.abs(statics).max() + survey.period, survey.period)
        totals = (statics[:, None] + self._lags) / reach
        self._allowed = np.abs(totals) <= 1
        self._prior = np.where(self._allowed, -0.5 * (totals / _PRIOR) ** 2, -1e9)
        is_open = survey.free[:, None] & ~statics.any()
        self._chances = _probabilities(np.where(is_open, self._prior, -1e9 * (self._lags != 0)))
        self.change = np.zeros(len(statics))
        self.sure, self.beyond, self.reversed = np.zeros((3, len(statics)), bool)

    def sweep(self, delays: Doubles, weights: Floats) -> None:
        """Sources and then receivers, with the traces at `delays`, under `weights` by frequency."""
        correlator, stations = Correlator(self._line, weights, self._lags), self._survey.stations
        for kind in np.unique(stations.kind[self._survey.free]):
            own = stations.kind == kind
            scores = correlator.scores(delays, stations.of, kind, self._chances)[own]
            peak = scores.max(axis=1, where=self._allowed[own], initial=0)
            # The peak stands in for the unknown strength of the signal. Half of it keeps rivals alive.
            log_odds = self._prior[own] + 0.5 * peak[:, None] * scores
            self._chances[own] = _probabilities(log_odds)
            self.sure[own] = peak > _SURE
            rival = _CLEARLY * np.maximum(peak, 1.5 * _SURE)
            self.beyond[own], self.reversed[own] = scores.max(axis=1) > rival, -scores.min(axis=1) > rival
            best = np.interp(refined_peak(log_odds.T), np.arange(len(self._lags)), self._lags)
            self.change[own] = best * self.sure[own]
