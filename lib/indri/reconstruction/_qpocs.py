"""Reconstruction of missing traces: the one call, its checks and its defaults."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import (
    Bools,
    Doubles,
    Floats,
    as_floats,
    component_groups,
    live_traces,
    peak_scale,
    rescaled,
    with_components,
)
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri._core.local_spectra import estimate_in_windows, warn_of_empty_traces
from indri._core.patches import per_axis
from indri._core.period import dominant_period
from indri.quaternion import basis_about
from indri.reconstruction import _window_choice as choice
from indri.reconstruction._pocs import MODES, PACKINGS, SCHEDULES, Pocs
from indri.reconstruction._wavenumbers import padded_sizes
from indri.reconstruction._wiener import Wiener, bandwidth

METHODS = ("wiener", "pocs")

_MOST_AXES = 4
_MOST_ITERATIONS = 10_000
# Coefficients of one padded window, beyond which its work arrays would fill several gigabytes.
_LARGEST_WINDOW = 100_000_000


class _Plan(NamedTuple):
    """Checked options. `sizes` and `overlaps` are in array order, and None leaves them to the data."""

    pocs: Pocs | None
    niter: int
    alpha: float
    pad: float
    sizes: tuple[int, ...] | None
    overlaps: tuple[int, ...] | None


def qpocs(
    data: ArrayLike,
    mask: ArrayLike | None = None,
    *,
    method: str | None = None,
    niter: int | None = None,
    alpha: float | None = None,
    perci: float | None = None,
    percf: float | None = None,
    schedule: str | None = None,
    mode: str | None = None,
    perfreq: bool | None = None,
    packing: str | None = None,
    mu: Sequence[float] | None = None,
    w: int | Sequence[int] | None = None,
    overlap: int | Sequence[int] | None = None,
    pad: float | None = None,
    joint: bool = True,
) -> Floats:
    """Fill the missing traces of a gather, all components together.

    `data` is ([component,] ..., x, t) with up to four components and four spatial axes. `mask` has one
    value a trace, or one a trace and component, non-zero where live; without it all-zero traces are missing.

    method: "wiener" interpolates with a spectrum learnt in each window; "pocs" thresholds (Eftekhari and
        Siahkoohi 2019). The default is "pocs" if any option from `niter` to `mu` is given, else "wiener".
    niter: iterations (100), or estimates of the spectrum for "wiener" (4).
    alpha: live traces come out as alpha * data + (1 - alpha) * estimate (1); less than 1 denoises.
    perci, percf: first and last threshold, in percent of a window's largest modulus (99, 1).
    schedule: how the threshold falls: "exponential", "linear" or "data".
    mode: the gain above a threshold t: "garrote" (1 - t^2/a^2), "hard" (1) or "soft" (1 - t/a).
    perfreq: take the thresholds from each frequency slice, as the paper does in 3-D (False).
    packing: "spectral" thresholds the summed power of the components' spectra (eq. 12); "time" the
        modulus of the quaternion transform about the axis `mu` (1, 1, 1), and is implied by `mu`.
    w, overlap: window sizes and overlaps in samples, time first; a short list repeats its last value,
        and a size of 0 is the whole axis. By default they follow the band and the gaps.
    pad: the factor by which windows are padded with zeros in space (2; less from three spatial axes up).
    joint: False treats each component alone.
    """
    samples = as_floats(data)
    gather = with_components(samples)
    if gather.ndim - 2 > _MOST_AXES:
        raise IndriError(f"data has {gather.ndim - 2} spatial axes; give at most {_MOST_AXES}")
    live = live_traces(gather, mask)

    thresholds = {"perci": perci, "percf": percf, "schedule": schedule, "mode": mode, "perfreq": perfreq}
    transform = {"packing": packing, "mu": mu}
    given = [name for name, value in (thresholds | transform).items() if value is not None]
    if method is None:
        method = "pocs" if given or niter is not None or alpha is not None else "wiener"
    check_choice("method", method, METHODS)
    if method == "wiener" and given:
        raise IndriError(f"{given[0]}= has no meaning for method=wiener; drop one of the two")
    check_range("niter", niter, least=1, most=_MOST_ITERATIONS)
    check_range("alpha", alpha, least=0, most=1)
    check_range("pad", pad, least=1, most=16)
    niter = int(niter or (100 if method == "pocs" else 4))
    alpha = 1.0 if alpha is None else float(alpha)
    pad = pad or choice.default_pad(gather.shape[1:-1])
    pocs = None
    if method == "pocs":
        perci = 99.0 if perci is None else perci
        percf = min(1.0, perci) if percf is None else percf
        schedule = "exponential" if schedule is None else schedule
        mode = "garrote" if mode is None else mode
        pocs = Pocs(niter, alpha, perci, percf, schedule, mode, bool(perfreq), _basis(packing, mu), pad)
        _check_thresholds(pocs)
    sizes = None if w is None else per_axis("w", w, gather.ndim - 1)
    overlaps = None if overlap is None else per_axis("overlap", overlap, gather.ndim - 1)

    if alpha == 1 and live.all():
        warn("where no trace is missing the data stay unchanged; gaps must be zero traces, or 0 in mask=")
    elif mask is not None and (hollow := np.count_nonzero((live & ~gather.any(axis=-1)).all(axis=0))):
        warn(
            f"mask= calls {hollow} all-zero traces live, so they are not filled; check that it fits the data"
        )
    plan = _Plan(pocs, niter, alpha, pad, sizes, overlaps)
    groups = component_groups(len(gather), joint)
    parts = [_reconstruct(gather[group], live[group], plan) for group in groups]
    filled = parts[0] if len(parts) == 1 else np.concatenate(parts)
    warn_of_empty_traces(filled, live)
    return filled.reshape(samples.shape)


def _basis(packing: str | None, mu: Sequence[float] | None) -> Doubles | None:
    if packing is None:
        packing = "spectral" if mu is None else "time"
    check_choice("packing", packing, PACKINGS)
    if packing == "time":
        return basis_about((1, 1, 1) if mu is None else mu)
    if mu is not None:
        raise IndriError("mu= has no meaning for packing=spectral; drop one of the two")
    return None


def _check_thresholds(pocs: Pocs) -> None:
    check_choice("schedule", pocs.schedule, SCHEDULES)
    check_choice("mode", pocs.mode, MODES)
    check_range("alpha", pocs.alpha, above=0)
    check_range("perci", pocs.perci, above=0, most=100)
    check_range("percf", pocs.percf, least=0, most=pocs.perci)
    if pocs.schedule == "exponential" and pocs.percf == 0:
        raise IndriError("an exponential schedule cannot reach percf=0; raise it, or use schedule=linear")


def _reconstruct(gather: Floats, live: Bools, plan: _Plan) -> Floats:
    wanted = ~live if plan.alpha == 1 else np.ones_like(live)
    recorded = np.where(live[..., None], gather, np.float32(0))
    if not (wanted.any() and recorded.any()):
        return recorded
    # POCS weighs the components as they were recorded; the Wiener estimate does not depend on their units.
    peaks = [peak_scale(recorded)] if plan.pocs else [peak_scale(part) for part in recorded]
    scale = np.reshape(np.array(peaks, np.float32), (-1,) + (1,) * live.ndim)
    recorded /= scale
    period = dominant_period(recorded, live)
    sizes = plan.sizes or choice.default_sizes(live, period)
    model = _estimate(recorded, live, wanted, sizes, period, plan)
    if plan.sizes is None:
        for gaps, wider in choice.wider_windows(live, sizes):
            model[gaps] = _estimate(recorded, live, gaps, wider, period, plan)[gaps]
    model = rescaled(model, scale)
    if plan.alpha == 1:
        np.copyto(model, gather, where=live[..., None])
    else:
        model[live] = (1 - plan.alpha) * model[live] + plan.alpha * gather[live]
    return model


def _estimate(
    recorded: Floats, live: Bools, wanted: Bools, sizes: Sequence[int], period: float, plan: _Plan
) -> Floats:
    shape = recorded.shape[1:]
    sizes = [min(size or n, n) for size, n in zip(sizes, shape, strict=True)]
    overlaps = plan.overlaps or choice.default_overlaps(sizes)
    if len(live) * math.prod(padded_sizes(sizes[:-1], plan.pad)) * sizes[-1] // 2 > _LARGEST_WINDOW:
        listed = ",".join(map(str, reversed(sizes)))
        raise IndriError(f"windows of {listed} with pad={plan.pad:g} are too large; lower w= or pad=")
    traces = np.asarray(wanted.any(axis=0))
    if plan.pocs:
        return estimate_in_windows(recorded, live, traces, sizes, overlaps, plan.pocs.estimate)
    wiener = Wiener(plan.niter, plan.pad, max(round(sizes[-1] / period), 1))
    return estimate_in_windows(recorded, live, traces, sizes, overlaps, wiener.estimate, bandwidth)
