"""The Radon transform by butterflies, one for each tile of the sum."""

import math
from functools import cached_property

import numpy as np

from indri._core.arrays import Complexes, Floats
from indri._core.errors import IndriError, warn
from indri._core.threads import parallel_map
from indri.radon._band import Band
from indri.radon._direct import DirectSum
from indri.radon._geometry import Geometry
from indri.radon._tables import Keeper, cis, precision
from indri.radon.butterfly._algorithm import Butterfly, Size
from indri.radon.butterfly._chebyshev import Rule
from indri.radon.butterfly._sizing import butterfly_cost, check_size
from indri.radon.butterfly._tiling import Part, Tile, Tiling, total_cost

# Traveltime has a conical point at tau = p h = 0, which no interpolant fits. Terms are summed directly where
# tau is within this share of the latest traveltime, and h or p within this share of its greatest value.
APEX = 0.1
# The share of a butterfly's cost that is left once its tables are kept.
REUSED = 0.55
# Nodes to a cycle of phase. About two give an error of 1%, and it grows quickly below that.
LEAST_NODES = 1.5


def _around_apex(geometry: Geometry, whole: Tile) -> tuple[list[Tile], list[Tile]]:
    """The tiles next to the apex, and the others."""
    limits = geometry.offset[-1], geometry.slowness[-1], geometry.latest
    trace, column, row = (
        int(values.searchsorted(APEX * limit)) for values, limit in zip(geometry, limits, strict=True)
    )
    if not (row and (trace or column)):
        return [], [whole]
    early, late = whole.halves("rows", row)
    near, far = early.halves("traces", trace)
    flat, steep = far.halves("columns", column)
    return [tile for tile in (near, flat) if tile.has_terms], [
        tile for tile in (late, steep) if tile.has_terms
    ]


class ButterflySum:
    """O(N^2 log N) operations, where N follows the range of the phase and not the number of samples.

    With both of `size` = (N, q) given it is the published algorithm: one butterfly for the whole transform.
    """

    def __init__(
        self, geometry: Geometry, band: Band, tol: float, size: tuple[int | None, int | None]
    ) -> None:
        check_size(*size)
        leaves, q = (n and int(n) for n in size)
        self.band = band = Band(band.time, band.fmin, band.fmax, tol, (geometry.earliest, geometry.latest))
        self._order = np.abs(geometry.tau).argsort()
        self._geometry = geometry = geometry._replace(tau=np.abs(geometry.tau[self._order]))
        self._real = precision(band.top * geometry.latest, tol)
        traces, columns, rows = (slice(0, len(values)) for values in geometry)
        bins = slice(min(int(band.bottom * band.period), band.count - 1), band.count)
        whole = Tile(traces, bins, columns, rows)
        self._direct: list[tuple[Tile, DirectSum]] = []
        if leaves and q:
            cycles = (band.fmax - band.fmin) * (geometry.latest - geometry.earliest)
            if leaves * q < LEAST_NODES * cycles:
                warn(
                    f"N={leaves} q={q} cannot follow {cycles:.0f} cycles of phase up to {band.fmax:.3g} Hz, "
                    "so the result may be far off; raise N, lower fmax=, or leave N and q to tol="
                )
            plain = Size(leaves, (Rule(q),) * 4)
            self.parts = [Part(butterfly_cost(geometry, bins.stop - bins.start, plain), plain, whole)]
        else:
            apex, smooth = _around_apex(geometry, whole)
            self._direct = [(tile, DirectSum(tile.cut(geometry), band, tol)) for tile in apex]
            tiling = Tiling(geometry, band, tol, (leaves, q))
            self.parts = [part for tile in smooth for part in tiling.parts(tile)]

    def cost(self, reuse: bool) -> float:
        butterflies = total_cost(self.parts) * (REUSED if reuse else 1)
        return butterflies + sum(direct.cost(reuse) for _, direct in self._direct)

    def stack(self, spectra: Complexes) -> Floats:
        delayed = spectra * self._delay()

        def stack_tile(job: tuple[Tile, Butterfly]) -> Floats:
            tile, butterfly = job
            return butterfly.apply(delayed[tile.traces, tile.bins]).real.copy()

        panel = np.zeros((len(self._geometry.slowness), len(self._order)), np.float32)
        for (tile, _), sums in zip(
            self._butterflies, parallel_map(stack_tile, self._butterflies), strict=True
        ):
            panel[tile.columns, tile.rows] += sums
        for tile, direct in self._direct:
            panel[tile.columns, tile.rows] += direct.stack(spectra[tile.traces])
        return panel.take(self._order.argsort(), axis=1)

    def spread(self, panel: Floats) -> Complexes:
        panel = panel.take(self._order, axis=1)

        def spread_tile(job: tuple[Tile, Butterfly]) -> Complexes:
            tile, butterfly = job
            return butterfly.transpose(panel[tile.columns, tile.rows])

        spectra = np.zeros((len(self._geometry.offset), self.band.count), np.complex64)
        for (tile, _), sums in zip(
            self._butterflies, parallel_map(spread_tile, self._butterflies), strict=True
        ):
            spectra[tile.traces, tile.bins] += sums
        spectra = (spectra * self._delay()).conj()
        for tile, direct in self._direct:
            spectra[tile.traces] += direct.spread(panel[tile.columns, tile.rows])
        return spectra

    @cached_property
    def _butterflies(self) -> list[tuple[Tile, Butterfly]]:
        """The dearest first, so that threads finish together."""
        if math.isinf(total_cost(self.parts)):
            raise IndriError(
                "no butterfly of this size reaches tol; raise tol=, lower fmax=, leave out N= and q=, "
                "or use method=auto"
            )
        keeper, frequency = Keeper(), self.band.frequencies
        return [
            (tile, Butterfly(tile.cut(self._geometry), frequency[tile.bins], size, self._real, keeper))
            for _, size, tile in sorted(self.parts, key=lambda part: -part.cost)
        ]

    def _delay(self) -> Complexes:
        return cis(-self.band.frequencies * self.band.start)
