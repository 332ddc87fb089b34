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
    """The velocities over which to scan (component, ..., offset, time) gathers, in the units of their axes.

    A coarse spectrum of every moveout that the spread could show is picked. The scan covers those picks with
    a wide margin, in steps that the band and the spread resolve.

    >>> import indri
    >>> gather, time, offset = indri.synth(dx=25), indri.Axis(500, 0, 0.004), indri.Axis(100, 0, 25)
    >>> scan = indri.velocity_scan(gather, time, offset)
    >>> indri.velpick(indri.qvscan(gather, time, offset, scan), time, scan).shape
    (500,)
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
    """The (..., velocity, time) spectra of (component, ..., offset, time) gathers.

    `offset` is one row for all the gathers, or (..., offset).

    With D the quaternion samples along t = sqrt(tau^2 + h^2 / v^2) on N traces, and sums over tau that
    take `nb` samples on each side, the types (after Grandi, Mazzotti and Stucchi 2007) are

    - semblance: sum_tau |sum_h D|^2 / (N sum_tau sum_h |D|^2), from 0 to 1;
    - matched: the same, of the traces' correlations with an analytic wavelet. That is a Ricker of peak
      frequency `f`, or else has the gather's own amplitude spectrum;
    - covariance: (l_1 - n) / n log(arithmetic mean / geometric mean of l), for the eigenvalues l of the
      quaternion covariance of `groups` partial stacks, n being the mean of all but the largest.
      `balance` adds each group's own noise to the diagonal and then scales that to one, lest a single loud
      group pass for an event; without it this is the measure of Key and Smithson (1990);
    - combined: matched times covariance;
    - correlation: |sum_h rho| / sum_h |rho|, where rho is a trace's correlation with that wavelet over its
      norm in the window. This is eq. 15 of the review, whereas matched is our own form;
    - eigenvalue: (l_1 - n) / n alone. With `balance=False` and `eps=0` this is eq. 16 of the review.

    Samples with tau / t under `str` are muted. `eps` adds that share of white noise, so that silence is
    not coherent. `mask` has one value a trace. `joint=False` scans each component alone, and keeps that axis.

    The traces are first balanced by an AGC of length `agc`, in the unit of `time`; 0 applies none. The
    default is that of `qgain`, or none with `eps=0`, which gives the plain formulas. Without `velocity`, the
    scan is that of `velocity_scan`.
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
