"""Normal moveout correction of all components, its inverse, and the stack."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from indri._core.arrays import (
    TINY,
    Array,
    Doubles,
    Floats,
    Indices,
    as_floats,
    live_traces,
    peak_scale,
    rescaled,
    with_components,
)
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri._core.geometry import check_panels, check_time, check_units, coordinates, velocity_by_time
from indri._core.threads import blocks, parallel_map
from indri._core.traces import read_shifted
from indri.velocity._hyperbolas import STRETCH

TAPER = 8
_SAMPLES_A_BLOCK = 1 << 15


class _Moveout:
    """The times t = sqrt(tau^2 + h^2 q) of one gather, in samples, where q(tau) is the squared slowness."""

    def __init__(self, time: Axis, offsets: Doubles, velocities: Doubles, stretch: float) -> None:
        self._tau = tau = time.coordinates / time.d
        # In units of the longest offset, squares fit single precision. A cap changes only what is muted.
        longest = np.abs(offsets).max() or 1
        self._h2, self._q = (offsets / longest) ** 2, np.minimum(longest / time.d / velocities, 1e15) ** 2
        # Each trace's first sample after its mute, which is one piece at the top.
        allowed = np.minimum.accumulate(np.where(tau < 0, -1, self._widest(stretch))[::-1])[::-1]
        self.mute_ends: Indices = allowed.searchsorted(self._h2)

    def _widest(self, stretch: float) -> Doubles:
        """By tau, the least h^2 at which dt / dtau = (tau + h^2 q' / 2) / t falls to `stretch`."""
        tau, q = self._tau, self._q
        if not stretch or len(tau) == 1:
            return np.full(len(tau), np.inf)
        slope = np.gradient(q)
        linear, constant = stretch**2 * q - tau * slope, (1 - stretch**2) * tau**2
        with np.errstate(all="ignore"):
            root = 2 * constant / (linear + np.sqrt(linear**2 - slope**2 * constant))
        return np.where((linear > 0) & (root >= 0), root, np.inf)

    def shifts(self, near: slice, first: int, dtype: type = np.float32) -> Array:
        """t - |tau| of some traces from sample `first` on, in a form that loses no digits at late times."""
        tau: Array = np.abs(self._tau[first:]).astype(dtype) + TINY
        squares: Array = self._h2[near, None].astype(dtype) * self._q[first:].astype(dtype)
        sums = squares + tau**2
        np.sqrt(sums, out=sums)
        sums += tau
        squares /= sums
        beyond = 2 * len(self._tau)
        return squares if self._q.max() < beyond**2 else np.minimum(squares, beyond)


@lru_cache(4)
def _tapers(length: int, nt: int) -> Floats:
    """Row nt - n rises from 0 to 1 over `length` samples from sample n."""
    rise = np.sin(np.pi / 2 * (np.arange(-nt, nt) + 1).clip(0, length + 1) / (length + 1)) ** 2
    return sliding_window_view(rise.astype(np.float32), nt)


def _corrected(curves: _Moveout, near: slice, taper: int, nt: int) -> tuple[Floats, Floats]:
    """The shifts and weights of some traces, without the first samples if these are muted on all."""
    ends = curves.mute_ends[near]
    first = min(int(ends.min()), nt - 1)
    shifts, weights = curves.shifts(near, first), _tapers(taper, nt)[nt - ends, first:]
    weights[ends == 0] = 1
    late = min(int(shifts.max()) + 1, nt - first)
    weights[:, -late:] *= shifts[:, -late:] <= np.arange(late, dtype=np.float32)[::-1] + np.float32(1e-6)
    return shifts, weights


def _restored(curves: _Moveout, near: slice, nt: int) -> tuple[Floats, Floats]:
    """The shift of each recorded sample to the corrected trace, and a weight of 1 if it has a place there."""
    index = np.arange(nt)
    position = (index + curves.shifts(near, 0, np.float64)).round(6)
    # Where hyperbolas cross, one sample has several places. The deepest is the least stretched.
    rising = np.minimum.accumulate(position[:, ::-1], axis=1)[:, ::-1]
    kept = (index >= curves.mute_ends[near, None]) & (rising == position)
    shifts = [np.interp(index, times, index) - index for times in rising]
    found = [np.interp(index, times, good, left=0) == 1 for times, good in zip(rising, kept, strict=True)]
    return np.array(shifts, np.float32), np.array(found, np.float32)


def qnmo(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    velocity: ArrayLike | None,
    *,
    inv: bool = False,
    stack: bool = False,
    str: float = STRETCH,
    mute: int = TAPER,
    mask: ArrayLike | None = None,
) -> Floats:
    """NMO correction of CMP gathers, its inverse, and the stack.

    Samples move from ``t = sqrt(tau^2 + h^2 / v(tau)^2)`` to tau, for offset h. All components get the same
    moveout and mute, so the direction of motion is kept.

    Parameters
    ----------
    data : array ([component,] ..., offset, t)
        The gathers.
    time : Axis
        Their time axis.
    offset : Axis or array (offset,)
        Full offsets.
    velocity : float, array (t,) or None
        NMO velocity, in the units of the axes. None stacks gathers that are NMO-corrected already.
    inv : bool
        Put the moveout back. No taper is added.
    stack : bool
        Return the mean over offset of the samples that are neither muted nor zero.
    str : float
        Stretch mute: each trace is muted down to its last sample with ``dt / dtau`` under this. 0 mutes
        nothing.
    mute : int
        Length of the mute's taper, in samples.
    mask : array, optional
        One value a trace. Those with 0 are zeroed, and left out of the stack.

    Returns
    -------
    ndarray
        Shaped as `data`, or with `stack` ([component,] ..., t).

    Examples
    --------
    >>> gather = indri.synth(nx=4, dx=400, t=0.8, v=2000)
    >>> flat = indri.qnmo(gather, indri.Axis(500, 0, 0.004), indri.Axis(4, 0, 400), 2000)
    >>> gather.argmax(axis=1), flat.argmax(axis=1)
    (array([200, 206, 224, 250]), array([200, 200, 200, 200]))
    """
    if inv and stack:
        raise IndriError(
            "inv=y restores the moveout, so there is nothing flat to stack; leave one of them out"
        )
    if velocity is None and not stack:
        raise IndriError("without NMO there is nothing to do but stack; give a velocity, or stack=y")
    check_time("t", time)
    check_range("str", str, least=0, below=1)
    check_range("mute", mute, least=0, most=1e9)
    offsets = coordinates("offset", offset)
    samples = as_floats(data)
    gathers = with_components(samples)
    check_panels("data", samples, (len(offsets), time.n))
    nx, nt = gathers.shape[-2:]
    if mask is not None:
        gathers = gathers * live_traces(gathers, mask)[..., None]
    gathers = gathers.reshape(-1, nx, nt)
    scale = np.float32(peak_scale(gathers))
    if velocity is None:
        mean = (gathers / scale).sum(axis=1) / np.maximum(np.count_nonzero(gathers, axis=1), 1)
        return rescaled(mean.astype(np.float32), scale).reshape(*samples.shape[:-2], nt)
    velocities = velocity_by_time("velocity", velocity, time.n)
    check_units(offsets, 1 / velocities, time)
    curves = _Moveout(time, offsets, velocities, str)
    parts = blocks(nx, _SAMPLES_A_BLOCK // nt)

    def move(near: slice) -> tuple[slice, Floats, Floats]:
        shifts, weights = _restored(curves, near, nt) if inv else _corrected(curves, near, mute, nt)
        first = nt - shifts.shape[1]
        moved = read_shifted(gathers[:, near] * (1 / scale), first, shifts)
        moved *= weights
        return slice(first, nt), moved, weights

    def sum_up(near: slice) -> Floats:
        times, moved, weights = move(near)
        sums = np.zeros((2, len(gathers), nt), np.float32)
        sums[..., times] = moved.sum(axis=1), ((moved != 0) * weights).sum(axis=1)
        return sums

    if stack:
        total, fold = np.sum(parallel_map(sum_up, parts), axis=0)
        return rescaled(total / np.maximum(fold, 1), scale).reshape(*samples.shape[:-2], nt)
    result = np.zeros_like(gathers)

    def store(near: slice) -> None:
        times, moved, _ = move(near)
        result[:, near, times] = rescaled(moved, scale)

    parallel_map(store, parts)
    return result.reshape(samples.shape)
