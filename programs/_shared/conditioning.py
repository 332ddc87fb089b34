"""What the gain, filter and mute programs share: a look at the data, long panels, and one report a file."""

import numpy as np

from indri import cli
from indri.cli import Feed, Floats, Layout

_MOST_BYTES, _MOST_TRACES = 16 << 20, 400
_LARGEST_PANEL, _SAMPLES_A_BATCH = 1 << 22, 1 << 19


def first_live_traces(job: cli.Job, gathers: Feed) -> Floats:
    """Live traces spread over the start of the file, as (1, trace, t). The feed will still give them."""
    job.require_memory(4 * gathers.size, "one gather")
    room = min(_MOST_BYTES, job.memory_limit // 2) // (4 * gathers.size)
    traces = gathers.look_ahead(max(min(gathers.count, room), 1)).reshape(-1, gathers.shape[-1])
    live = np.flatnonzero(traces.any(axis=-1))
    return traces[None, live[:: -(-len(live) // _MOST_TRACES)] if len(live) else [0]]


def trace_by_trace(layout: Layout) -> tuple[Layout, int | None]:
    """The layout and batch for a method that needs no whole gathers. An unsorted line then streams too."""
    if layout.component or layout.space[0].n * layout.time.n <= _LARGEST_PANEL:
        return layout, None
    return Layout(layout.time, (), None, layout.axes[1:]), max(_SAMPLES_A_BATCH // layout.time.n, 1)
