"""Source and receiver stations, from the coordinates of the traces."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Doubles, Indices
from indri._core.errors import IndriError, warn
from indri.statics._midpoints import means

KINDS = ("source", "receiver")
_CELLS_A_TOLERANCE = 3
_TRIES = 6


class Stations(NamedTuple):
    """Sources and then receivers. `of` is (kind, trace): the two stations of each trace."""

    kind: Indices
    places: Doubles
    fold: Indices
    of: Indices

    def name(self, station: int | np.intp) -> str:
        return "the {} at {:.10g}, {:.10g}".format(KINDS[self.kind[station]], *self.places[station])


def check_coordinates(coordinates: Doubles) -> Bools:
    """Which of the (trace, 4) live traces have stations."""
    located = np.asarray(np.isfinite(coordinates).all(axis=1))
    known = coordinates[located]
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
    return located


def _numbered(points: Doubles) -> Indices:
    """Equal points share a number."""
    return np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)[1]


def _linked(points: Doubles, tolerance: float) -> Indices:
    """Points share a number if steps of up to `tolerance` lead from one to the other."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    # Cells keep the pairs few, however many traces a station has.
    cells = _numbered(np.floor(points * (_CELLS_A_TOLERANCE / tolerance)))
    centres = means(cells, points)
    pairs = KDTree(centres).query_pairs(tolerance, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(centres),) * 2)
    return connected_components(links, directed=False)[1][cells].astype(np.intp)


def _grouped(points: Doubles, tolerance: float | None, spacing: float) -> Indices:
    """A station number for each point. The default tolerance shrinks until stations keep apart."""
    trials = spacing / 2 ** np.arange(1, _TRIES + 1) if tolerance is None else np.array([tolerance])
    for trial in trials[(trials > 0) & np.isfinite(trials)]:
        groups = _linked(points, trial)
        if np.quantile(np.hypot(*(points - means(groups, points)[groups]).T), 0.99) <= 1.5 * trial:
            return groups
    if tolerance:
        raise IndriError(f"with tolerance={tolerance:g} the stations run into one another; lower it")
    return _numbered(points)


def find_stations(coordinates: Doubles, tolerance: float | None, spacing: float) -> Stations:
    """From (trace, 4) coordinates. Positions within `tolerance` of one another make one station.

    The default is half the `spacing` of the CMPs, and so a quarter of that of the stations.
    """
    sources, receivers = np.split(coordinates, 2, axis=1)
    groups = [_grouped(points, tolerance, spacing) for points in (sources, receivers)]
    counts = [int(numbers.max()) + 1 for numbers in groups]
    of = np.stack([groups[0], counts[0] + groups[1]])
    places = means(of.ravel(), np.concatenate([sources, receivers]))
    return Stations(np.repeat([0, 1], counts), places, np.bincount(of.ravel()), of)
