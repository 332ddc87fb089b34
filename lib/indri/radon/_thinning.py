"""Summing at fewer intercept times than were asked for, where the band allows, and interpolating the rest.

Traveltime never grows faster than tau, so a panel has no higher frequency than its gather. The exception
is next to tau = 0, where traveltime has a corner; there every time is kept.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from indri._core.arrays import Complexes, Doubles, Floats, Indices
from indri._core.threads import blocks
from indri.radon._band import Band
from indri.radon._geometry import Geometry, Method
from indri.radon._windows import sinc_matrix

OVERSAMPLING = 1.25
ROWS_A_BLOCK = 128
# Interpolating must save this share of the intercept times to be worth its cost.
LEAST_SAVING = 0.3

Maker = Callable[[Geometry, Band, float], Method]


def thinned(make: Maker, geometry: Geometry, band: Band, tol: float) -> Method:
    """The method that `make` gives, on fewer intercept times if that saves enough."""
    sharpness, step = math.log(1 / tol), 0.5 / (OVERSAMPLING * band.top)
    reach = math.ceil(sharpness / (math.pi * (1 - 1 / OVERSAMPLING)))
    kept = int(geometry.tau.searchsorted((reach + 1) * step))
    rest = geometry.tau[kept:]
    count = np.ptp(rest) // step + 2 * reach + 2 if len(rest) else math.inf
    if kept + count > (1 - LEAST_SAVING) * len(geometry.tau):
        return make(geometry, band, tol)
    coarse = rest[0] + step * (np.arange(count) - reach)
    times = np.concatenate([geometry.tau[:kept], coarse])
    order = times.argsort()
    inner = make(geometry._replace(tau=times[order]), band, tol)
    return _Thinned(inner, order, kept, reach + (rest - rest[0]) / step, reach, sharpness)


class _Thinned:
    """`inner` sums at the `kept` first times and at a coarse grid, merged in `order`.

    The other times lie at `position` on that grid.
    """

    def __init__(
        self, inner: Method, order: Indices, kept: int, position: Doubles, reach: int, sharpness: float
    ) -> None:
        self.band, self._inner, self._order, self._kept = inner.band, inner, order, kept
        self._position, self._reach, self._sharpness = position, reach, sharpness

    def cost(self, reuse: bool) -> float:
        return self._inner.cost(reuse)

    def stack(self, spectra: Complexes) -> Floats:
        summed = self._inner.stack(spectra).take(self._order.argsort(), axis=1)
        panel = np.empty((len(summed), self._kept + len(self._position)), np.float32)
        panel[:, : self._kept] = summed[:, : self._kept]
        for rows, nodes, sincs in self._blocks:
            np.matmul(summed[:, nodes], sincs.T, out=panel[:, rows])
        return panel

    def spread(self, panel: Floats) -> Complexes:
        summed = np.zeros((len(panel), len(self._order)), np.float32)
        summed[:, : self._kept] = panel[:, : self._kept]
        for rows, nodes, sincs in self._blocks:
            summed[:, nodes] += panel[:, rows] @ sincs
        return self._inner.spread(summed.take(self._order, axis=1))

    @cached_property
    def _blocks(self) -> list[tuple[slice, slice, Floats]]:
        """The banded matrix of the interpolation: rows of the panel, nodes, and the weights between them."""
        found, kept = [], self._kept
        for rows in blocks(len(self._position), ROWS_A_BLOCK):
            position = self._position[rows]
            first, stop = int(position[0]) - self._reach, int(position[-1]) + self._reach + 1
            sincs = sinc_matrix(position - first, stop - first, self._reach, self._sharpness)
            found.append(
                (slice(kept + rows.start, kept + rows.stop), slice(kept + first, kept + stop), sincs)
            )
        return found
