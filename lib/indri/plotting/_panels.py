"""From records to a list of panels: their order, titles, positions and limits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Bools, Doubles, Floats, as_floats
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri.plotting._sections import MOST_PANELS, Sections
from indri.plotting._styles import Limits


class Curve(NamedTuple):
    positions: Doubles
    values: Floats
    name: str = ""


class Panel(NamedTuple):
    """`values` is (across, along), at the coordinates `x` and `t`. It came from record number `record`."""

    values: Floats
    t: Doubles
    x: Doubles
    labels: tuple[str, str]
    record: int
    slice_number: int
    place: tuple[int, int]  # Among its record's slices and components.
    names: tuple[str, str, str]  # Of its record, slice and component.
    is_one_of_many: bool  # Its record has other slices.


def caption(axis: Axis) -> str:
    return f"{axis.label} ({axis.unit})" if axis.label and axis.unit else axis.label or axis.unit


def joined(*names: str) -> str:
    return ", ".join(filter(None, names))


def arrange(records: Sequence[Sections]) -> tuple[list[Panel], int]:
    """The panels in reading order, and how many make a row. Records that match stand side by side."""
    panels = [
        Panel(
            record.values[s, c],
            record.along._replace(d=record.along.d or 1).coordinates,
            record.across._replace(d=record.across.d or 1).coordinates,
            (caption(record.along), caption(record.across)),
            number,
            slice_number,
            (s, c),
            (record.name, slice_name, component_name),
            bool(slice_name),
        )
        for number, record in enumerate(records)
        for s, (slice_number, slice_name) in enumerate(record.slices.items())
        for c, component_name in enumerate(record.components)
    ]
    if len(panels) > MOST_PANELS:
        raise IndriError(f"there would be {len(panels)} panels; choose {MOST_PANELS} or fewer")
    shapes = {record.values.shape[:2] for record in records}
    slices, components = records[0].values.shape[:2]
    if len(shapes) == 1 and len(records) > 1 and slices * components > 1:
        return sorted(panels, key=lambda panel: panel.place), len(records)
    if len(shapes) == 1 and slices > 1 and components > 1:
        return panels, components
    return panels, balanced_row(len(panels))


def balanced_row(count: int, most: int = 4) -> int:
    return -(-count // -(-count // most))


def at_offsets(panel: Panel, offset: ArrayLike) -> Panel:
    """The traces in order of `offset`, which has one value a trace: for all slices, or for each."""
    offsets = as_floats(offset, "offset").astype(np.float64)
    nx = len(panel.x)
    if offsets.size % nx or 1 < offsets.size // nx <= panel.slice_number:
        raise IndriError(f"offset= has {offsets.size} values; give {nx}, or {nx} for each gather")
    rows = offsets.reshape(-1, nx)
    x = rows[panel.slice_number if len(rows) > 1 else 0]
    if nx > 1 and not np.ptp(x):
        raise IndriError(f"all offsets are {x[0]:g}; leave out offset=")
    order = np.argsort(x, kind="stable")
    label = panel.labels[1] if "offset" in panel.labels[1].lower() else "Offset"
    return panel._replace(values=panel.values[order], x=x[order], labels=(panel.labels[0], label))


def inside(coordinates: Doubles, limits: Limits, number: int) -> Bools:
    low, high = limits
    within = (coordinates >= (-np.inf if low is None else low)) & (
        coordinates <= (np.inf if high is None else high)
    )
    if not within.any():
        raise IndriError(
            f"nothing lies between min{number}= and max{number}=; "
            f"that axis runs from {coordinates.min():g} to {coordinates.max():g}"
        )
    # One more sample at each end fills the frame to its edge.
    return np.convolve(within, [1, 1, 1])[1:-1] > 0


def cropped(panel: Panel, along: Limits, across: Limits) -> Panel:
    t, x = inside(panel.t, along, 1), inside(panel.x, across, 2)
    return panel._replace(values=panel.values[np.ix_(x, t)], t=panel.t[t], x=panel.x[x])


def _titles(panels: Sequence[Panel], titles: Sequence[str] | None) -> list[tuple[str, str, str]]:
    names = [panel.names for panel in panels]
    records = len({panel.record for panel in panels})
    components = len({panel.place[1] for panel in panels})
    if titles is None:
        return [(name[0] if records > 1 else "", *name[1:]) for name in names]
    pairs = list(zip(panels, names, strict=True))
    if len(titles) == records:
        return [(titles[p.record], name[1], name[2] if components > 1 else "") for p, name in pairs]
    if len(titles) == records + components and components > 1:
        return [(titles[p.record], name[1], titles[records + p.place[1]]) for p, name in pairs]
    if len(titles) == len(panels):
        return [(title, "", "") for title in titles]
    if records == 1 and len(titles) == components:
        return [("", name[1], titles[panel.place[1]]) for panel, name in pairs]
    raise IndriError(
        f"titles= has {len(titles)} names; give one for each record ({records}) or each panel ({len(panels)})"
    )


def titled(panels: Sequence[Panel], titles: Sequence[str] | None) -> list[Panel]:
    """With `titles` for the names of the records, the panels or the components."""
    return [panel._replace(names=names) for panel, names in zip(panels, _titles(panels, titles), strict=True)]
