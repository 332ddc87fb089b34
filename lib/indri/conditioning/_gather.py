"""Taking in a gather: its traces, their mutes, and where they lie along the spread."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Bools, Doubles, Floats, Indices, as_floats, with_components
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.geometry import check_time, coordinates
from indri._core.threads import blocks
from indri._core.traces import window_sums

# Blocks of traces this large stay in the processor's cache through all the steps of a method.
_SAMPLES_A_BLOCK = 1 << 17
# Integer samples are often zero by chance, but seldom for this many on both sides.
_MUTE_REACH = 4
# A gather whose offsets turn back more often than this, in traces, is taken as unsorted.
_SHORTEST_RUN = 6


def as_traces(data: ArrayLike, time: Axis) -> tuple[Floats, tuple[int, ...]]:
    """The samples as (component, trace, t), and the shape that they came in."""
    check_time("t", time)
    samples = as_floats(data)
    if samples.shape[-1] != time.n:
        raise IndriError(
            f"data has {samples.shape[-1]} samples a trace, but the time axis {time.n}; make them fit"
        )
    gather = with_components(samples)
    return gather.reshape(len(gather), -1, time.n), samples.shape


def as_offsets(offset: Axis | ArrayLike | None, count: int, needed_by: str) -> Doubles:
    if offset is None:
        raise IndriError(f"{needed_by} needs the traces' offsets; give offset=")
    values = coordinates("offset", offset if isinstance(offset, Axis) else np.ravel(offset))
    if len(values) != count:
        raise IndriError(f"offset has {len(values)} values for {count} traces; give one a trace")
    return values


def trace_blocks(traces: Floats) -> list[slice]:
    return blocks(traces.shape[1], _SAMPLES_A_BLOCK // (len(traces) * traces.shape[2]))


def trace_scales(traces: Floats) -> Floats:
    """For each of (component, trace, t) traces, as (trace, 1), the power of two just above its peak."""
    exponent = np.frexp(np.abs(traces).max(axis=(0, 2)))[1].clip(-126, 126)
    return np.ldexp(np.float32(1), exponent)[:, None]


def some_live_traces(gather: Floats, most: int = 200) -> Floats:
    """Up to `most` live traces spread over the gather, as (1, trace, t), each with a peak near 1."""
    traces = gather.reshape(-1, gather.shape[-1])
    live = np.flatnonzero(traces.any(axis=-1))
    chosen = traces[None, live[:: -(-len(live) // most)] if len(live) else [0]]
    return chosen / trace_scales(chosen)


def muted(traces: Floats) -> Bools:
    """Which of (..., t) samples lie in a mute or a dead trace: zeros at either end, or a long run of them.

    A series of isolated spikes is a model or a test of a filter's response, and has no mute.
    """
    zero = traces == 0
    some = zero.any(axis=-1)
    if not some.any():
        return zero
    live = ~zero[some]
    index = np.arange(live.shape[1])
    mute = (index < live.argmax(axis=1)[:, None]) | (index[::-1] < live[:, ::-1].argmax(axis=1)[:, None])
    count = np.count_nonzero(live, axis=1)
    if (holed := count + np.count_nonzero(mute, axis=1) < len(index) - 2 * _MUTE_REACH).any():
        # Sums of booleans are logical ors.
        mute[holed] |= window_sums(~window_sums(live[holed], _MUTE_REACH, 1), _MUTE_REACH, 1)
    mute[4 * np.count_nonzero(live[:, 1:] & live[:, :-1], axis=1) < count] = False
    zero[some] = mute
    return zero


def unmuted(traces: Floats) -> Bools:
    """Which (trace, t) samples some component has recorded."""
    return np.asarray(~muted(traces).all(axis=0))


def along_spread(traces: Floats, offsets: Doubles) -> tuple[Indices, Doubles]:
    """The live ones of (component, x, t) traces in their order along the spread, and their positions.

    A position is the offset, unless the offsets fall and rise in long runs, as those of a split spread do
    when they have no sign. Then the runs are laid end to end.
    """
    live = np.flatnonzero(traces.any(axis=(0, 2)))
    steps = np.diff(offsets[live])
    turns = np.count_nonzero(np.diff(np.sign(steps[steps != 0])))
    if turns and len(live) >= _SHORTEST_RUN * (turns + 1):
        return live, np.concatenate([[0], np.abs(steps).cumsum()])
    live = live[np.argsort(offsets[live], kind="stable")]
    return live, offsets[live]
