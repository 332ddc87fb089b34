"""The sparse solver behind every use of the Radon transform.

Iteratively reweighted least squares in the panel (Thorson and Claerbout 1985; Sacchi and Ulrych 1995; Trad,
Ulrych and Sacchi 2003). Each pass takes a variance W for every sample of the panel from the envelope of the
pass before, and starts conjugate gradients on m = W L' y afresh. The envelope sums components and spans a
period, so they share one support and wavelets stay whole. The data are reweighted too, against whatever
stands out of the residual of the pass before.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Bools, Floats, fast_length
from indri._core.axis import Axis
from indri.radon._band import EDGE, low_pass, padded
from indri.radon._envelopes import decay, mean_period, smooth
from indri.radon._outliers import trust
from indri.radon._stages import Operator, Stage

# The share of the iterations that each pass ends at. The early ones need only find the events. On a draft
# they find less, which one more pass makes good.
PASSES, DRAFTED_PASSES = (0.08, 0.22, 0.5, 1.0), (0.08, 0.22, 0.33, 0.54, 1.0)
# Above a draft's band, a good trace may hold this many times what a model may miss.
ABOVE_DRAFT = 2
LEAST_VARIANCE = 1e-3
# The length of the envelope, in periods of the gather's mean frequency.
ENVELOPE = 2
# Residuals and panel each take this power of the gather's decay with time. Taking it all would let the
# far offsets of early events, where hyperbolas fit worst, outweigh the rest.
BALANCE = 0.5
# Stacking favours low frequencies; this power of frequency in the misfit makes part of that good.
WHITENING = 0.5
# Below this misfit, single precision has nothing left to fit.
ROUNDING = 1e-5


class Prior(NamedTuple):
    """Variance is the envelope to the power `sparsity`, and 1 approaches the L1 norm.

    `damping` is for each share of the data that the pass before left unexplained.
    """

    sparsity: float
    damping: float


# Fitted noise grows in what was not recorded, so predicting traces or sources calls for caution. Explaining
# the gather itself calls for weak events too.
PREDICTING, EXPLAINING = Prior(1.0, 0.08), Prior(0.8, 0.03)


class Solution(NamedTuple):
    """`residual` is zero where the data are unknown. `misfit` is its norm over theirs, outliers aside."""

    panel: Floats
    residual: Floats
    misfit: float


def _dot(a: Array, b: Array) -> float:
    return float(np.vecdot(a, b).sum(dtype=np.float64))


class _Metric:
    """The symmetric weighting M of the misfit r' M r: by time and frequency, on the known samples."""

    def __init__(self, gain: Floats, period: float, time: Axis, corner: float | None) -> None:
        self._gain, self._length = gain, fast_length(gain.shape[-1] + round(2 * period))
        frequency = np.arange(self._length // 2 + 1) / self._length
        # What a draft cannot model is neither noise nor an outlier.
        passed = low_pass(frequency / time.d, (1 - EDGE) * corner, 0.75 * EDGE * corner) if corner else None
        self._band = None if passed is None else np.square(passed, dtype=np.float32)
        self._filter = ((frequency * period + 0.15) ** WHITENING).astype(np.float32)
        if self._band is not None:
            self._filter *= self._band

    def __call__(self, residual: Floats) -> Floats:
        return self._filtered(residual * self._gain, self._filter) * self._gain

    def in_band(self, residual: Floats) -> Floats:
        return residual if self._band is None else self._filtered(residual, self._band) * (self._gain > 0)

    def _filtered(self, traces: Floats, gain: Floats) -> Floats:
        spectra = np.fft.rfft(padded(traces, self._length), norm="ortho")
        spectra *= gain
        filtered = np.fft.irfft(spectra, self._length, norm="ortho")
        return np.asarray(filtered[..., : traces.shape[-1]], np.float32)


def _variance(panel: Floats, period: float, sparsity: float) -> Floats:
    power = smooth(np.square(panel / np.abs(panel).max()).sum(0), ENVELOPE * period)
    # An event seldom lies on one column of the scan.
    between = (power[..., 1:, :] + power[..., :-1, :]) / 2
    power[..., 1:, :] += between
    power[..., :-1, :] += between
    variance: Floats = (power / power.max()) ** np.float32(sparsity / 2) + np.float32(LEAST_VARIANCE)
    return variance


def solve(
    stages: Sequence[Stage],
    data: Floats,
    known: Bools | Floats,
    time: Axis,
    prior: Prior,
    niter: int,
    misfit: float,
    judged: Bools | bool = True,
) -> Solution:
    """A sparse panel that predicts the `known` samples of `data`, which peak near 1 and are zero elsewhere.

    `known` may also hold weights from 0 to 1. An iteration applies the operator once each way. They end
    after `niter`, or at the relative `misfit` of the samples that are `judged`. The panel is the last
    stage's. A stage before that is a draft for the early passes, unless a `misfit` lets any be the last.
    """
    period, fitted = mean_period(data), known > 0
    trusted = trust(data, period)
    sound = np.square(trusted)
    counted = sound * judged
    level = decay(data * sound, period) ** np.float32(BALANCE)

    def scale(stage: Stage) -> Floats:
        return np.interp(stage.tau.coordinates, time.coordinates, level).astype(np.float32)

    def energy(values: Floats) -> float:
        return _dot(values := values * counted, values)

    drafted = len(stages) > 1 and not misfit
    ends = sorted({math.ceil(share * niter) for share in (DRAFTED_PASSES if drafted else PASSES)})
    passes = [stages[0 if drafted and end < niter else -1] for end in ends]
    total, metric = energy(data), _Metric(known * trusted / level, period, time, passes[0].corner)
    enough = max(misfit, ROUNDING) ** 2 * total
    stack = passes[0].operator.adjoint(metric(data))

    def fit(
        operator: Operator, variance: Floats, metric: _Metric, steps: int, noise: float | None
    ) -> tuple[Floats, Floats, float]:
        """The panel, its residual, and the new `noise`: the weighted share of the data left unexplained."""
        weighted = metric(data)
        panel = np.zeros((len(data), *variance.shape), np.float32)
        residual, pull = data.copy(), weighted.copy()
        direction, before, penalty = np.zeros_like(panel), math.inf, np.reciprocal(variance)
        for step in range(steps):
            gradient = stack if noise is None and not step else operator.adjoint(pull)
            gradient -= penalty * panel
            descent = variance * gradient
            progress = _dot(gradient, descent)
            direction *= progress / before
            direction += descent
            change = operator.forward(direction) * fitted
            weighted_change = metric(change)
            if not (curvature := _dot(change, weighted_change)) > 0 or not progress:
                break
            if not step:
                # The first step measures the operator's gain on the signal.
                penalty *= prior.damping * (noise or 0) * curvature / progress
            length, before = progress / (curvature + _dot(direction, penalty * direction)), progress
            panel += length * direction
            residual -= length * change
            pull -= length * weighted_change
            if energy(residual) <= enough:
                break
        return panel, residual, _dot(residual * sound, pull) / (_dot(data * sound, weighted) or 1)

    noise: float | None = None
    panel, residual, before = stack * scale(passes[0]) ** 2, data, passes[0]
    for stage, steps in zip(passes, np.diff([0, *ends]), strict=True):
        if not panel.any():
            return Solution(stages[-1].regridded(panel, before.tau), data, float(total > 0))
        variance = _variance(panel / scale(before), period * time.d / before.tau.d, prior.sparsity)
        variance, before = stage.regridded(variance, before.tau) * scale(stage) ** 2, stage
        if noise is not None:
            left, model = metric.in_band(residual), data - residual
            weights = trust(left, period, model)
            if drafted and not stage.corner:
                # Hum may lie above the draft's band, but so does part of every event.
                weights = np.minimum(weights, trust(residual - left, period, ABOVE_DRAFT * model))
            metric = _Metric(known * weights / level, period, time, stage.corner)
        panel, residual, noise = fit(stage.operator, variance, metric, steps, noise)
        if energy(residual) <= enough and not stage.corner:
            break
    return Solution(panel, residual, math.sqrt(energy(residual) / total))
