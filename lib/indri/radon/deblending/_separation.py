"""The separation of one gather: its arguments checked, a method chosen, and what there is to report."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, Floats, peak_scale, rescaled
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri._core.geometry import check_time, check_units, coordinates
from indri.radon._outliers import trust
from indri.radon._prepared_gather import MOST_ITERATIONS, Recording
from indri.radon._scan import check_scan, common_scan
from indri.radon.deblending._blend import Blend
from indri.radon.deblending._blender import delays_in_samples
from indri.radon.deblending._dithers import MOST_MISFIT, check_coherence, check_dithers
from indri.radon.deblending._panels import Panels
from indri.radon.deblending._trace_grid import TraceGrid

DEBLEND_NITER = 60
DEBLEND_METHODS = ("auto", "fk", "radon")
# What exceeds its neighbours this many times bypasses the models, which its mere rounding errors could spoil.
WILD = 100
# Slow noise such as ground roll asks for longer scans than this. It is no hyperbola, and its trial is costly.
WIDEST_TRIAL = 500
# Panels that leave this misfit have found the events, even where aliasing hides them from local windows.
EXPLAINED = 0.15


class Deblended(NamedTuple):
    """`misfit` is the share of the blend that was not modelled but shared out, as a ratio of norms.

    `weight` is that of the Radon panels in the model, and `scan` their slownesses if those were chosen.
    """

    sources: Floats
    misfit: float
    weight: float
    scan: Axis | None


def _source_offsets(offset: Axis | ArrayLike | None, shape: tuple[int, ...]) -> Doubles:
    if offset is None:
        return np.zeros(shape)
    rows = [offset] if isinstance(offset, Axis) else np.atleast_2d(offset)
    offsets = np.array([coordinates("offset", row) for row in rows])
    if offsets.shape not in (shape, (1, shape[1])):
        raise IndriError(
            f"offset has shape {offsets.shape} and delay {shape}; give one offset a trace, or one a delay"
        )
    return np.broadcast_to(offsets, shape)


def _component_levels(data: Floats) -> Floats:
    """Of each component's typical trace against the strongest's, so that their units do not matter."""
    levels = np.array([np.median(size[size > 0]) if size.any() else 0 for size in np.abs(data).mean(-1)])
    return np.where(levels > 0, levels / (levels.max() or 1), 1).astype(np.float32)[:, None, None]


def separate_sources(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike | None,
    slowness: Axis | ArrayLike | None,
    delay: ArrayLike | None,
    *,
    method: str = "auto",
    mask: ArrayLike | None = None,
    niter: int = DEBLEND_NITER,
    misfit: float = 0.0,
    fmax: float | None = None,
) -> Deblended:
    """`radon_deblend`, with what a program reports of it."""
    check_time("t", time)
    check_choice("method", method, DEBLEND_METHODS)
    check_range("niter", niter, least=1, most=MOST_ITERATIONS)
    check_range("misfit", misfit, least=0, below=1)
    check_range("fmax", fmax, above=0)
    delays = delays_in_samples(delay, time)
    offsets = _source_offsets(offset, delays.shape)
    if offset is None and (slowness is not None or method == "radon"):
        raise IndriError("Radon panels need the traces' offsets; give them, or give no scan or method")
    slownesses = None if slowness is None else coordinates("slowness", slowness)
    if slownesses is not None and method != "fk":
        check_units(offsets, slownesses, time)
    gather = Recording(data, time, delays.shape[1], mask, mutes=False)
    recorded = gather.samples * gather.live[..., None]
    samples = recorded * np.minimum(WILD * trust(recorded, gather.period), 1)
    scale, wild = np.float32(peak_scale(samples)), recorded - samples
    levels = _component_levels(samples / scale)
    samples = samples / scale / levels
    if not samples.any():
        return Deblended(np.stack([gather.as_given(samples)] * len(delays)), 0, 0, None)

    grid = TraceGrid(offsets[0])
    blend = Blend(samples, delays, grid, (niter, misfit, 0.5 if fmax is None else fmax * time.d))
    order = grid.places.argsort()
    dithered = check_dithers(delays.take(order[blend.heard[order]], 1), blend.period, time.d)
    local = blend.predict(samples)
    model, scan = blend.by_windows(local), None
    if method == "radon" or (method == "auto" and np.ptp(offsets, axis=1).all()):
        # Events are easier to find in the sources than in their blend.
        first = (blend.completed(model) * blend.live[:, None, :, None]).swapaxes(0, 1)
        if slownesses is None:
            scan = common_scan(zip(first, offsets, strict=True), time, fmax=fmax)
            slownesses = scan.coordinates
        elif dithered:
            for source, row in zip(first, offsets, strict=True):
                check_scan(source, time, row, slownesses)
        panels = Panels(time, offsets, delays, slownesses, niter, misfit, fmax)
        # Without dithers, either source predicts the other's events, and held-out traces prove nothing.
        if method == "radon" or not dithered:
            model = blend.by_panels(panels)
        elif scan is None or scan.n <= WIDEST_TRIAL:
            model = blend.with_panels(local, panels)
    left = blend.misfit(model.sources)
    if dithered and not (model.weight and left < EXPLAINED):
        check_coherence(local.coherence, by_windows := blend.misfit(local.sources))
        if left > MOST_MISFIT > by_windows:
            warn(f"the Radon panels leave a misfit of {left:.2f}, so crosstalk remains; use method=auto")
    sources = rescaled(blend.completed(model) * levels[:, None], scale)
    if wild.any():
        sources += blend.shared_out(wild, model)
    each = [gather.as_given(source) for source in sources.swapaxes(0, 1)]
    return Deblended(np.stack(each), left, model.weight, scan if model.weight else None)
