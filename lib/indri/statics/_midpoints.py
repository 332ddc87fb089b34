"""The CMPs of a survey on the map, in 2-D or 3-D: their neighbours, and smooth functions over them."""

from typing import Any

import numpy as np

from indri._core.arrays import Doubles, Indices

# In CMP spacings. It reaches the next line of bins that are twice as wide as they are long.
_NEIGHBOURHOOD = 2.1
_MOST_NEIGHBOURS = 12
_SPREADS_A_ZONE = 2


def means(groups: Indices, points: Doubles) -> Doubles:
    """The centre of each group of (point, 2) places."""
    sums = np.stack([np.bincount(groups, column) for column in points.T], axis=1)
    return sums / np.bincount(groups)[:, None]


def neighbour_distance(points: Doubles) -> float:
    """The usual distance from a point to the nearest other; infinite if there is none."""
    from scipy.spatial import KDTree

    return float(np.median(KDTree(points).query(points, 2)[0][:, 1])) if len(points) > 1 else np.inf


class Midpoints:
    """From (trace, 4) coordinates, and `of`: each trace's CMP, rising and without gaps.

    `pairs` lists the neighbours, (2, pair). `zones` interpolates what changes only over a spread's length.
    """

    def __init__(self, coordinates: Doubles, of: Indices) -> None:
        from scipy.spatial import KDTree

        sources, receivers = np.split(coordinates, 2, axis=1)
        self.of, self.fold = of, np.bincount(of)
        self.centres = means(of, (sources + receivers) / 2)
        self.spacing = neighbour_distance(self.centres)
        self.zones = self.splines(_SPREADS_A_ZONE * np.quantile(np.hypot(*(receivers - sources).T), 0.99))
        near = KDTree(self.centres).query(
            self.centres, _MOST_NEIGHBOURS + 1, distance_upper_bound=_NEIGHBOURHOOD * self.spacing
        )[1]
        first, rank = np.nonzero((near > np.arange(len(near))[:, None]) & (near < len(near)))
        self.pairs = np.stack([first, near[first, rank]])

    def splines(self, width: float) -> Any:
        """The sparse (CMP, knot) matrix of quadratic B-splines on a square grid of this step."""
        from scipy.sparse import csr_array

        position = (self.centres - self.centres.min(axis=0)) / (width or np.inf) + 0.5
        corners = np.floor(position + 0.5)[:, None] + np.indices((3, 3)).reshape(2, -1).T - 1
        distance = np.abs(position[:, None] - corners)
        weights = np.where(distance < 0.5, 0.75 - distance**2, (1.5 - distance) ** 2 / 2).prod(axis=2)
        cmp, corner = np.nonzero(weights)
        knots = np.unique(corners[cmp, corner] @ np.array([1, 1j]), return_inverse=True)[1]
        return csr_array((weights[cmp, corner], (cmp, knots)))
