"""Least-squares split of the traces' time errors into source, receiver, structure and moveout terms."""

import numpy as np

from indri._core.arrays import TINY, Doubles, Indices
from indri.statics._stations import Stations

_OFFSET_KNOTS = 6
DAMPING = 0.01
_MOVEOUT_DAMPING = 0.003
ZONE = 1.0


def _tents(position: Doubles) -> list[tuple[Indices, Doubles]]:
    """Linear interpolation between whole numbers: the two knots, each with its weight."""
    below = np.floor(position).astype(np.intp)
    return [(below, 1 - (position - below)), (below + 1, position - below)]


class Decomposition:
    """delay = source + receiver + structure(CMP) + moveout(offset, place) (Taner and others, 1974)."""

    def __init__(self, stations: Stations, cmp: Indices, offset: Doubles) -> None:
        from scipy.sparse import csr_array

        self._cmp, self._count = cmp, len(stations.kind)
        midpoints = stations.places[stations.of].mean(axis=0)
        spread = np.hypot(*np.subtract(*stations.places[stations.of]).T).max() + TINY
        zones = (midpoints - midpoints.min(axis=0)) / (ZONE * spread)
        distance = np.abs(offset) / (np.abs(offset).max() + TINY)
        rows = int(zones[:, 1].max()) + 2
        terms = [
            ((i * rows + j) * (_OFFSET_KNOTS + 1) + k, a * b * c)
            for i, a in _tents(zones[:, 0])
            for j, b in _tents(zones[:, 1])
            for k, c in _tents(distance * (_OFFSET_KNOTS - 1))
        ]
        knots = np.unique(np.stack([knot for knot, _ in terms], axis=1), return_inverse=True)[1]
        columns = np.column_stack([stations.of.T, self._count + knots.reshape(len(cmp), -1)])
        values = np.column_stack([np.ones((len(cmp), 2)), *(weight for _, weight in terms)])
        self._matrix = csr_array((values.ravel(), columns.ravel(), np.arange(len(cmp) + 1) * values.shape[1]))
        self._matrix.eliminate_zeros()
        self.size = self._matrix.shape[1]

    def moveout(self, terms: Doubles) -> Doubles:
        return self._matrix @ np.where(np.arange(self.size) < self._count, 0, terms)

    def step(self, terms: Doubles, slope: Doubles, bend: Doubles, free: Doubles) -> Doubles:
        from scipy.sparse.linalg import LinearOperator, cg

        cmp, matrix = self._cmp, self._matrix
        fold = np.bincount(cmp)[cmp]
        weight = np.maximum(bend, 0) * fold / np.maximum(fold - 1, 1)
        total = np.bincount(cmp, weight) + TINY
        diagonal = matrix.T @ weight
        is_station = np.arange(self.size) < self._count
        damping = (
            np.where(is_station, DAMPING, _MOVEOUT_DAMPING) * (diagonal + np.median(diagonal[is_station])) / 2
            + TINY
        )
        free = np.concatenate([free, np.ones(self.size - self._count)])

        def normal(change: Doubles) -> Doubles:
            delays = matrix @ (free * change)
            delays -= (np.bincount(cmp, weight * delays) / total)[cmp]
            return free * (matrix.T @ (weight * delays)) + damping * change

        shape = (self.size, self.size)
        scaling = LinearOperator(shape, lambda values: values / (diagonal + damping), dtype=float)
        pull = free * (matrix.T @ slope) - damping * terms
        return (
            terms + cg(LinearOperator(shape, normal, dtype=float), pull, rtol=1e-4, maxiter=200, M=scaling)[0]
        )
