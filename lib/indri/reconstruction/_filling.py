"""From a survey to its filled grid: scaling, windows, and wider ones for wide gaps."""

import math
from collections.abc import Sequence

import numpy as np

from indri._core.arrays import Bools, Floats, component_groups, peak_scale, rescaled
from indri._core.errors import IndriError
from indri._core.local_spectra import estimate_in_windows
from indri._core.period import dominant_period
from indri.reconstruction import _window_choice as choice
from indri.reconstruction._plan import Plan
from indri.reconstruction._survey import Survey
from indri.reconstruction._wavenumbers import padded_sizes
from indri.reconstruction._wiener import Wiener, bandwidth

# Coefficients of one padded window, beyond which its work arrays would fill several gigabytes.
_LARGEST_WINDOW = 100_000_000


def reconstruct(survey: Survey, plan: Plan, joint: bool) -> Floats:
    parts = [_reconstruct(survey.part(group), plan) for group in component_groups(len(survey.gather), joint)]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _reconstruct(survey: Survey, plan: Plan) -> Floats:
    gather, live, inside, stray = survey
    keeps_live = plan.alpha == 1 and stray is None
    wanted = inside & (~live if keeps_live else np.ones_like(live))
    recorded = np.where(live[..., None], gather, np.float32(0))
    if not (wanted.any() and recorded.any()):
        return recorded
    # POCS weighs the components as they were recorded; the Wiener estimate does not depend on their units.
    peaks = [peak_scale(recorded)] if plan.pocs else [peak_scale(part) for part in recorded]
    scale = np.reshape(np.array(peaks, np.float32), (-1,) + (1,) * live.ndim)
    recorded /= scale
    filled = rescaled(_filled(survey._replace(gather=recorded), wanted, plan), scale)
    if keeps_live:
        np.copyto(filled, gather, where=live[..., None])
    filled[:, ~inside] = 0
    return filled


def _filled(survey: Survey, wanted: Bools, plan: Plan) -> Floats:
    """Complete on the `wanted` (component, *space) traces."""
    recorded, live, _, stray = survey
    period = dominant_period(recorded, live)
    sizes = plan.sizes or choice.default_sizes(live, period)
    model = _estimate(survey, wanted, sizes, period, plan)
    if stray is None:
        model[live] *= 1 - plan.alpha
    model[live] += plan.alpha * recorded[live]
    if plan.sizes is None:
        if stray is not None:
            survey = survey._replace(gather=model * live[..., None], stray=None)
        for gaps, wider in choice.wider_windows(live, sizes):
            if (gaps := gaps & wanted).any():
                model[gaps] = _estimate(survey, gaps, wider, period, plan)[gaps]
    return model


def _estimate(survey: Survey, wanted: Bools, sizes: Sequence[int], period: float, plan: Plan) -> Floats:
    recorded, live, _, stray = survey
    sizes = [min(size or n, n) for size, n in zip(sizes, recorded.shape[1:], strict=True)]
    overlaps = plan.overlaps or choice.default_overlaps(sizes)
    if len(live) * math.prod(padded_sizes(sizes[:-1], plan.pad)) * sizes[-1] // 2 > _LARGEST_WINDOW:
        listed = ",".join(map(str, reversed(sizes)))
        raise IndriError(f"windows of {listed} with pad={plan.pad:g} are too large; lower w= or pad=")
    traces = np.asarray(wanted.any(axis=0))
    if plan.pocs:
        return estimate_in_windows(recorded, live, traces, sizes, overlaps, plan.pocs.estimate)
    wiener = Wiener(plan.niter, plan.pad, max(round(sizes[-1] / period), 1), plan.alpha)
    return estimate_in_windows(recorded, live, traces, sizes, overlaps, wiener.estimate, bandwidth, stray)
