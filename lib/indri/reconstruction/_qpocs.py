"""Reconstruction of missing traces: the one call."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Floats, as_floats
from indri._core.errors import warn
from indri._core.local_spectra import warn_of_empty_traces
from indri._core.regular_gaps import warn_of_regular_gaps
from indri.reconstruction._filling import reconstruct
from indri.reconstruction._plan import make_plan
from indri.reconstruction._survey import Survey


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
    position: ArrayLike | None = None,
    outside: bool = True,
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
    pad: the factor by which windows are padded with zeros in space (2; for "pocs", less from 4-D up).
    joint: False treats each component alone.
    position: where each live trace was recorded, in cells from the first. It is shaped as the traces, or
        (axis, ..., x) with x first for several spatial axes. All output is on the grid.
    outside: False leaves the cells outside the survey's outline empty.
    """
    samples = as_floats(data)
    survey = Survey.of(samples, mask, position, outside)
    plan = make_plan(
        survey, method=method, niter=niter, alpha=alpha, perci=perci, percf=percf, schedule=schedule,
        mode=mode, perfreq=perfreq, packing=packing, mu=mu, w=w, overlap=overlap, pad=pad,
    )  # fmt: skip
    gather, live = survey.gather, survey.live
    if plan.alpha == 1 and live.all() and position is None:
        warn("where no trace is missing the data stay unchanged; gaps must be zero traces, or 0 in mask=")
    elif mask is not None and (hollow := np.count_nonzero((live & ~gather.any(axis=-1)).all(axis=0))):
        warn(
            f"mask= calls {hollow} all-zero traces live, so they are not filled; check that it fits the data"
        )
    if plan.pocs:
        warn_of_regular_gaps(np.asarray(live.any(axis=0)), "thresholding", "use method=wiener")
    filled = reconstruct(survey, plan, joint)
    warn_of_empty_traces(filled, live | ~survey.inside)
    return filled.reshape(samples.shape)
