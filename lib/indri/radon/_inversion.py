"""The sparse, high-resolution Radon panel of a gather."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from indri._core.arrays import Floats, rescaled
from indri._core.axis import Axis
from indri._core.geometry import coordinates
from indri.radon._curves import Curve
from indri.radon._fit import PanelFit
from indri.radon._operator import TOL
from indri.radon._prepared_gather import NITER, Recording
from indri.radon._solver import EXPLAINING


class SparsePanel(NamedTuple):
    """Modelled with this `fmax`, `panel` predicts the recorded samples to the relative error `misfit`."""

    panel: Floats
    misfit: float
    fmax: float


def sparse_radon(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    slowness: Axis | ArrayLike | None = None,
    *,
    curve: str = "hyperbolic",
    tau: Axis | None = None,
    mask: ArrayLike | None = None,
    niter: int = NITER,
    misfit: float = 0.0,
    tol: float = TOL,
    fmin: float | None = None,
    fmax: float | None = None,
    method: str = "auto",
    N: int | None = None,
    q: int | None = None,
) -> SparsePanel:
    """A sparse ([component,] slowness, tau) panel m with L m near the ([component,] offset, time) gather.

    L is `butterfly_radon` with `adj=False`, whose arguments these are; `slowness` defaults to `radon_scan`'s
    and `fmax` to the gather's own band. Components share one support. Traces where `mask` is zero (without
    it, those that hold only zeros) and mutes are not fitted, and spikes and noisy traces count for little.
    The iterations end after `niter`, or once the relative error is down to `misfit`.
    """
    tau = time if tau is None else tau
    offsets = coordinates("offset", offset)
    gather = Recording(data, time, len(offsets), mask)
    fit = PanelFit.of(gather, offsets, Curve.named(curve), slowness, fmax, fmin=fmin)
    radon = fit.radon(tau, offsets, tol=tol, fmin=fmin, method=method, N=N, q=q)
    drafts = fit.drafts(tau, fmin) if method == "auto" and not (N or q) else []
    solution = gather.invert(radon, tau, EXPLAINING, niter, misfit, drafts=drafts)
    fit.warn_if_missed()
    return SparsePanel(gather.as_given(rescaled(solution.panel, gather.scale)), solution.misfit, fit.fmax)
