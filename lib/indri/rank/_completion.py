"""Filling the gaps of frequency slices so that their Hankel matrices have low rank."""

import numpy as np

from indri._core.arrays import TINY, Array, Bools, Complexes, Indices
from indri._core.threads import blocks, parallel_map
from indri.rank._hankel import BATCH_ENTRIES, Hankel

# Each round's least floor, as a fraction of the mean eigenvalue. Noise keeps it higher.
_FLOORS = (1.0, 0.2, 0.04, 0.01, 0.002)
_NOISE_FLOOR = 0.4
# A slice is done when its floor would stay above this share of the last one.
_SETTLED = 0.9
# Up to this size, elimination across a batch is quicker than a call to LAPACK for each matrix.
_SMALL = 16


def completed(hankel: Hankel, slices: Complexes, live: Bools) -> Complexes:
    """(batch, trace, component) slices, which are zero where not `live`, with those places filled.

    Reweighted least squares on log det(H H^H + floor): each round takes W = (H H^H + floor)^-1 from the
    last and solves for the gaps that make trace(H^H W H) least. The floor falls from round to round,
    but stays near the eigenvalues' harmonic mean, or the gaps would be made to fit the noise.
    """
    filled, holed = slices.copy(), np.flatnonzero(~live.all(axis=(1, 2)))
    alike = bool((live == live[..., :1]).all())
    groups = [slice(None)] if alike else [slice(c, c + 1) for c in range(live.shape[-1])]
    size = len(hankel.traces)

    def fill(batch: slice) -> None:
        own, some = holed[batch], np.arange(batch.stop - batch.start)
        gaps = [_Gaps(live[own, :, group.start or 0]) for group in groups]
        floor = np.full(len(own), _FLOORS[0], np.float32)
        for least in (*_FLOORS[1:], np.inf):
            rows = own[some]
            gram = hankel.gram(filled[rows, None]).transpose(1, 2, 0).copy()
            gram *= size / (gram.trace().real + TINY)
            gram[range(size), range(size)] += floor
            weights = _inverses(gram)
            normal = hankel.normal(weights)
            for group, places in zip(groups, gaps, strict=True):
                filled[rows, :, group] = places.fill(normal, slices[rows, :, group], some)
            lower = np.maximum(_NOISE_FLOOR * (size / weights.trace().real - floor), least)
            some, floor = (values[lower < _SETTLED * floor] for values in (some, lower))
            if not len(some):
                break

    parallel_map(fill, blocks(len(holed), BATCH_ENTRIES // slices.shape[1] ** 2))
    return filled


class _Gaps:
    """The places that are not `live` in (batch, trace), as systems of one size: live ones pad the smaller."""

    def __init__(self, live: Bools) -> None:
        most = int((~live).sum(axis=1).max())
        self._places = live.argsort(axis=1, kind="stable")[:, :most].T.copy()
        self._is_gap = np.arange(most)[:, None] < (~live).sum(axis=1)

    def fill(self, normal: Array, slices: Complexes, some: Indices) -> Complexes:
        """`some` of the batch's slices, changed in their gaps so that x^H N x is least."""
        places, is_gap = self._places.take(some, axis=1), self._is_gap.take(some, axis=1)
        size, batch = len(places), np.arange(len(some))
        system = np.empty((size, size + slices.shape[-1], len(some)), np.complex64)
        system[:, :size] = normal.take((places * normal[0].size)[:, None] + (places * len(some) + batch))
        coupling = normal.transpose(2, 0, 1)[batch[:, None], places.T]
        system[:, size:] = (coupling @ slices).transpose(1, 2, 0)
        # A live trace gets the equation x = 0.
        rows, members = np.nonzero(~is_gap)
        system[rows, :, members] = 0
        system[rows, rows, members] = 1
        slices[batch, places] -= _solutions(system).swapaxes(1, 2)
        return slices


def _inverses(matrices: Array) -> Array:
    """Of positive definite (row, column, batch) matrices, by Gauss and Jordan. They may be overwritten."""
    if len(matrices) > _SMALL:
        return np.linalg.inv(matrices.T).T.copy()
    for k in range(len(matrices)):
        column, reciprocal = matrices[:, k].copy(), 1 / matrices[k, k].real
        matrices[:, k], matrices[k, k] = 0, 1
        row = matrices[k] * reciprocal
        matrices -= column[:, None] * row
        matrices[k] = row
    return matrices


def _solutions(system: Array) -> Array:
    """Of (row, column, batch) systems that need no pivoting, whose right-hand sides are the last columns."""
    size = len(system)
    if size > _SMALL:
        each = system.transpose(2, 0, 1)
        return np.linalg.solve(each[..., :size], each[..., size:]).transpose(1, 2, 0)
    for k in range(size):
        system[k, k + 1 :] *= 1 / system[k, k].real
        system[k + 1 :, k + 1 :] -= system[k + 1 :, k, None] * system[k, k + 1 :]
    for k in range(size - 1, 0, -1):
        system[:k, size:] -= system[:k, k, None] * system[k, size:]
    return system[:, size:]
