"""Multiples modelled from the slow side of the sparse Radon panel, and subtracted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import TINY, Doubles, Floats, rescaled
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri._core.geometry import coordinates, velocity_by_time
from indri.radon._curves import HYPERBOLA, PARABOLA
from indri.radon._cut import FOLDS, USELESS, Resolution, beyond, multiples_share, resolution, scattered_share
from indri.radon._envelopes import smooth
from indri.radon._events import Events
from indri.radon._fit import PanelFit
from indri.radon._prepared_gather import NITER, Recording
from indri.radon._solver import EXPLAINING

# A chosen scan reaches this far to either side of the primaries' slownesses.
REACH = 0.1
# Velocities that are all this many times those of the events, or the reverse, are suspect. A foot is 3.3.
UNLIKE = 1.8
POOR_FIT = 0.5
# Over this many periods, the subtraction may not raise the power of a trace by more than this share.
HARM_WINDOW, HARM = 30, 0.3


class Separation(NamedTuple):
    """`primaries` and `multiples` add up to the gather. `panel` is its whole sparse panel, before the cut."""

    primaries: Floats
    multiples: Floats
    panel: Floats


class Outcome(NamedTuple):
    """`removed` is a share of the energy, with the spreading made good. The cuts are 0 if none is of use."""

    misfit: float
    removed: float
    least_cut: float
    most_cut: float


def primaries_range(velocity: ArrayLike | None) -> list[float]:
    """What a scan must cover for primaries of these velocities, or for flat ones."""
    if velocity is None:
        return [0.0]
    return [(1 - REACH) / float(np.max(velocity)), (1 + REACH) / float(np.min(velocity))]


def _percent_slower(velocities: Doubles, slownesses: Doubles) -> Doubles:
    """How far under the primaries' velocity each sample of the panel lies."""
    if (slowest := np.abs(slownesses).max()) and not 1 / 30 < velocities.mean() * slowest < 30:
        raise IndriError(
            f"the velocity is near {velocities.mean():.4g}, but the scan starts at {1 / slowest:.4g}; "
            "one is probably in km and the other in m, so give both in the unit of the offsets"
        )
    return 100 * (1 - 1 / np.outer(np.abs(slownesses), velocities).clip(1e-6))


def _warn_if_unlike(velocities: Doubles, events: Events) -> None:
    faster, slower = events.most * velocities.max() < 1 / UNLIKE, events.most * velocities.min() > UNLIKE
    if len(events.weight) > 1 and max(events.weight @ faster, events.weight @ slower) > 0.6:
        warn("the primaries' velocities are far from those of most events; check them and their unit")


def _useful_cuts(limit: Resolution, widest: float) -> tuple[float, float]:
    """The range of the cut where the gather can be helped, with a warning if that is hardly anywhere."""
    full, recorded = limit.fold > np.mean(FOLDS), limit.fold >= 1
    useful = full & (limit.cut < widest)
    if useful.sum() < recorded.sum() / 2:
        cause = "too few offsets" if full.sum() < recorded.sum() / 2 else "too short a spread"
        warn(f"gathers with {cause} to tell multiples from primaries are changed little")
    least, most = np.quantile(limit.cut[useful], [0.1, 0.9]) if useful.any() else (0, 0)
    return float(least), float(most)


def _harmless(multiples: Floats, data: Floats, period: float) -> Floats:
    """The multiples, scaled down where a trace does not hold them, alike for all components."""
    shared, own, power = (
        smooth((a * b).sum(0), HARM_WINDOW * period)
        for a, b in ((data, multiples), (multiples, multiples), (data, data))
    )
    # The greater root of own s^2 - 2 shared s = HARM power.
    most = shared + np.sqrt(shared**2 + HARM * own * power)
    return np.asarray(multiples * (np.minimum(most, own) / (own + TINY)), np.float32)


