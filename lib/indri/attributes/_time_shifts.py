"""Time-lapse shifts: a global search, refined by quaternion phase."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Floats, as_floats, component_groups
from indri._core.components import Window, as_line, balancing_scales, window_or
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri._core.period import period_of
from indri.attributes._phase_shifts import PERIODS, edges_of, phase_shifts, warp
from indri.attributes._warping import balanced, confidence_of, search_shifts

SHIFT_OUTPUTS = ("time", "space", "aligned", "confidence", "edges")
LATERAL = 0.1

_TRACES = 15
_REACH_PERIODS = 5
# Long, so that reflections still outweigh the noise between them.
_AGC_PERIODS = 16
# Unrelated records seldom reach this confidence.
_TRUSTED = 0.2


class _Match(NamedTuple):
    """Shifts (2, x, t) in samples and traces, and their confidence (x, t)."""

    shifts: Floats
    confidence: Floats


def _match(
    monitor: Floats, base: Floats, w: Window, lateral: float, search: bool, reach: float | None
) -> _Match:
    recorded = np.asarray(base.any(axis=(0, 2)) & monitor.any(axis=(0, 2)))[:, None]
    monitor, base = (np.where(recorded, record / balancing_scales(record), 0) for record in (monitor, base))
    period, nt = period_of(base), base.shape[-1]
    window = window_or(w, base, _TRACES, PERIODS * period)
    reach = min(_REACH_PERIODS * period, nt / 4) if reach is None else min(reach, nt)
    even_monitor, even_base = (balanced(record, _AGC_PERIODS * period) for record in (monitor, base))
    live = base.any(axis=0)
    if search:
        del monitor, base
        start = search_shifts(even_monitor, even_base, period, reach)
        shifts = phase_shifts(even_monitor, even_base, start, period, window, lateral)
    else:
        shifts = phase_shifts(monitor, base, None, period, window, lateral)
    confidence = confidence_of(warp(even_monitor, shifts), even_base, period, reach, window) * recorded
    if live.any() and np.mean(confidence[live] > _TRUSTED) < 0.25:
        warn(
            "under a quarter of the samples match at one clear shift; look at the confidence, "
            + ("and raise maxshift= if shifts may be larger" if search else "or leave out search=n")
        )
    return _Match(shifts, confidence)


def shifts_and_confidence(
    data: ArrayLike,
    reference: ArrayLike | None,
    *,
    output: str | None,
    w: Window,
    lateral: float,
    joint: bool,
    dt: float,
    dx: float,
    search: bool,
    maxshift: float | None,
) -> tuple[Floats, Floats | None]:
    """The result of `qshift`, and from the same work its confidence. Edges have none."""
    output = output or ("edges" if reference is None else "time")
    check_choice("output", output, SHIFT_OUTPUTS)
    if (reference is None) != (output == "edges"):
        raise IndriError("shifts take two records and edges one; give reference= unless output=edges")
    check_range("lateral", lateral, least=0, most=10)
    check_range("dt", dt)
    check_range("dx", dx)
    check_range("maxshift", maxshift, above=0)
    if maxshift is not None and (not search or reference is None or not dt):
        raise IndriError(
            "maxshift= bounds the search, which needs reference=, search=y and a time step; omit it"
        )
    record = as_floats(data)
    gather = as_line(record)
    base = None if reference is None else as_line(as_floats(reference, "reference"), "reference")
    if base is not None and base.shape != gather.shape:
        raise IndriError(f"data has shape {gather.shape} and reference {base.shape}; give them one shape")

    groups = component_groups(len(gather), joint)
    shape = gather.shape[1:] if joint else record.shape
    if base is None:
        return np.reshape([edges_of(gather[group], w) * np.float32(abs(dt)) for group in groups], shape), None

    reach = None if maxshift is None else maxshift / abs(dt)
    matches = [_match(gather[group], base[group], w, lateral, search, reach) for group in groups]
    confidence = np.reshape([match.confidence for match in matches], shape)
    if output == "confidence":
        return confidence, confidence
    if output == "aligned":
        moved = [warp(gather[g], match.shifts) for g, match in zip(groups, matches, strict=True)]
        return np.reshape(
            np.concatenate(moved) * gather.any(axis=-1, keepdims=True), record.shape
        ), confidence
    axis, step = (0, dt) if output == "time" else (1, dx)
    return np.reshape([match.shifts[axis] * np.float32(step) for match in matches], shape), confidence


def qshift(
    data: ArrayLike,
    reference: ArrayLike | None = None,
    *,
    output: str | None = None,
    w: Window = None,
    lateral: float = LATERAL,
    joint: bool = True,
    dt: float = 1.0,
    dx: float = 1.0,
    search: bool = True,
    maxshift: float | None = None,
) -> Floats:
    """Time-lapse (4D) time shifts and lateral shifts between two surveys, or the edges in one.

    The shifts are such that ``data(x + space, t + time) = reference(x, t)``, so a positive time means that
    the data are late. Dynamic warping (after Hale, 2013) searches all time shifts, and quaternion phase
    (after Witten and Shragge, 2006) refines them: the analytic signals split into one part for each sense of
    dip, and each phase difference is ``u time + v space``, with u and v the local frequency and wavenumber.
    Our estimate solves these equations by least squares in windows.

    Parameters
    ----------
    data, reference : array ([component,] x, t)
        The monitor and the base survey. Edges take no reference.
    output : {"time", "space", "aligned", "confidence", "edges"}, optional
        "time", the default, is in the unit of `dt`, and "space" in that of `dx`. "aligned" is the data moved
        onto the reference. "confidence" runs from 0, where another cycle fits as well, to 1 for a perfect and
        unique match. "edges", the default without a reference, is the sum of the delays to the two
        neighbouring traces: zero on a plane event, and the throw at a fault.
    w : int or (int, int), optional
        Window in samples and traces. The default is four periods by 15, or by 1 for edges.
    lateral : float
        Along a lone dip no shift can be seen, and the least ``time^2 + (space / lateral)^2``, in samples and
        traces, is taken. 0 seeks time shifts only, and 1 gives the shift normal to the layers.
    joint : bool
        One shift for all components. False gives one each.
    dt, dx : float
        Sample interval and trace spacing.
    search : bool
        False uses phase alone, from long waves to short, which is safe to half a period.
    maxshift : float, optional
        The largest time shift searched, in the unit of `dt`. The default is five periods, or a quarter of the
        trace if that is less.

    Returns
    -------
    ndarray (x, t)
        The chosen output. "aligned", and all results with ``joint=False``, are shaped as `data`.

    Examples
    --------
    >>> base, monitor = (indri.synth(nt=250, nx=20, t=[0.3, t]) for t in (0.7, 0.706))
    >>> delay = indri.qshift(monitor, base, dt=0.004)
    >>> print(f"{1000 * delay[10, 175]:.0f} ms at 0.7 s")
    6 ms at 0.7 s
    """
    return shifts_and_confidence(
        data, reference, output=output, w=w, lateral=lateral, joint=joint, dt=dt, dx=dx,
        search=search, maxshift=maxshift,
    )[0]  # fmt: skip
