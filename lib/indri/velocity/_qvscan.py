"""Velocity spectra as one call, and the scan that suits a gather."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, Floats, as_floats, live_traces, with_components
from indri._core.axis import Axis
from indri._core.errors import check_choice, check_range
from indri._core.geometry import check_panels, check_time, check_units, coordinates
from indri.velocity._batches import Gathers, scan_gathers
from indri.velocity._hyperbolas import STRETCH
from indri.velocity._scan_choice import SAMPLES, chosen_scan, find_trend
from indri.velocity._spectra import EPS, GROUPS, MOST_GROUPS, NB, TYPES


def _offsets(offset: Axis | ArrayLike, shape: tuple[int, ...]) -> Doubles:
    """One row for all the (..., x) traces, or one for each gather."""
    if not isinstance(offset, Axis) and np.shape(offset) == shape:
        return coordinates("offset", np.ravel(offset)).reshape(shape)
    return coordinates("offset", offset)


def _gathers(
    data: ArrayLike, time: Axis, offset: Axis | ArrayLike, mask: ArrayLike | None, joint: bool
) -> tuple[Gathers, tuple[int, ...]]:
    """And the shape that their spectra take."""
    check_time("t", time)
    samples = as_floats(data)
    gathers = with_components(samples)
    offsets = np.abs(_offsets(offset, gathers.shape[1:-1]))
    check_panels("data", samples, (offsets.shape[-1], time.n))
    flat = (len(gathers) if joint else 1, -1, offsets.shape[-1])
    live = live_traces(gathers, mask).reshape(flat)
    offsets = np.broadcast_to(offsets, gathers.shape[:-1]).reshape(flat)[0]
    shape = gathers.shape[1:-2] if joint else samples.shape[:-2]
    return Gathers(gathers.reshape(*flat, time.n), live, time, offsets), shape


def velocity_scan(
    data: ArrayLike, time: Axis, offset: Axis | ArrayLike, *, mask: ArrayLike | None = None
) -> Axis:
    """Choose the range and step of velocities for `qvscan`, as it does when given none.

    A coarse spectrum of every moveout that the spread could show is picked. The scan covers those picks with
    a wide margin, in steps that the band and the spread resolve.

    Parameters
    ----------
    data : array ([component,] ..., offset, t)
        CMP gathers. Of many, a few of the highest fold are used.
    time : Axis
        Their time axis.
    offset : Axis, or array ([...,] offset)
        Full offsets: one row for all gathers, or one for each.
    mask : array, optional
        One value a trace; those with 0 are left out. By default, the all-zero traces are.

    Returns
    -------
    Axis
        The velocities, in the units of the axes.

    Examples
    --------
    >>> gather = indri.synth(nx=48, dx=50, t=[0.6, 1.2], v=[1800, 2400])
    >>> scan = indri.velocity_scan(gather, indri.Axis(500, 0, 0.004), indri.Axis(48, 0, 50))
    >>> print(1000 < scan.o < 1800, 2400 < scan.coordinates[-1] < 6000)
    True True
    """
    (samples, live, _, offsets), _ = _gathers(data, time, offset, mask, True)
    fullest = np.argsort(-live.sum(axis=(0, 2)), kind="stable")[:SAMPLES]
    return chosen_scan(find_trend(((samples[:, n] * live[:, n, :, None], offsets[n]) for n in fullest), time))


def qvscan(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    velocity: Axis | ArrayLike | None = None,
    *,
    type: str = "semblance",
    nb: int = NB,
    str: float = STRETCH,
    mask: ArrayLike | None = None,
    joint: bool = True,
    f: float | None = None,
    groups: int = GROUPS,
    balance: bool = True,
    eps: float = EPS,
    agc: float | None = None,
) -> Floats:
    """Velocity analysis: semblance and sharper spectra of CMP gathers, from all components together.

    Let D be the quaternion samples of N traces along ``t = sqrt(tau^2 + h^2 / v^2)``, with sums over tau in a
    short window. Let l be the eigenvalues of the quaternion covariance of partial stacks, and n the mean of
    all but the largest, l_1. The measures are::

        semblance    sum_tau |sum_h D|^2 / (N sum_tau sum_h |D|^2), from 0 to 1
        matched      the same, of the traces' correlations with an analytic wavelet
        covariance   (l_1 - n) / n log(arithmetic mean / geometric mean of l)
        combined     matched times covariance
        correlation  |sum_h rho| / sum_h |rho|, where rho is a trace's correlation with that wavelet
                     over its norm in the window
        eigenvalue   (l_1 - n) / n

    The first four are our own forms of those of Grandi, Mazzotti and Stucchi (2007). With ``eps=0``,
    "correlation" is eq. 15 of the review of quaternion processing (2021), and "eigenvalue" with
    ``balance=False`` its eq. 16.

    Parameters
    ----------
    data : array ([component,] ..., offset, t)
        The gathers.
    time : Axis
        Their time axis.
    offset : Axis, or array ([...,] offset)
        Full offsets: one row for all gathers, or one for each.
    velocity : Axis or array, optional
        The velocities to scan, in the units of the axes. By default those of `velocity_scan`.
    type : str
        One of the measures above.
    nb : int
        Samples that the window takes on each side.
    str : float
        Stretch mute: samples with ``tau / t`` under this are left out.
    mask : array, optional
        One value a trace; those with 0 are left out. By default, the all-zero traces are.
    joint : bool
        False scans each component alone, and keeps that axis.
    f : float, optional
        Peak frequency of a Ricker wavelet to correlate with, in Hz. By default the wavelet has the gather's
        own amplitude spectrum.
    groups : int
        Number of partial stacks.
    balance : bool
        Add each partial stack's own noise to the covariance's diagonal and scale that to one, lest a single
        high-amplitude stack pass for an event. False gives the measure of Key and Smithson (1990).
    eps : float
        White noise added, as a share of the energy nearby, so that silence is not coherent.
    agc : float, optional
        Window of an AGC that comes first, in the unit of `time`; 0 applies none. The default is that of
        `qgain`, or none with ``eps=0``, which gives the plain formulas.

    Returns
    -------
    ndarray (..., velocity, t)
        One spectrum for each gather.

    Examples
    --------
    >>> noisy, _ = indri.degrade(indri.synth(nc=3, nx=48, dx=50, t=1.2, v=2400), snr=0)
    >>> time, offset, scan = indri.Axis(500, 0, 0.004), indri.Axis(48, 0, 50), indri.Axis(30, 1500, 50)
    >>> print(scan.coordinates[indri.qvscan(noisy, time, offset, scan)[:, 300].argmax()])  # at 1.2 s
    2400.0
    """
    check_choice("type", type, TYPES)
    check_time("t", time)
    check_range("nb", nb, least=0)
    check_range("str", str, least=0, below=1)
    check_range("f", f, above=0, below=0.5 / time.d)
    check_range("groups", groups, least=2, most=MOST_GROUPS)
    check_range("eps", eps, least=0, most=1)
    check_range("agc", agc, least=0)
    gathers, shape = _gathers(data, time, offset, mask, joint)
    velocities = coordinates(
        "velocity", velocity_scan(data, time, offset, mask=mask) if velocity is None else velocity
    )
    check_range("velocity", velocities.min(), above=0)
    check_units(gathers.offsets, 1 / velocities, time)
    panels = scan_gathers(
        gathers, velocities, type=type, nb=nb, stretch=str, f=f, groups=groups, balance=balance, eps=eps,
        agc=0 if agc is None and not eps else agc,
    )  # fmt: skip
    return panels.reshape(*shape, len(velocities), time.n)
