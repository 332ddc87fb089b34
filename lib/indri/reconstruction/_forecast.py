"""The SNR to expect of rebuilt traces, from live ones that are held out and rebuilt."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import as_floats
from indri.reconstruction._filling import reconstruct
from indri.reconstruction._plan import make_plan
from indri.reconstruction._survey import Survey

_FOLDS = 6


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
    """What `qpocs` will reach on the missing traces, given the same arguments."""
    survey = Survey.of(as_floats(data), mask, position, outside)
    plan, recorded = make_plan(survey, **options), survey.live.any(axis=0)
    signal = error = 0.0
    for fold in range(0, _FOLDS, 2) if recorded.sum() > 2 else ():
        held = survey.live & (recorded.cumsum().reshape(recorded.shape) % _FOLDS == fold)
        truth = survey.gather[held].astype(np.float64)
        rebuilt = reconstruct(survey._replace(live=survey.live & ~held), plan, joint)[held]
        signal, error = signal + float(np.sum(truth**2)), error + float(np.sum((truth - rebuilt) ** 2))
    return Forecast(signal, error)
