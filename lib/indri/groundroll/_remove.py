"""Ground roll removed from a raw shot, with no velocity or band given."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, Floats, peak_scale, rescaled
from indri._core.axis import Axis
from indri._core.components import as_line
from indri._core.errors import IndriError, check_range, warn
from indri._core.levels import trace_scales
from indri._core.mutes import muted
from indri._core.no_harm import never_louder
from indri._core.period import period_of
from indri._core.source_position import accept_offsets
from indri.conditioning import as_offsets, as_traces, usual_step
from indri.groundroll._cone import Cone, find_cone
from indri.groundroll._left_in import warn_if_left_in
from indri.groundroll._separate import ground_roll

_FEWEST_TRACES, _FEWEST_SAMPLES = 6, 16


def _signed(offsets: Doubles) -> Doubles:
    """Offsets of one sign that fall and then rise are a split spread's, and its first side is negated."""
    nearest = int(np.abs(offsets).argmin())
    steps = np.diff(np.abs(offsets))
    split = 0 < nearest < len(steps) and (steps[:nearest] <= 0).all() and (steps[nearest:] >= 0).all()
    if not split or offsets.min() < 0 < offsets.max():
        return offsets
    # The nearest trace is on the side whose next trace is the farther.
    first_side = nearest + (abs(offsets[nearest - 1]) > abs(offsets[nearest + 1]))
    return np.abs(offsets) * np.where(np.arange(len(offsets)) < first_side, -1, 1)


def without_ground_roll(
    data: ArrayLike, time: Axis, offset: Axis | ArrayLike, vmin: float | None = None
) -> tuple[Floats, Doubles]:
    """The result of `qgroundroll`, and what it chose: the cone's velocity, `vmin` and the percentage of the
    energy that went. They are 0 for a gather that passed unchanged."""
    gather, shape = as_traces(data, time)
    as_line(gather.reshape(shape))
    if len(gather) > 3:
        raise IndriError(f"data has {len(gather)} components; give one to three, and any pressure by itself")
    check_range("vmin", vmin, above=0)
    offsets = _signed(as_offsets(offset, gather.shape[1], "the removal of ground roll"))
    if not accept_offsets(gather, time, offsets, timed=True, needs=None if vmin else "vmin="):
        return gather.reshape(shape).copy(), np.zeros(3)
    live = np.flatnonzero(gather.any(axis=(0, 2)))
    live = live[np.argsort(offsets[live], kind="stable")]
    offsets, times = offsets[live], time.coordinates / time.d + 0.5
    if len(live) < _FEWEST_TRACES or np.count_nonzero(times > 0) < _FEWEST_SAMPLES:
        if len(live):
            warn(f"gathers under {_FEWEST_TRACES} live traces or {_FEWEST_SAMPLES} samples pass unchanged")
        return gather.reshape(shape).copy(), np.zeros(3)
    if not (step := usual_step(offsets)):
        raise IndriError(f"every offset is {offsets[0]:g}; give the traces' distances from the source")
    if vmin and not step / time.n < vmin * time.d < 10 * np.abs(offsets).max():
        raise IndriError(f"the traces cannot resolve vmin={vmin:g}; give it in the offsets' unit")

    scales = trace_scales(gather[:, live])
    traces = gather[:, live] / scales
    period = period_of(traces)
    cone = Cone(vmin * time.d, vmin * time.d) if vmin else find_cone(traces, offsets, times, period)
    relative = scales / np.float32(peak_scale(scales))
    roll = ground_roll(traces, relative, offsets, step, times, period, cone)
    kept = never_louder(np.where(muted(traces), np.float32(0), traces - roll), traces, period)
    if not vmin:
        warn_if_left_in(kept, traces, offsets, time, cone.edge / time.d)
    after, before = (np.square(part * relative).sum(dtype=np.float64) for part in (kept, traces))
    result = gather.copy()
    result[:, live] = rescaled(kept, scales)
    return result.reshape(shape), np.array(
        [cone.edge / time.d, cone.vmin / time.d, 100 * (1 - after / before)]
    )


def qgroundroll(
    data: ArrayLike, time: Axis, offset: Axis | ArrayLike, *, vmin: float | None = None
) -> Floats:
    """Remove ground roll from a raw shot of one to three components, with no velocity or band given.

    In windows of time and offset, a Wiener filter at each frequency keeps the slownesses that a reflection
    can have there, from 0 to ``x / (vmin^2 t)``. Aliased or scattered ground roll among them is told by its
    slowness at other frequencies, its amplitude and its polarisation. The method is our own.

    Parameters
    ----------
    data : array ([component,] x, t)
        The shot.
    time : Axis
        Its time axis, with the shot at 0.
    offset : Axis or array (x,)
        Each trace's distance from the source, in any order and spacing, with or without sign.
    vmin : float, optional
        The slowest NMO velocity to keep, in the units of the axes. By default it follows from the velocities
        of the first arrivals and of the strong low-frequency energy.

    Returns
    -------
    ndarray
        The shot without ground roll, shaped as `data`. Mutes and what lies ahead of the cone stay as they
        are.

    Examples
    --------
    >>> reflections = indri.synth(nx=60, dx=10, t=[0.3, 0.8, 1.3], v=2000)
    >>> shot = reflections + indri.synth(nx=60, dx=10, t=0.1, p=1 / 350, f=12, amp=5)
    >>> cleaned = indri.qgroundroll(shot, indri.Axis(500, 0, 0.004), indri.Axis(60, 0, 10))
    >>> indri.snr(shot, reflections) < -10, indri.snr(cleaned, reflections) > 10
    (True, True)
    """
    return without_ground_roll(data, time, offset, vmin)[0]