def separate_multiples(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    scan: Axis | ArrayLike | None,
    velocity: ArrayLike | None,
    *,
    parabolic: bool,
    href: float | None,
    cut: float | None,
    taper: float | None,
    tmin: float | None,
    mask: ArrayLike | None,
    niter: int,
    misfit: float,
    fmax: float | None,
) -> tuple[Separation, Outcome]:
    """`radon_demultiple`, and what a program reports of it."""
    if parabolic == (velocity is not None):
        raise IndriError("give the primaries' velocity, or parabolic for an NMO-corrected gather; not both")
    if href is not None and not parabolic:
        raise IndriError("href= belongs to parabolic moveout; leave it out")
    check_range("cut", cut, below=None if parabolic else 100)
    check_range("taper", taper, least=0)
    check_range("tmin", tmin)
    check_range("href", href, above=0)
    offsets = coordinates("offset", offset)
    gather = Recording(data, time, len(offsets), mask)
    if velocity is None:
        offsets = offsets / (href or np.abs(offsets).max() or 1)
        fit = PanelFit.of(gather, offsets, PARABOLA, scan, fmax, covering=primaries_range(None))
        tau, by_tau, lag = time, None, fit.values[:, None]
    else:
        velocities = velocity_by_time("velocity", velocity, time.n)
        fit = PanelFit.of(gather, offsets, HYPERBOLA, scan, fmax, covering=primaries_range(velocities))
        tau = gather.intercepts(offsets, fit.values)
        by_tau = np.interp(tau.coordinates, time.coordinates, velocities)
        lag = _percent_slower(by_tau, fit.values)
        _warn_if_unlike(by_tau, fit.events)
    amplitudes = fit.amplitudes()
    panel, residual, misfit = fit.solve(tau, amplitudes, EXPLAINING, niter, misfit)
    recorded = gather.sound / amplitudes.recorded
    if cut is None:
        limit = resolution(fit, tau.coordinates, by_tau)
        scattered = min(scattered_share(recorded, residual * gather.open), misfit**2)
        share = multiples_share(fit, panel, scattered, lag, limit, taper)
        cuts = _useful_cuts(limit, 100 * limit.cut.min() if parabolic else USELESS)
        if misfit > POOR_FIT:
            warn(f"gathers with a misfit over {POOR_FIT} keep many multiples; remove statics and noise first")
    else:
        share, cuts = beyond(lag, cut, abs(cut) if taper is None else taper), (cut, cut)
    if cuts[0] and lag.max() < cuts[0] / 2:
        warn("the scan holds nothing slower than the cut, so nothing is removed; scan further")
    elif cuts[0] and lag.min() > 1.5 * cuts[0]:
        warn("the whole scan is slower than the cut, so primaries are removed too; let the scan cover them")
    if parabolic and len(fit.events.weight) > 1 and fit.events.least.min() > cuts[1] > 0:
        warn("no event is flat, so all are taken for multiples; parabolic=y needs NMO-corrected gathers")
    if tmin is not None:
        share = share * (tau.coordinates >= tmin)
    modelled = _harmless(
        fit.radon(tau, offsets).forward(panel * share) * gather.open, recorded, gather.period
    )
    removed = float((modelled * (2 * recorded - modelled)).sum() / (np.square(recorded).sum() + TINY))
    multiples = rescaled(modelled * amplitudes.recorded, gather.scale)
    parts = (
        gather.samples - multiples,
        multiples,
        rescaled(panel[..., -time.n :] * amplitudes.by_time, gather.scale),
    )
    return Separation(*map(gather.as_given, parts)), Outcome(misfit, max(removed, 0), *cuts)


def radon_demultiple(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    scan: Axis | ArrayLike | None = None,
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
    """Radon demultiple: subtract what is slower than the primaries in a sparse Radon panel.

    Only the multiples are modelled and subtracted (after Foster and Mosher, 1992), so what the panel does not
    explain stays with the primaries. Mutes and dead traces are left as they are.

    Parameters
    ----------
    data : array ([component,] offset, t)
        A CMP gather.
    time : Axis
        Its time axis, in s.
    offset : Axis or array (offset,)
        Full offsets.
    scan : Axis or array, optional
        Slownesses, or with `parabolic` residual moveouts. By default they follow from the gather.
    velocity : float or array (t,)
        The primaries' NMO velocity, in the units of the axes. Give this or `parabolic`.
    parabolic : bool
        The gather is NMO-corrected. `scan`, `cut` and `taper` are then residual moveouts q in s, along
        ``t = tau + q (h / href)^2``.
    href : float, optional
        The offset at which q is measured (default: the largest).
    cut : float, optional
        The panel counts as multiples from so many percent slower than the primaries, or from this q. By
        default it follows the moveout that the live offsets and the band resolve at each time.
    taper : float, optional
        Width of the ramp that is centred on the cut, in the same unit (default: as wide as a given `cut`).
    tmin : float, optional
        No multiple has an earlier intercept time.
    mask : array, optional
        One value a trace, non-zero where live. By default the all-zero traces are dead.
    niter, misfit : int, float
        Stop after so many iterations, or once the relative error of the fit is down to `misfit`.
    fmax : float, optional
        The highest frequency modelled, in Hz (default: the gather's own band).

    Returns
    -------
    primaries, multiples : ndarray
        Shaped as `data`, to which they add up. The three results are a named tuple.
    panel : ndarray ([component,] scan, t)
        The whole sparse panel, before the cut.

    Examples
    --------
    >>> primaries = indri.synth(nt=300, nx=40, dx=30, t=[0.3, 0.8], v=2200)
    >>> gather = primaries + indri.synth(nt=300, nx=40, dx=30, t=0.6, v=1500)
    >>> time, offset = indri.Axis(300, 0, 0.004), indri.Axis(40, 0, 30)
    >>> indri.snr(indri.radon_demultiple(gather, time, offset, velocity=2200).primaries, primaries) > 25
    True
    """
    return separate_multiples(
        data, time, offset, scan, velocity, parabolic=parabolic, href=href, cut=cut, taper=taper, tmin=tmin,
        mask=mask, niter=niter, misfit=misfit, fmax=fmax,
    )[0]  # fmt: skip
