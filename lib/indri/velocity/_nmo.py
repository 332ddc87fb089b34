"""Normal moveout correction of all components, its inverse, and the stack."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from indri._core.arrays import (
    Bools,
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
from indri._core.traces import RATE, refine
from indri.velocity._hyperbolas import STRETCH

TAPER = 8
_SAMPLES_A_BLOCK = 1 << 16


def _read_at(traces: Floats, position: Doubles) -> Floats:
    """(gather, x, t) traces at (x, t) positions, in samples, by a cubic through the refined traces."""
    gathers, nx, nt = traces.shape
    table = refine(traces.reshape(-1, nt, 1)).reshape(gathers, -1)
    position = (RATE * position).clip(0, RATE * (nt - 1))
    rows = (position - 1).astype(np.intp)
    s = (position - rows).astype(np.float32)
    rows += table.shape[1] // nx * np.arange(nx)[:, None]
    a, b, c, d = (table.take(rows + lag, axis=1, mode="clip") for lag in range(4))
    # Newton's form, from the first of the four points.
    middle = c - b
    b -= a
    return a + s * (b + (s - 1) / 2 * (middle - b + (s - 2) / 3 * (d - c - 2 * middle + b)))


def _mute_ends(allowed: Bools) -> Indices:
    """The (x, 1) samples just below the last that is not allowed, so that a mute is one piece at the top."""
    ends = allowed.shape[1] - allowed[:, ::-1].argmin(axis=1)
    return np.where(allowed.all(axis=1), 0, ends)[:, None]


def _tapered(ends: Indices, length: int, nt: int) -> Floats:
    """Weights that rise from 0 to 1 over `length` samples from the end of each mute."""
    rise = np.sin(np.pi / 2 * (np.arange(-nt, nt) + 1).clip(0, length + 1) / (length + 1)) ** 2
    weights = sliding_window_view(rise.astype(np.float32), nt)[nt - ends[:, 0]]
    weights[ends[:, 0] == 0] = 1
    return weights


def _inverted(position: Doubles, kept: Bools) -> tuple[Doubles, Bools]:
    """For each recorded sample, its place in the corrected trace and whether it has one."""
    index = np.arange(position.shape[1])
    # Where hyperbolas cross, one sample has several places. The deepest is the least stretched.
    rising = np.minimum.accumulate(position[:, ::-1], axis=1)[:, ::-1]
    kept = kept & (rising == position)
    places = [np.interp(index, times, index) for times in rising]
    found = [np.interp(index, times, good, left=0) == 1 for times, good in zip(rising, kept, strict=True)]
    return np.array(places), np.array(found)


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
    """Move (component, ..., offset, time) gathers from t = sqrt(tau^2 + h^2 / v(tau)^2) to tau.

    `velocity` is one value, one for each time, or None to stack gathers that are corrected already. All
    components move alike, so the direction of motion is kept. Each trace is muted down to its last sample
    with dt / dtau under `str`, and then tapered over `mute` samples. `inv` moves the samples back, and adds
    no taper. `stack` returns the mean over offset, (component, ..., time), of the samples that are neither
    muted nor zero. `mask` has one value a trace, and zeroes those where it is zero.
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
    gathers = (gathers * live_traces(gathers, mask)[..., None]).reshape(-1, nx, nt)
    scale = np.float32(peak_scale(gathers))
    if velocity is None:
        mean = (gathers / scale).sum(axis=1) / np.maximum(np.count_nonzero(gathers, axis=1), 1)
        return rescaled(mean.astype(np.float32), scale).reshape(*samples.shape[:-2], nt)
    velocities = velocity_by_time("velocity", velocity, time.n)
    check_units(offsets, 1 / velocities, time)
    tau = time.coordinates
    tau2, slowness2 = (tau / time.d) ** 2, (velocities * time.d) ** -2

    def move(near: slice) -> Floats:
        position = np.sqrt(tau2 + offsets[near, None] ** 2 * slowness2) - time.o / time.d
        kept = np.broadcast_to(tau >= 0, position.shape)
        if str and nt > 1:
            kept = kept & (np.gradient(position, axis=1) >= str)
        ends = _mute_ends(kept)
        if inv:
            position, found = _inverted(position.round(6), np.arange(nt) >= ends)
            weight = found.astype(np.float32)
        else:
            weight = _tapered(ends, mute, nt) * (position < nt - 1 + 1e-6)
        moved = _read_at(gathers[:, near] / scale, position) * weight
        if stack:
            return np.stack([moved.sum(axis=1), ((moved != 0) * weight).sum(axis=1)])
        return moved

    pieces = parallel_map(move, blocks(nx, _SAMPLES_A_BLOCK // nt))
    if stack:
        total, fold = np.sum(pieces, axis=0)
        return rescaled(total / np.maximum(fold, 1), scale).reshape(*samples.shape[:-2], nt)
    return rescaled(np.concatenate(pieces, axis=1), scale).reshape(samples.shape)
