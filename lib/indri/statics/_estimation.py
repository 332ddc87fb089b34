"""The estimate: a search for each station's best lag, from low frequencies up, and then least squares."""

from collections.abc import MutableMapping, Sequence
from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Doubles
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri._core.geometry import check_time
from indri._core.period import period_of
from indri._core.traces import refined_peak
from indri.statics._correlation import Correlator
from indri.statics._decomposition import Decomposition
from indri.statics._gathers import Gathers
from indri.statics._spectra import Conditioner, Spectra, Window
from indri.statics._stations import KINDS, check_coordinates, find_stations
from indri.statics._table import as_table

SURE = 4.0
DEBUG = None
PLAN = [[1, 1, 0.7, 0.5, 0.35, 0.2, 0, None, None], [0.2, 0, None, None], [None, None]]


class Estimate(NamedTuple):
    table: Doubles
    statics: Doubles
    before: float
    after: float
    maxshift: float


def estimate_statics(
    line: Sequence[Gathers],
    time: Axis,
    window: Window,
    shelf: MutableMapping[int, Spectra],
    *,
    maxshift: float | None = None,
    tolerance: float | None = None,
) -> Estimate:
    check_time("t", time)
    check_range("maxshift", maxshift, above=0, most=time.n * time.d / 4)
    used, coordinates, offsets, periods = [], [], [], []
    for gathers in (line[number] for number in range(len(line))):
        live = gathers.live
        used.append(live & np.isfinite(gathers.coordinates).all(axis=-1))
        coordinates.append(gathers.coordinates[live])
        offsets.append(gathers.offset[used[-1]])
        if live.any():
            periods.append(period_of(gathers.data))
    places = np.concatenate(coordinates)
    check_coordinates(places)
    known = np.isfinite(places).all(axis=1)
    folds = np.concatenate([chosen.sum(axis=1) for chosen in used])
    cmp = np.repeat(np.arange(np.count_nonzero(folds)), folds[folds > 0])
    stations = find_stations(places[known], cmp, tolerance)
    count = len(stations.kind)
    period = float(np.median(periods))
    reach = maxshift / time.d if maxshift else min(period, time.n / 8)
    correlator = Correlator(line, used, cmp, Conditioner(time, window, period, reach), shelf)
    model = Decomposition(stations, cmp, np.concatenate(offsets))
    terms = np.zeros(model.size)
    lags = np.linspace(-reach, reach, 2 * int(reach / max(period / 24, 0.4)) + 3)
    sure = np.zeros(count, bool)

    def delays():
        return terms[:count][stations.of].sum(axis=0)

    before = None
    for blurs in PLAN:
        correlator.prepare(delays())
        for n, blur in enumerate(blurs):
            if n % 3 == 0:
                coherence, semblance = correlator.coherence(delays() + model.moveout(terms))
                before = before or semblance
            weights = (coherence + 0.02 * coherence.max() + 1e-6) * np.exp(
                -0.5 * (correlator.omega * (blur or 0) * reach / 4) ** 2
            )
            weights = (weights / weights.max()).astype(np.float32)
            if blur is None:
                found = correlator.correlate(
                    delays() + model.moveout(terms), weights, stations.of[0], count, lags[:0]
                )
                terms = model.step(terms, found.slope, found.bend, sure)
            for kind in (0, 1) if blur is not None else ():
                of = stations.of[kind]
                found = correlator.correlate(delays() + model.moveout(terms), weights, of, count, lags)
                scores = found.curves / np.sqrt(np.bincount(of, found.variance, count) + TINY)[:, None]
                scores *= 1 - 0.3 * np.minimum(((terms[:count, None] + lags) / reach) ** 2, 3)
                best = np.interp(refined_peak(scores.T), np.arange(len(lags)), lags)
                own = stations.kind == kind
                sure[own] = scores.max(axis=1)[own] > SURE
                terms[:count] += own * sure * best
            if DEBUG:
                DEBUG(blur, semblance, delays(), sure, scores.max(axis=1)[own])
    terms[:count] *= sure
    after = correlator.coherence(delays())[1]
    statics = np.zeros(len(places))
    statics[known] = delays() * time.d
    return Estimate(as_table(stations, terms[:count] * time.d), statics, before, after, reach * time.d)
