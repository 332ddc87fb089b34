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
from indri.radon._solver import Operator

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
    """Sum (..., offset, time) gathers along t = sqrt(tau^2 + p^2 h^2) to (..., slowness, tau) panels.

    `curve="linear"` sums along t = tau + p h, with the signs of p and h, and `curve="parabolic"` along
    t = tau + p h^2 (Khasahmadi and Gholami 2016, eqs. 1 to 4). `slowness` holds p, by default `radon_scan`'s.

    With `adj=False`, model gathers from panels. `mask` has one value a trace, and traces where it is zero
    are not summed, or not modelled. The other arguments are those of `HyperbolicRadon`, but without `fmax`
    each gather is summed over just the band that it needs to meet `tol`. Calls with one geometry share
    plans; `reuse` tells that many will follow.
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
