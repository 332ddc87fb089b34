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
    """High-resolution (sparse) Radon transform: the panel of a few peaks that predicts a gather.

    It seeks a sparse m with ``L m`` near the data, where L is `butterfly_radon` with ``adj=False``: our own
    form of Thorson and Claerbout (1985) and Sacchi and Ulrych (1995). Components share one support. Mutes are
    not fitted, and spikes and noisy traces count for little.

    Parameters
    ----------
    data : array ([component,] offset, t)
        The gather.
    time : Axis
        Its time axis.
    offset : Axis or array (offset,)
        Full offsets.
    slowness : Axis or array, optional
        The values of p, in the units of the axes. By default those of `radon_scan`.
    curve : {"hyperbolic", "linear", "parabolic"}
        The moveout, as in `butterfly_radon`.
    tau : Axis, optional
        The intercept times of the panel (default: `time`).
    mask : array, optional
        One value a trace. Those with 0 are not fitted; by default, the all-zero traces.
    niter, misfit : int, float
        Stop after so many iterations, each one transform both ways, or once the relative error is down to
        `misfit`.
    fmin, fmax : float, optional
        The band of L, in Hz. The default `fmax` is the gather's own.
    tol, method, N, q : optional
        The accuracy and algorithm of L, as in `HyperbolicRadon`.

    Returns
    -------
    panel : ndarray ([component,] slowness, tau)
        The sparse panel. The three results are a named tuple.
    misfit : float
        The relative error with which it predicts the recorded samples.
    fmax : float
        The band with which to model it.

    Examples
    --------
    >>> gather = indri.synth(nt=250, nx=32, dx=25, t=[0.3, 0.6], v=[1600, 2200])
    >>> axes = indri.Axis(250, 0, 0.004), indri.Axis(32, 0, 25), indri.Axis(40, 0.0003, 0.00001)
    >>> panel, misfit, fmax = indri.sparse_radon(gather, *axes)
    >>> indri.snr(indri.butterfly_radon(panel, *axes, adj=False, fmax=fmax), gather) > 20
    True
    """
    tau = time if tau is None else tau
    offsets = coordinates("offset", offset)
    gather = Recording(data, time, len(offsets), mask)
    fit = PanelFit.of(gather, offsets, Curve.named(curve), slowness, fmax, fmin=fmin)
    stages = fit.stages(tau, fmin, tol=tol, method=method, N=N, q=q)
    # A method that is asked for by name does all the work.
    solution = gather.invert(
        stages if method == "auto" and not (N or q) else stages[-1:], EXPLAINING, niter, misfit
    )
    fit.warn_if_missed()
    return SparsePanel(gather.as_given(rescaled(solution.panel, gather.scale)), solution.misfit, fit.fmax)
