"""The Radon transform by butterflies, one for each part of the band."""

import math
from functools import cached_property

import numpy as np

from indri._core.arrays import Complexes, Floats
from indri._core.errors import IndriError
from indri.radon._band import Band
from indri.radon._butterfly import Butterfly
from indri.radon._direct import DirectSum
from indri.radon._geometry import Geometry, least_butterfly_cost
from indri.radon._sizing import Part, check_size, split_band
from indri.radon._tables import Keeper, cis, precision

# Traveltime has a conical point at tau = p h = 0, which no polynomial fits. Between these shares of the
# intercept times next to it are summed directly: as many as cost no more than the smallest butterfly.
APEX = 0.01, 0.1


class ButterflySum:
    """O(N^2 log N) operations, where N follows the range of the phase and not the number of samples.

    With both `leaves` (N) and `q` given it is the published algorithm: one butterfly for the whole transform.
    """

    def __init__(self, geometry: Geometry, band: Band, tol: float, leaves: int | None, q: int | None) -> None:
        check_size(leaves, q)
        self.band, self._tol, self._size = band, tol, (leaves and int(leaves), q and int(q))
        self._shape = len(geometry.slowness), len(geometry.tau)
        self._apex, self._direct = slice(0, 0), None
        if not (leaves and q) and (span := np.ptp(geometry.tau)):
            share = least_butterfly_cost(geometry, band) / DirectSum(geometry, band, tol).cost(reuse=False)
            self._apex = geometry.rows_within(span * min(max(share, APEX[0]), APEX[1]))
        if self._apex.start < self._apex.stop:
            self._direct = DirectSum(geometry._replace(tau=geometry.tau[self._apex]), band, tol)
        rows = np.delete(np.arange(len(geometry.tau)), self._apex)
        self._rows = rows[np.abs(geometry.tau[rows]).argsort()]
        self._geometry = geometry._replace(tau=np.abs(geometry.tau[self._rows]))

    @cached_property
    def parts(self) -> list[Part]:
        return split_band(self._geometry, self.band, self._tol, *self._size)

    def cost(self, reuse: bool) -> float:
        return sum(part.cost for part in self.parts) + (self._direct.cost(reuse) if self._direct else 0)

    def stack(self, spectra: Complexes) -> Floats:
        panel = np.empty(self._shape, np.float32)
        panel[:, self._rows] = sum(
            butterfly.apply(spectra[:, bins] * self._delay(bins)).real
            for bins, butterfly in self._butterflies
        )
        if self._direct:
            panel[:, self._apex] = self._direct.stack(spectra)
        return panel

    def spread(self, panel: Floats) -> Complexes:
        spectra = np.zeros((len(self._geometry.offset), self.band.count), np.complex64)
        for bins, butterfly in self._butterflies:
            spectra[:, bins] = (butterfly.transpose(panel[:, self._rows]) * self._delay(bins)).conj()
        if self._direct:
            spectra += self._direct.spread(panel[:, self._apex])
        return spectra

    @cached_property
    def _butterflies(self) -> list[tuple[slice, Butterfly]]:
        if any(math.isinf(part.cost) for part in self.parts):
            raise IndriError(
                "no butterfly of this size reaches tol; raise tol=, lower fmax=, leave out N= and q=, "
                "or use method=auto"
            )
        keeper, real = Keeper(), precision(self.band.top * self._geometry.latest, self._tol)
        return [
            (bins, Butterfly(self._geometry, self.band.frequencies[bins], size, real, keeper))
            for bins, size, _ in self.parts
        ]

    def _delay(self, bins: slice) -> Complexes:
        return cis(-self.band.frequencies[bins] * self.band.start)
