"""The Radon transform as one call, with the band and the scan taken from the data."""

import math

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import MAX_COMPONENTS, Doubles, Floats, as_floats, live_traces, peak_scale
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri._core.geometry import as_panels, check_time, coordinates
from indri.radon._band import highest_frequency
from indri.radon._operator import LEAST_TOL, MOST_TOL, TOL, each_panel
from indri.radon._plans import radon_plan
from indri.radon._stages import Operator

# The share of tol that leaving out high frequencies may use.
BAND_SHARE = 0.4
# From this many gathers on, building a plan's tables counts for little.
MANY_GATHERS = 6


def _norm(samples: Floats, scale: float) -> float:
    return float(np.linalg.norm(samples * np.float32(1 / scale)))


def _masked(gathers: Floats, mask: Floats) -> Floats:
    """One row of `mask` serves all gathers. A larger one is read as `live_traces` reads it."""
    alike = gathers.ndim == 2 or mask.size == gathers.shape[-2]
    live = live_traces(gathers.reshape(-1, *gathers.shape[-2:]) if alike else gathers, mask)
    return gathers * live.reshape(*gathers.shape[:-1], 1)


def _scan_of(samples: Floats, time: Axis, offsets: Doubles, curve: str, fmax: float | None) -> Axis:
    """One scan for any batch, from its fullest gathers."""
    from indri.radon._scan import common_scan

    if len(gathers := samples.reshape(-1, *samples.shape[-2:])) <= MAX_COMPONENTS:
        return common_scan([(gathers, offsets)], time, curve=curve, fmax=fmax)
    fullest = np.argsort(-gathers.any(-1).sum(-1), kind="stable")[:MAX_COMPONENTS]
    return common_scan([(gather, offsets) for gather in gathers[fullest]], time, curve=curve, fmax=fmax)


def butterfly_radon(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    slowness: Axis | ArrayLike | None = None,
    *,
    curve: str = "hyperbolic",
    adj: bool = True,
    tau: Axis | None = None,
    mask: ArrayLike | None = None,
    tol: float = TOL,
    fmin: float | None = None,
    fmax: float | None = None,
    method: str = "auto",
    N: int | None = None,
    q: int | None = None,
    reuse: bool = False,
) -> Floats:
    """Fast hyperbolic, linear (tau-p) or parabolic Radon transform: gathers to panels, or back.

    The panel is the plain sum over offsets h along (Khasahmadi and Gholami, 2016, eqs. 1 to 4)::

        hyperbolic  t = sqrt(tau^2 + p^2 h^2)
        linear      t = tau + p h, with the signs of p and h
        parabolic   t = tau + p h^2

    By default the quickest algorithm that meets `tol` is taken; `N` and `q` select the butterfly. The two
    directions are adjoints, not inverses: `sparse_radon` finds a panel that gives the gather back.

    Parameters
    ----------
    data : array (..., offset, t), or with ``adj=False`` (..., slowness, tau)
        The gathers, or the panels.
    time : Axis
        The time axis of the gathers.
    offset : Axis or array (offset,)
        Full offsets.
    slowness : Axis or array, optional
        The values of p, in the units of the axes. By default those of `radon_scan`; panels need them given.
    curve : {"hyperbolic", "linear", "parabolic"}
        The path of the sum.
    adj : bool
        False models gathers from panels.
    tau : Axis, optional
        The intercept times of the panel (default: `time`).
    mask : array, optional
        One value a trace. Those with 0 are not summed, or not modelled.
    tol : float
        Relative error.
    fmin, fmax : float, optional
        Where the gain falls to one half, in Hz. Without `fmax`, each gather is summed over just the band that
        it needs to meet `tol`; with it, the two directions are exact adjoints.
    method, N, q : optional
        The algorithm for hyperbolas, as in `HyperbolicRadon`.
    reuse : bool
        Calls with one geometry share their plans. True tells that many will follow.

    Returns
    -------
    ndarray (..., slowness, tau), or with ``adj=False`` (..., offset, t)
        The panels, or the gathers.

    Examples
    --------
    >>> gather, velocity = indri.synth(nx=48, dx=25, t=0.8, v=2000), np.arange(1500, 3000, 50)
    >>> panel = indri.butterfly_radon(gather, indri.Axis(500, 0, 0.004), indri.Axis(48, 0, 25), 1 / velocity)
    >>> row, sample = np.unravel_index(panel.argmax(), panel.shape)
    >>> print(velocity[row], sample * 0.004)
    2000 0.8
    """

    def masked(gathers: Floats) -> Floats:
        return gathers if mask is None else _masked(gathers, as_floats(mask, "mask"))

    tau = time if tau is None else tau
    check_time("t", time)
    check_time("tau", tau)
    check_range("tol", tol, least=LEAST_TOL, most=MOST_TOL)
    offsets = coordinates("offset", offset)
    if slowness is None:
        if not adj:
            raise IndriError("a panel does not tell its scan; give the slownesses that it was made with")
        slowness = _scan_of(
            masked(as_panels(data, "data", (len(offsets), time.n))), time, offsets, curve, fmax
        )
    slownesses = coordinates("slowness", slowness)
    samples = as_panels(data, "data", (len(offsets), time.n) if adj else (len(slownesses), tau.n))

    reuse = reuse or math.prod(samples.shape[:-2]) >= MANY_GATHERS

    def plan(tol: float, fmax: float | None) -> Operator:
        options = {"tau": tau, "tol": tol, "fmin": fmin, "fmax": fmax, "method": method, "N": N, "q": q}
        return radon_plan(time, offsets, slownesses, curve=curve, reuse=reuse, **options)

    def stack_to(tol: float, gather: Floats) -> Floats:
        return plan(tol, highest_frequency(gather, time.d, BAND_SHARE * tol, fmin or 0)).adjoint(gather)

    def stack(gather: Floats) -> Floats:
        panel = stack_to(tol, gather)
        # Errors follow the data's energy, and add up as noise does. If the scan misses most of that
        # energy, the panel is weaker than noise would make it, and they must shrink with it.
        scale = peak_scale(gather)
        as_noise = _norm(gather, scale) * math.sqrt(panel.size / max(time.n, tau.n * tau.d / time.d))
        if 0 < (norm := _norm(panel, scale)) < as_noise / 2 and not (N and q):
            return stack_to(max(tol * 2.0 ** math.floor(math.log2(norm / as_noise)), LEAST_TOL), gather)
        return panel

    if not adj:
        return masked(plan(tol, fmax).forward(samples))
    if fmax is not None:
        return plan(tol, fmax).adjoint(masked(samples))
    return each_panel(stack, masked(samples))
