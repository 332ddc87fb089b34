"""The estimate of a line's statics: the order of its steps, and what the user must know of the outcome."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Doubles, Floats
from indri._core.axis import Axis
from indri._core.errors import check_range, warn
from indri._core.geometry import check_time, check_units
from indri.statics._correlation import Coherence, Correlator, coherence, trial_lags
from indri.statics._decomposition import Decomposition
from indri.statics._line_spectra import LineSpectra, Shelf
from indri.statics._search import Search
from indri.statics._spectra import Conditioner, Window
from indri.statics._stations import Stations
from indri.statics._survey import Survey, read_survey
from indri.statics._table import as_table
from indri.statics._velocity_errors import VelocityErrors

_PERIODS_SOUGHT = 1.5
# The first sweeps see the correlations smoothed over these shares of the largest static.
_BLURS = (0.25, 0.17, 0.1)
_SAMPLED_PARTS = 24
# With fewer stations sure than this, they may be so by chance.
_LEAST_SURE = 0.2


class Estimate(NamedTuple):
    """`statics` are by live trace. The semblance `before` and `after` is with the given velocities."""

    table: Doubles
    statics: Doubles
    before: float
    after: float
    maxshift: float


class _Solver:
    """Holds the terms found so far. Times are in samples."""

    def __init__(self, line: LineSpectra, survey: Survey, reach: float) -> None:
        self._line, self._survey, self._reach = line, survey, reach
        self._sample = survey.parts[:: -(-len(survey.parts) // _SAMPLED_PARTS)]
        self._errors = VelocityErrors(line, survey)
        self.model = Decomposition(survey, reach)
        line.prepare(survey.parts, self.model.shifts)
        self.before = self._coherence = coherence(line, self._sample, self.model.shifts)

    def _weights(self, blur: float = 0) -> Floats:
        omega = self._line.conditioner.omega
        return self._coherence.weights * np.exp(-0.5 * (omega * np.float32(blur * self._reach)) ** 2)

    def _measure(self, delays: Doubles) -> None:
        self._coherence = coherence(self._line, self._sample, delays)

    def _prepare(self) -> None:
        self._line.prepare(self._survey.parts, self.model.shifts, self._errors.refine)
        self._measure(self.model.delays)

    def _mend_velocities(self, blur: float) -> None:
        self._errors.update(self.model.shifts, self._weights(blur))
        self.model.forget_moveout()
        self._prepare()

    def _search(self, blurs: tuple[float, ...]) -> Search:
        search = Search(self._line, self._survey, self.model.statics, self._reach)
        for blur in blurs:
            search.sweep(self.model.delays, self._weights(blur))
        self._measure(self.model.delays + search.change[self._survey.stations.of].sum(axis=0))
        search.sweep(self.model.delays, self._weights())
        self.model.statics[:] += search.change
        return search

    def _polish(self, sure: Bools) -> None:
        period = self._survey.period
        correlator = Correlator(self._line, self._weights(), trial_lags(period, period))
        slopes = correlator.slopes(self.model.delays)
        self.model.step(slopes, correlator.steps(self._survey.midpoints.pairs), sure, *self._errors.moveout())

    def solve(self) -> Search | None:
        """The last search, or None if the line shows no signal and all statics are zero."""
        self._mend_velocities(_BLURS[0])
        self._polish(self._search(_BLURS).sure)
        self._mend_velocities(0)
        search = self._search((0,))
        if search.sure[self._survey.free].mean() < _LEAST_SURE:
            self.model.statics[:] = 0
            return None
        self._polish(search.sure)
        self._polish(search.sure)
        self._prepare()
        self._polish(search.sure)
        return search

    def after(self) -> Coherence:
        self._line.prepare(self._sample, self.model.shifts)
        return coherence(self._line, self._sample, self.model.shifts)


def _warn_of(stations: Stations, which: Bools, fault: str, remedy: str) -> None:
    if which.any():
        warn(
            f"{which.sum()} of {len(which)} stations {fault}, first {stations.name(which.argmax())}; {remedy}"
        )


def estimate_statics(
    shelf: Shelf,
    count: int,
    time: Axis,
    window: Window,
    *,
    maxshift: float | None = None,
    tolerance: float | None = None,
) -> Estimate:
    """For the `count` parts of a line, each the `Gathers` in `shelf["gathers", number]`.

    The spectra go on the same shelf, so that memory holds only some tens of numbers for each trace.
    """
    check_time("t", time)
    check_range("maxshift", maxshift, least=time.d / 2, most=time.n * time.d / 4)
    survey = read_survey(shelf, count, tolerance)
    check_units(survey.offset, 1 / survey.velocity, time)
    reach = maxshift / time.d if maxshift else min(_PERIODS_SOUGHT * survey.period, time.n / 8)
    line = LineSpectra(shelf, survey.parts, Conditioner(time, window, survey.period, reach))
    solver, stations = _Solver(line, survey, reach), survey.stations
    search = solver.solve()
    after = solver.after()
    if search is None:
        warn(
            "the traces of a CMP are no more alike than noise, so nothing is shifted; check the velocities "
            "and offsets, and that the gathers are before NMO"
        )
    else:
        at_limit = search.beyond | (np.abs(solver.model.statics) >= reach)
        unsure = survey.free & ~search.sure
        _warn_of(stations, at_limit, f"need a static over {reach * time.d:.3g}", "raise maxshift=")
        _warn_of(
            stations,
            search.reversed & ~at_limit,
            "seem reversed in polarity",
            "mend that, or they skip half a cycle",
        )
        if unsure[stations.of].mean() > 0.05:
            _warn_of(stations, unsure, "show too little signal", "do not rely on their statics")
    statics = np.zeros(len(survey.located))
    statics[survey.located] = solver.model.shifts * time.d
    table = as_table(stations, solver.model.statics * time.d)
    before = solver.before.semblance(after.weights)
    return Estimate(table, statics, before, after.semblance(after.weights), reach * time.d)
