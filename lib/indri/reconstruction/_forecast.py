"""The SNR to expect of rebuilt traces, from live ones that are held out and rebuilt."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, as_floats
from indri.reconstruction._filling import reconstruct
from indri.reconstruction._held_out import FOLDS, class_likeness, classes_of, held_out
from indri.reconstruction._neighbours import Neighbours
from indri.reconstruction._plan import make_plan
from indri.reconstruction._survey import Survey

# Traces worth holding out in all, and the fewest live ones that allow it.
_ENOUGH, _LEAST_LIVE = 300, 4


class Forecast(NamedTuple):
    """The energies expected of the missing traces, and of their errors. Those of several gathers add up."""

    signal: float
    error: float

    @property
    def snr_db(self) -> float:
        if not self.signal:
            return math.nan
        return 10 * math.log10(self.signal / self.error) if self.error else math.inf


def expected_snr(
    data: ArrayLike,
    mask: ArrayLike | None = None,
    *,
    joint: bool = True,
    position: ArrayLike | None = None,
    outside: bool = True,
    **options: Any,
) -> Forecast:
    """Predict the SNR that `qpocs` will reach on the missing traces, by cross-validation on the live ones.

    A sixth of the live traces is held out and rebuilt, up to six times. Each counts as often as missing
    traces lie as far from live ones as it did. Under regular decimation none lies as near, so the forecast is
    low.

    Parameters
    ----------
    data : array ([component,] ..., x, t)
        The gather with its gaps.
    mask, joint, position, outside : optional
        As for `qpocs`. With `position`, the errors of moving the live traces are not counted.
    **options : optional
        The other options of `qpocs`.

    Returns
    -------
    Forecast
        A named tuple of the energies expected of the missing traces, `signal`, and of their errors, `error`.
        Its `snr_db` is their ratio in dB: 0 is no better than empty gaps, and NaN means that no trace is
        missing or under four are live.

    Examples
    --------
    >>> gaps, live = indri.degrade(indri.synth(nt=128, nx=24), snr=20, perc=40)
    >>> 10 < indri.expected_snr(gaps).snr_db < 20
    True
    """
    survey = Survey.of(as_floats(data), mask, position, outside)
    plan, recorded = make_plan(survey, **options), np.asarray(survey.live.any(axis=0))
    missing = ~survey.live & survey.inside
    if recorded.sum() < _LEAST_LIVE or not missing.any():
        return Forecast(0.0, 0.0)
    gaps = np.asarray(missing.any(axis=0))
    trials: list[list[Doubles]] = [[] for _ in missing]
    for fold in range(min(math.ceil(_ENOUGH * FOLDS / recorded.sum()), FOLDS)):
        held = survey.live & held_out(recorded, gaps, sum(recorded.shape), fold)
        kept = survey.live & ~held
        rebuilt = reconstruct(survey._replace(live=kept), plan, joint)
        for part, rows in enumerate(trials):
            truth = survey.gather[part, held[part]].astype(np.float64)
            energies = [np.square(one).sum(axis=-1) for one in (truth, truth - rebuilt[part, held[part]])]
            rows.append(np.array([classes_of(Neighbours.of(kept[part], held[part])), *energies]))
    total = np.zeros(2)
    for live, wanted, rows in zip(survey.live, missing, trials, strict=True):
        classes, *energies = np.concatenate(rows, axis=1)
        numbers, counts = np.unique(classes_of(Neighbours.of(live, wanted)), return_counts=True)
        for number, count in zip(numbers, counts, strict=True) if classes.size else ():
            total += count * np.average(energies, axis=1, weights=class_likeness(classes, number))
    return Forecast(*total.tolist())
