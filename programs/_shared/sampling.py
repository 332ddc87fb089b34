"""A few gathers by which a program chooses one scan or band for its whole file."""

from typing import NamedTuple

import numpy as np

from indri import cli
from indri.cli import Array, Doubles, Feed, Floats

from .scans import Offsets

_MOST_GATHERS, _MOST_BYTES = 128, 64 << 20


class Sample(NamedTuple):
    """A (component, x, t) gather whose masked traces are zeros, with its full offsets."""

    gather: Floats
    offset: Doubles


class LineStart(NamedTuple):
    """(gather, component, x, t) samples, marks of their live traces, and (gather, x) full offsets."""

    data: Floats
    live: Array
    offsets: Doubles


def line_start(
    job: cli.Job, gathers: Feed, offsets: Offsets, listed: Feed | None, mask: Feed | None, most: int
) -> LineStart:
    """Up to `most` gathers, which the feeds will still give.

    The header goes out before any result and a pipe cannot be wound back, so only the start can be seen.
    """
    job.require_memory(4 * gathers.size, "one gather")
    room = min(_MOST_BYTES, job.memory_limit // 2) // (4 * gathers.size)
    seen = max(min(gathers.count, most, room), 1)
    data = gathers.look_ahead(seen)
    live = np.asarray(data.any(axis=-1))
    if mask:
        live &= mask.look_ahead(seen).reshape(seen, -1, live.shape[-1]) != 0
    rows = listed.look_ahead(seen) if listed else [None] * seen
    return LineStart(data, live, np.array([offsets.values(row) for row in rows]))


def fullest_gathers(
    job: cli.Job, gathers: Feed, offsets: Offsets, listed: Feed | None, mask: Feed | None, count: int
) -> list[Sample]:
    """Up to `count` gathers of high fold, spread over the start of the line."""
    data, live, rows = line_start(job, gathers, offsets, listed, mask, _MOST_GATHERS)
    fold = live.sum(axis=(1, 2))
    full = np.flatnonzero(fold >= 0.75 * fold.max())
    chosen = [part[len(part) // 2] for part in np.array_split(full, min(count, len(full)))]
    return [Sample(data[number] * live[number, ..., None], rows[number]) for number in chosen]
