"""Sorting the gathers of a line by their patterns of offsets, so that like ones share their traveltimes."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Doubles, Indices

_GROWTH, _MOST_TRIED = 1.5, 16

# An offset, and how many traces of the gather have it before this one, as on a split spread.
Place = tuple[float, int]


class Pattern(NamedTuple):
    """Ascending `offsets`, and by gather's number, which of its traces lies at each of them, or else -1."""

    offsets: Doubles
    traces: dict[int, Indices]


def _live_traces(offsets: Doubles, live: Bools) -> dict[Place, int]:
    traces = np.flatnonzero(live)
    traces = traces[offsets[traces].argsort(kind="stable")]
    repeats = np.arange(len(traces)) - offsets[traces].searchsorted(offsets[traces])
    places = zip(offsets[traces].tolist(), repeats.tolist(), strict=True)
    return dict(zip(places, traces.tolist(), strict=True))


class _Group:
    """Gathers whose live traces together lie at few more places than those of the first."""

    def __init__(self, fold: int) -> None:
        self.most = _GROWTH * fold
        self.places: set[Place] = set()
        self.members: dict[int, dict[Place, int]] = {}

    def pattern(self) -> Pattern:
        places = sorted(self.places)
        traces = {n: np.array([own.get(place, -1) for place in places]) for n, own in self.members.items()}
        return Pattern(np.array([offset for offset, _ in places]), traces)


def patterns_of(offsets: Doubles, live: Bools) -> list[Pattern]:
    """From (gather, x) offsets and marks. Dead traces count for nothing, and dead gathers are left out."""
    groups: list[_Group] = []
    fold = live.sum(axis=1)
    for number in np.argsort(-fold, kind="stable")[: np.count_nonzero(fold)].tolist():
        own = _live_traces(offsets[number], live[number])
        fitting = (one for one in groups[-_MOST_TRIED:] if len(one.places.union(own)) <= one.most)
        if not (group := next(fitting, None)):
            groups.append(group := _Group(len(own)))
        group.places.update(own)
        group.members[number] = own
    return [group.pattern() for group in groups]
