"""The sparse, high-resolution Radon panel of a gather."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from indri._core.arrays import Floats, rescaled
from indri._core.axis import Axis
from indri._core.geometry import coordinates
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
    slowness: Axis | ArrayLike,
    *,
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

    L is `HyperbolicRadon.forward`, whose arguments these are; `fmax` defaults to the gather's own band.
    Components share one support. Traces where `mask` is zero (without it, those that hold only zeros) and
    mutes are not fitted. The iterations end after `niter`, or once the relative error is down to `misfit`.
    """
    tau = time if tau is None else tau
    offsets, slownesses = coordinates("offset", offset), coordinates("slowness", slowness)
    gather = Recording(data, time, len(offsets), mask)
    fmax = gather.band(fmin) if fmax is None else fmax
    radon = gather.radon(offsets, slownesses, tau, tol=tol, fmin=fmin, fmax=fmax, method=method, N=N, q=q)
    solution = gather.invert(radon, tau, EXPLAINING, niter, misfit)
    return SparsePanel(gather.as_given(rescaled(solution.panel, gather.scale)), solution.misfit, fmax)
