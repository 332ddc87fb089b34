"""Windows for reconstruction, chosen from a record's band and from where its traces are missing."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indri._core.arrays import Bools
from indri._core.patches import spatial_rank

# By the number of spatial axes: live traces that a window should hold, and POCS's zero padding.
_LIVE_TRACES = (12, 80, 250, 600)
_PADDING = (2.0, 2.0, 1.5, 1.3)
# More axes resolve events in a shorter window, where they are more alike in curvature.
_PERIODS = (10, 10, 6, 6)
_WIDEST_GROWTH = 8


def default_pad(space: Sequence[int], method: str) -> float:
    return _PADDING[spatial_rank(space) - 1] if method == "pocs" else 2.0


def default_sizes(live: Bools, period: float) -> tuple[int, ...]:
    """(*space, t): a few periods, and just enough traces to resolve dips, so that events look straight."""
    space = live.shape[1:]
    rank = spatial_rank(space)
    recorded = np.asarray(live.any(axis=0))
    surveyed = ~_gaps(recorded, [round(_LIVE_TRACES[rank - 1] ** (1 / rank))] * len(space))
    traces = _LIVE_TRACES[rank - 1] / min(recorded[surveyed].mean(), 0.7)
    sizes = list(space)
    # What a short axis cannot hold goes to the longer ones.
    for done, axis in enumerate(np.argsort(space)):
        sizes[axis] = min(math.ceil(traces ** (1 / (len(space) - done))), space[axis])
        traces /= sizes[axis]
    return (*sizes, 16 * max(round(_PERIODS[rank - 1] * period / 16), 1))


def default_overlaps(sizes: Sequence[int], is_trial: bool) -> tuple[int, ...]:
    """Half a window; in space two thirds for a line and a third from three axes up, where it costs most."""
    share = {1: 2 / 3, 2: 1 / 2}.get(spatial_rank(sizes[:-1]), 1 / 3) / (1 + is_trial)
    return (*(int(size * share) for size in sizes[:-1]), sizes[-1] // 2)


def _gaps(recorded: Bools, box: Sequence[int]) -> Bools:
    """The traces that some box of these sides covers without touching a recorded one."""
    sides = [min(side, n) for side, n in zip(box, recorded.shape, strict=True)]
    empty = ~recorded
    for axis, side in enumerate(sides):
        empty = np.asarray(sliding_window_view(empty, side, axis).all(axis=-1))
    empty = np.pad(empty, [(side - 1, side - 1) for side in sides])
    for axis, side in enumerate(sides):
        empty = np.asarray(sliding_window_view(empty, side, axis).any(axis=-1))
    return empty


def wider_windows(live: Bools, sizes: Sequence[int]) -> Iterator[tuple[Bools, tuple[int, ...]]]:
    """The traces (component, *space) in gaps too wide for `sizes`, and sizes for them; widest last."""
    space, (*widths, length) = live.shape[1:], sizes
    largest = _WIDEST_GROWTH * math.prod(widths)
    while True:
        box = [-(-2 * width // 5) for width in widths]
        gaps = np.stack([_gaps(recorded, box) & recorded.any() for recorded in live])
        wider = [min(2 * width, n) for width, n in zip(widths, space, strict=True)]
        if not gaps.any() or wider == widths or math.prod(wider) > largest:
            return
        widths = wider
        yield gaps, (*widths, length)
