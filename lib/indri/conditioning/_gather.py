"""Taking in a gather: its traces, their mutes, and where they lie along the spread."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, Floats, Indices, as_floats, with_components
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.geometry import check_time, coordinates
from indri._core.levels import trace_scales

# Blocks of traces this large stay in the processor's cache through all the steps of a method.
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


def some_live_traces(gather: Floats, most: int = 200) -> Floats:
    """Up to `most` live traces spread over the gather, as (1, trace, t), each with a peak near 1."""
    traces = gather.reshape(-1, gather.shape[-1])
    live = np.flatnonzero(traces.any(axis=-1))
    chosen = traces[None, live[:: -(-len(live) // most)] if len(live) else [0]]
    return chosen / trace_scales(chosen)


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
