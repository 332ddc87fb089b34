"""From a survey to its filled grid: scaling, windows, wider ones for wide gaps, and the final blend."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from indri._core.arrays import Bools, Floats, Indices, component_groups, peak_scale, rescaled
from indri._core.errors import IndriError
from indri._core.local_spectra import estimate_in_windows
from indri._core.period import dominant_period
from indri._core.threads import blocks
from indri.reconstruction import _window_choice as choice
from indri.reconstruction._calibration import Calibration
from indri.reconstruction._ceiling import under_ceiling
from indri.reconstruction._held_out import held_out
from indri.reconstruction._neighbours import Neighbours
from indri.reconstruction._plan import Plan
from indri.reconstruction._survey import Survey
from indri.reconstruction._wavenumbers import padded_sizes
from indri.reconstruction._wiener import Wiener, bandwidth

# Coefficients of one padded window, beyond which its work arrays would fill several gigabytes.
_LARGEST_WINDOW = 100_000_000
_SAMPLES_A_BLOCK = 200_000
# Traces are held out within this many windows of a gap.
_NEARBY = 2


def reconstruct(survey: Survey, plan: Plan, joint: bool) -> Floats:
    parts = [_reconstruct(survey.part(group), plan) for group in component_groups(len(survey.gather), joint)]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _reconstruct(survey: Survey, plan: Plan) -> Floats:
    gather, live, inside, stray = survey
    keeps_live = plan.alpha == 1 and stray is None
    wanted = inside & (~live if keeps_live else np.ones_like(live))
    recorded = np.ascontiguousarray(np.where(live[..., None], gather, np.float32(0)))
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
    period = dominant_period(survey.gather, survey.live)
    model = _in_windows(survey, wanted, period, plan)
    missing = wanted & ~survey.live
    if plan.pocs or not missing.any():
        return model
    recorded = survey.gather if survey.stray is None else model * survey.live[..., None]
    stations = np.asarray(survey.live.any(axis=0))
    sizes = choice.default_sizes(survey.live, period)
    reach = _NEARBY * max(sizes[:-1])
    held = survey.live & held_out(stations, np.asarray(missing.any(axis=0)), reach)
    kept = survey.live & ~held
    trial = np.zeros_like(model)
    if held.any() and kept.any():
        thinned = Survey(recorded * kept[..., None], kept, survey.inside, None)
        rough = plan._replace(niter=min(plan.niter, 2), is_trial=True)
        # Wider windows are dear, and a trial needs them only to stand for gaps that have them.
        if plan.sizes is None and not any(choice.wider_windows(survey.live, sizes)):
            rough = rough._replace(sizes=sizes)
        trial = _in_windows(thinned, held, period, rough)
    for part in np.flatnonzero(missing.reshape(len(missing), -1).any(axis=1)):
        traces, rebuilt, tried = (one[part].reshape(-1, model.shape[-1]) for one in (recorded, model, trial))
        calibration = Calibration(traces, period)
        for cells, neighbours in _in_blocks(kept[part], held[part] & kept[part].any(), model.shape[-1]):
            calibration.learn(traces[cells], tried[cells], neighbours)
        for cells, neighbours in _in_blocks(survey.live[part], missing[part], model.shape[-1]):
            rebuilt[cells] = calibration.blended(rebuilt[cells], neighbours)
    return model


def _in_blocks(live: Bools, cells: Bools, nt: int) -> Iterator[tuple[Indices, Neighbours]]:
    numbers, neighbours = np.flatnonzero(cells), Neighbours.of(live, cells)
    for block in blocks(len(numbers), _SAMPLES_A_BLOCK // nt):
        yield numbers[block], neighbours.some(block)


def _in_windows(survey: Survey, wanted: Bools, period: float, plan: Plan) -> Floats:
    recorded, live, _, stray = survey
    sizes = plan.sizes or choice.default_sizes(live, period)
    model = _estimate(survey, wanted, sizes, period, plan)
    if stray is None:
        model[live] = (1 - plan.alpha) * model[live] + plan.alpha * recorded[live]
    else:
        # A trace that has moved is held under its own envelope, as seen from that far away.
        distances = np.broadcast_to(np.abs(stray).sum(axis=0), live.shape)[live]
        traces, moved = recorded[live], model[live] + plan.alpha * recorded[live]
        model[live] = under_ceiling(moved, traces, Neighbours.themselves(distances), period)
        survey = survey._replace(gather=model * live[..., None], stray=None)
    if plan.sizes is None:
        for gaps, wider in choice.wider_windows(live, sizes):
            if (gaps := gaps & wanted).any():
                model[gaps] = _estimate(survey, gaps, wider, period, plan)[gaps]
    return model


def _estimate(survey: Survey, wanted: Bools, sizes: Sequence[int], period: float, plan: Plan) -> Floats:
    recorded, live, _, stray = survey
    sizes = [min(size or n, n) for size, n in zip(sizes, recorded.shape[1:], strict=True)]
    overlaps = plan.overlaps or choice.default_overlaps(sizes, plan.is_trial)
    if len(live) * math.prod(padded_sizes(sizes[:-1], plan.pad)) * sizes[-1] // 2 > _LARGEST_WINDOW:
        listed = ",".join(map(str, reversed(sizes)))
        raise IndriError(f"windows of {listed} with pad={plan.pad:g} are too large; lower w= or pad=")
    traces = np.asarray(wanted.any(axis=0))
    if plan.pocs:
        return estimate_in_windows(recorded, live, traces, sizes, overlaps, plan.pocs.estimate)
    wiener = Wiener(plan.niter, plan.pad, max(round(sizes[-1] / period), 1), plan.alpha, plan.is_trial)
    return estimate_in_windows(recorded, live, traces, sizes, overlaps, wiener.estimate, bandwidth, stray)
