"""How to share a sum between butterflies, each over a range of offsets, frequencies and intercept times.

One butterfly has N boxes along every axis, as its roughest corner demands. But low frequencies, late times
and few offsets need few along h and p, and a narrow band or a short strip of times few along f and tau.
"""

import math
from typing import NamedTuple

import numpy as np

from indri.radon._band import Band
from indri.radon._geometry import Geometry
from indri.radon.butterfly._algorithm import Size
from indri.radon.butterfly._sizing import cheapest_size

# In nanoseconds. Halving a cheaper butterfly saves less than the trials take.
WORTH_HALVING = 8e7
# How often a tile that no size fits is halved before giving up.
RETRIES = 6


class Tile(NamedTuple):
    """Some terms of the sum, as ranges of h, f, p and tau."""

    traces: slice
    bins: slice
    columns: slice
    rows: slice

    @property
    def has_terms(self) -> bool:
        return all(side.start < side.stop for side in self)

    def halves(self, axis: str, at: int | None = None) -> list["Tile"]:
        """The tiles before and from an index of one axis, by default its middle."""
        side = getattr(self, axis)
        at = (side.start + side.stop) // 2 if at is None else at
        return [self._replace(**{axis: half}) for half in (slice(side.start, at), slice(at, side.stop))]

    def cut(self, geometry: Geometry) -> Geometry:
        return Geometry(
            geometry.offset[self.traces], geometry.slowness[self.columns], geometry.tau[self.rows]
        )


class Part(NamedTuple):
    """One butterfly. Its cost is infinite if no size will do."""

    cost: float
    size: Size
    tile: Tile


class Tiling:
    """Sizes tiles of a geometry whose intercept times are not negative.

    Each tile keeps within `tol`, since a record's energy may lie in any one of them.
    """

    def __init__(self, geometry: Geometry, band: Band, tol: float, size: tuple[int | None, int | None]):
        self._geometry, self._frequency, self._tol, self._size = geometry, band.frequencies, tol, size
        # Not the square of the gain, because the data may be far stronger beyond the band's edge than within.
        self._power = np.abs(band.gain) / np.abs(band.gain).max()

    def parts(self, tile: Tile) -> list[Part]:
        """The butterflies for `tile`, found by halving it for as long as that pays."""
        return self._refine(self._fit(tile), RETRIES)

    def _fit(self, tile: Tile) -> Part:
        geometry, frequency, power = (
            tile.cut(self._geometry),
            self._frequency[tile.bins],
            self._power[tile.bins],
        )
        return Part(*cheapest_size(geometry, frequency, power, self._tol, *self._size), tile)

    def _refine(self, part: Part, retries: int) -> list[Part]:
        if part.cost < WORTH_HALVING or not retries:
            return [part]
        choices = [[self._fit(half) for half in halves] for halves in self._halvings(part.tile)]
        if not choices:
            return [part]
        # Where none fits, the axes take turns.
        halves = min(choices[retries % len(choices)], *choices, key=total_cost)
        if total_cost(halves) > part.cost:
            return [part]
        parts: list[Part] = []
        for half in halves:
            parts += self._refine(half, retries - math.isinf(half.cost))
            if math.isinf(total_cost(parts)):
                break
        return parts if total_cost(parts) < part.cost else [part]

    def _halvings(self, tile: Tile) -> list[list[Tile]]:
        tau = self._geometry.tau[tile.rows]
        # Early times are the rougher, so they get the shorter half.
        shift = 0.1 * tau[-1]
        row = tile.rows.start + int(tau.searchsorted(math.sqrt((tau[0] + shift) * (tau[-1] + shift)) - shift))
        choices = tile.halves("traces"), tile.halves("bins"), tile.halves("rows", row)
        return [halves for halves in choices if all(half.has_terms for half in halves)]


def total_cost(parts: list[Part]) -> float:
    return sum(part.cost for part in parts)
