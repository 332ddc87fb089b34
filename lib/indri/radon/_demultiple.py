"""Multiples modelled from the slow side of the sparse Radon panel, and subtracted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, Floats, rescaled
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri._core.geometry import coordinates, velocity_by_time
from indri.radon._parabolic import shared_parabolic
from indri.radon._prepared_gather import NITER, Recording
from indri.radon._solver import EXPLAINING, Operator

# The middle and the width of the cut: percent of the primaries' velocity, or seconds of residual moveout.
HYPERBOLIC_CUT, PARABOLIC_CUT = 8.0, 0.1


class Separation(NamedTuple):
    """`primaries` and `multiples` add up to the gather. `panel` is its whole sparse panel, before the cut."""

    primaries: Floats
    multiples: Floats
    panel: Floats


def _percent_slower(velocity: ArrayLike, time: Axis, tau: Axis, slownesses: Doubles) -> Doubles:
    """How far under the primaries' velocity each sample of the panel lies."""
    velocities = velocity_by_time("velocity", velocity, time.n)
    if (slowest := np.abs(slownesses).max()) and not 1 / 30 < velocities.mean() * slowest < 30:
        raise IndriError(
            f"the velocity is near {velocities.mean():.4g}, but the scan starts at {1 / slowest:.4g}; "
            "one is probably in km and the other in m, so give both in the unit of the offsets"
        )
    by_tau = np.interp(tau.coordinates, time.coordinates, velocities)
    return 100 * (1 - 1 / np.outer(np.abs(slownesses), by_tau).clip(1e-6))


def radon_demultiple(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    scan: Axis | ArrayLike,
    velocity: ArrayLike | None = None,
    *,
    parabolic: bool = False,
    href: float | None = None,
    cut: float | None = None,
    taper: float | None = None,
    tmin: float | None = None,
    mask: ArrayLike | None = None,
    niter: int = NITER,
    misfit: float = 0.0,
    fmax: float | None = None,
) -> Separation:
    """Split a ([component,] offset, time) gather into primaries and what is slower (Foster and Mosher 1992).

    `scan` holds slownesses, and `velocity` the primaries' velocity: one value, or one for each time. The
    panel of `sparse_radon` counts as multiples from `cut` percent slower, across a ramp `taper` percent
    wide, and from intercept time `tmin` on. Only those are modelled and subtracted, so what the panel does
    not explain stays with the primaries. Mutes and dead traces are left as they are.

    With `parabolic`, the gather is already moved out and needs no velocity. `scan`, `cut` and `taper` are
    then residual moveouts q, in seconds at the offset `href` (default: the largest): t = tau + q (h/href)^2.
    """
    if parabolic == (velocity is not None):
        raise IndriError("give the primaries' velocity, or parabolic for a moved-out gather; not both")
    if href is not None and not parabolic:
        raise IndriError("href= belongs to parabolic moveout; leave it out")
    cut = (PARABOLIC_CUT if parabolic else HYPERBOLIC_CUT) if cut is None else cut
    taper = abs(cut) if taper is None else taper
    check_range("cut", cut, below=None if parabolic else 100)
    check_range("taper", taper, least=0)
    check_range("tmin", tmin)
    check_range("href", href, above=0)
    offsets, values = coordinates("offset", offset), coordinates("scan", scan)
    gather = Recording(data, time, len(offsets), mask)
    fmax = gather.band() if fmax is None else fmax
    radon: Operator
    if velocity is None:
        squares = (offsets / (href or np.abs(offsets).max() or 1)) ** 2
        tau, radon = time, shared_parabolic(time, squares.tobytes(), values.tobytes(), fmax)
        lag = values[:, None]
    else:
        tau = gather.intercepts(offsets, values)
        radon = gather.radon(offsets, values, tau, fmax=fmax)
        lag = _percent_slower(velocity, time, tau, values)
    share = np.sin(np.pi / 2 * ((lag - cut) / max(taper, 1e-9) + 0.5).clip(0, 1)) ** 2
    if not share.any():
        warn("the scan holds nothing slower than the cut, so nothing is removed; scan further")
    elif share.min() == 1:
        warn("the whole scan is slower than the cut, so primaries are removed too; let the scan cover them")
    if tmin is not None:
        share = share * (tau.coordinates >= tmin)
    panel = gather.invert(radon, tau, EXPLAINING, niter, misfit).panel
    multiples = rescaled(radon.forward(panel * share.astype(np.float32)) * gather.known, gather.scale)
    parts = gather.samples - multiples, multiples, rescaled(panel[..., -time.n :].copy(), gather.scale)
    return Separation(*map(gather.as_given, parts))
