"""The table of statics: a row for each station."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles
from indri._core.errors import IndriError, warn
from indri.statics._midpoints import neighbour_distance
from indri.statics._stations import KINDS, Stations, check_coordinates

# The kind is 1 for a source and 2 for a receiver. The static is added to the times of a station's traces.
COLUMNS = ("kind", "x", "y", "static", "fold")
# Of the distance between the table's stations.
_NEAR = 0.4


def as_table(stations: Stations, statics: Doubles) -> Doubles:
    return np.column_stack([stations.kind + 1, stations.places, statics, stations.fold])


def _checked(table: ArrayLike, duration: float) -> Doubles:
    rows = np.asarray(table, np.float64)
    if rows.ndim != 2 or rows.shape[1] not in (4, 5) or not len(rows) or not np.isfinite(rows).all():
        raise IndriError(
            f"the table is not rows of {', '.join(COLUMNS)}; give these, with or without the fold"
        )
    if (odd := rows[~np.isin(rows[:, 0], (1, 2)), 0]).size:
        raise IndriError(f"the table has a station of kind {odd[0]:g}; give 1 for a source, 2 for a receiver")
    if (largest := np.abs(rows[:, 3]).max()) > duration / 2:
        raise IndriError(
            f"the table has a static of {largest:g} and the record is {duration:g} long; give statics in the "
            "record's unit of time"
        )
    rows = np.unique(rows[:, :4], axis=0)
    if (repeated := rows[1:][(rows[1:, :3] == rows[:-1, :3]).all(axis=1)]).size:
        kind, x, y, _ = repeated[0]
        raise IndriError(
            f"the table has two statics for the {KINDS[int(kind) - 1]} at {x:.10g}, {y:.10g}; keep one"
        )
    return rows


def look_up(table: ArrayLike, coordinates: Doubles, duration: float, tolerance: float | None) -> Doubles:
    """The static of each of the (trace, 4) coordinates: the sum for its nearest source and receiver."""
    from scipy.spatial import KDTree

    rows = _checked(table, duration)
    known = np.flatnonzero(check_coordinates(coordinates))
    by_kind = [rows[rows[:, 0] == kind] for kind in (1, 2)]
    if tolerance is None:
        spacing = min(neighbour_distance(own[:, 1:3]) for own in by_kind)
        tolerance = _NEAR * spacing if np.isfinite(spacing) else 0
    # A table in text has rounded its coordinates.
    tolerance += 1e-9 * np.abs(rows[:, 1:3]).max()
    statics = np.zeros(len(coordinates))
    for kind, own, places in zip(KINDS, by_kind, np.split(coordinates[known], 2, axis=1), strict=True):
        if not len(own):
            warn(f"the table has no {kind}s; they get no static")
            continue
        distance, nearest = KDTree(own[:, 1:3]).query(places)
        found = distance <= tolerance
        statics[known[found]] += own[nearest[found], 3]
        if not found.all():
            x, y = places[found.argmin()]
            count = f"{np.sum(~found)} of {len(found)} traces"
            cause = f"the table lacks the {kind} of {count}, first at {x:.10g}, {y:.10g}"
            if found.mean() < 0.5:
                raise IndriError(
                    f"{cause}; give this survey's table, or raise tolerance= from {tolerance:.3g}"
                )
            warn(f"{cause}; these get no {kind} static")
    return statics
