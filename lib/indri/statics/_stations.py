"""Source and receiver stations, from the coordinates of the traces."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles, Indices
from indri._core.errors import IndriError, warn

KINDS = ("source", "receiver")
_CELLS_A_TOLERANCE = 3
_TRIES = 6


class Stations(NamedTuple):
    """Sources and then receivers. `of` is (kind, trace): the two stations of each trace."""

    kind: Indices
    places: Doubles
    fold: Indices
    of: Indices


def check_coordinates(coordinates: Doubles) -> None:
    """Of the (trace, 4) live traces."""
    known = coordinates[np.isfinite(coordinates).all(axis=1)]
    if not len(known):
        raise IndriError("no live trace has station coordinates; give recorded traces with their headers")
    for kind, names, places in zip(
        KINDS, ("sx and sy", "gx and gy"), np.split(known, 2, axis=1), strict=True
    ):
        if not places.any():
            raise IndriError(
                f"the {kind} coordinates {names} are all zero; put the geometry into the trace headers first"
            )
    if lacking := len(coordinates) - len(known):
        warn(f"{lacking} live traces were not recorded and have no stations; they are left as they are")


def _means(groups: Indices, points: Doubles) -> Doubles:
    return (
        np.stack([np.bincount(groups, column) for column in points.T], axis=1) / np.bincount(groups)[:, None]
    )


def _numbered(points: Doubles) -> Indices:
    """Equal points share a number."""
    return np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)[1]


def neighbour_distance(points: Doubles) -> float:
    """The usual distance from a point to the nearest other; infinite if there is none."""
    from scipy.spatial import KDTree

    return float(np.median(KDTree(points).query(points, 2)[0][:, 1])) if len(points) > 1 else np.inf


def _linked(points: Doubles, tolerance: float) -> Indices:
    """Points share a number if steps of up to `tolerance` lead from one to the other."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    # Cells keep the pairs few, however many traces a station has.
    cells = _numbered(np.floor(points * (_CELLS_A_TOLERANCE / tolerance)))
    centres = _means(cells, points)
    pairs = KDTree(centres).query_pairs(tolerance, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(centres),) * 2)
    return connected_components(links, directed=False)[1][cells].astype(np.intp)


def _grouped(points: Doubles, tolerance: float) -> Indices:
    """A station number for each point. The tolerance shrinks until stations do not run into one another."""
    for _ in range(_TRIES if 0 < tolerance < np.inf else 0):
        groups = _linked(points, tolerance)
        if np.hypot(*(points - _means(groups, points)[groups]).T).max() <= 1.5 * tolerance:
            return groups
        tolerance /= 2
    return _numbered(points)


def find_stations(coordinates: Doubles, cmp: Indices, tolerance: float | None) -> Stations:
    """From (trace, 4) coordinates, and each trace's CMP, numbered without gaps.

    The default `tolerance` is half the distance between CMPs, and so a quarter of that between stations.
    """
    sources, receivers = np.split(coordinates, 2, axis=1)
    if tolerance is None:
        tolerance = neighbour_distance(_means(cmp, (sources + receivers) / 2)) / 2
    groups = [_grouped(points, tolerance) for points in (sources, receivers)]
    counts = [int(numbers.max()) + 1 for numbers in groups]
    of = np.stack([groups[0], counts[0] + groups[1]])
    places = _means(of.ravel(), np.concatenate([sources, receivers]))
    return Stations(np.repeat([0, 1], counts), places, np.bincount(of.ravel()), of)
