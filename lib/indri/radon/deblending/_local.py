"""Separation by coherence in local f-k windows, which assumes nothing of the events' shapes or apexes.

Iterative estimation and subtraction of the crosstalk (Mahdad, Doulgeris and Blacquiere 2011; Abma and others
2015). The thresholds follow the residual, window by window, so no schedule or gain is needed.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles, Floats, fast_length
from indri._core.period import period_of
from indri._core.threads import parallel_map
from indri.radon.deblending._blender import Blender
from indri.radon.deblending._prediction import Windows, predict
from indri.radon.deblending._trace_grid import TraceGrid
from indri.radon.deblending._variances import Variances

# Half a window in traces and in periods. Taken in turn, they suit both curved and weak events.
SHAPES = ((6, 3), (16, 4), (8, 2), (10, 6))
# The filter's threshold and the tolerance for crosstalk, in residual powers: at first, and once settled.
THRESHOLD, TOLERANCE = (6.5, 3.2), (13, 3)
# Iterations to settle, and that always run. More follow while a round of SHAPES cuts the errors.
SETTLING, LEAST_ITERATIONS, PROGRESS = 14, 24, 0.9
STEP = 1.8


class Prediction(NamedTuple):
    """(component, source, x, t) `sources`, each trace from its neighbours, and their errors' `variance`.

    `coherence` is the share of each source's power that is predicted.
    """

    sources: Floats
    variance: Floats
    coherence: Doubles


def predict_sources(
    data: Floats, delays: Doubles, grid: TraceGrid, niter: int, misfit: float, band: float
) -> Prediction:
    """From a (component, x, t) blend that peaks near 1; dead traces are zeros. `band` is `predict`'s."""
    data, delays = grid.spread(data), grid.spread(delays[..., None])[..., 0]
    blender, period, known = Blender(data.shape[-1], delays), period_of(data), data.any(-1, keepdims=True)
    recorded = blender.recorded() * np.float32(STEP)
    sources, residual = np.zeros((len(data), *recorded.shape), np.float32), data
    variances = Variances(delays, np.asarray(data.any((0, 2))), period, residual, sources)
    mean, errors, settled = sources, [], min(SETTLING, 0.6 * niter)
    for turn in range(niter):
        threshold, tolerance = (float(np.interp(turn, (0, settled), ends)) for ends in (THRESHOLD, TOLERANCE))
        traces, periods = SHAPES[turn % len(SHAPES)]
        windows, balance = Windows(traces, fast_length(int(periods * period)), turn), variances.balance()
        change = blender.advanced(residual[:, None]) * (variances.trust(tolerance) * recorded / balance)
        each = partial(_predict_source, sources / balance + change, change, windows, threshold, band)
        sources = np.stack(parallel_map(each, range(len(delays))), 1) * balance
        residual = (data - blender.blended(sources)) * known
        variances.update(residual, sources)
        errors.append(variances.total())
        if np.linalg.norm(residual) <= misfit * np.linalg.norm(data):
            mean = sources
            break
        # The windows' errors differ from turn to turn, and partly cancel in a running mean.
        mean = mean + (sources - mean) / 3 if turn > settled else sources
        if turn + 1 >= LEAST_ITERATIONS and errors[-1] > PROGRESS * errors[-1 - len(SHAPES)]:
            break
    sources, variance = (values[..., grid.places, :] for values in (mean, variances.variance()))
    return Prediction(sources, variance, variances.coherence())


def _predict_source(
    gathers: Floats, noise: Floats, windows: Windows, threshold: float, band: float, source: int
) -> Floats:
    return predict(gathers[:, source], noise[:, source], windows, threshold, band)
