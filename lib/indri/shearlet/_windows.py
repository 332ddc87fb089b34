"""The frequency windows of the fast finite shearlet transform (Hauser and Steidl, 2014).

A window is stored on its support only. At one scale every frequency lies in just two shears, so a
whole scale is built in one pass and the frame takes the memory of a few panels, whatever its bands.
"""

from typing import Literal, NamedTuple

import numpy as np

from indri._core.arrays import Array, Floats, Indices
from indri._core.threads import parallel_map, shared_plan

Cone = Literal["low", "time", "space", "seam"]


class Band(NamedTuple):
    """One shearlet. Scales count from 0, the coarsest; the low-pass has scale -1.

    With f and k as fractions of their Nyquist values, the window is centred on k/f = -shear / 2^scale
    in the "time" cone, where a positive shear is an event that arrives later on later traces, and on
    f/k = -shear / 2^scale in the "space" cone. A "seam" lies on a diagonal, half in each cone.
    """

    scale: int
    cone: Cone
    shear: int


class Support(NamedTuple):
    """A window's `values` at the flat `places` of `rfft2(panel)[:, columns]`; it is zero elsewhere."""

    columns: slice
    places: Indices
    values: Floats


def meyer_ramp(x: Array) -> Array:
    """v(x) = 35 x^4 - 84 x^5 + 70 x^6 - 20 x^7, from 0 at x <= 0 to 1 at x >= 1. v(x) + v(1 - x) = 1."""
    x = np.clip(x, 0, 1)
    square = x * x
    return np.clip(square * square * (35 + x * (-84 + x * (70 - 20 * x))), 0, 1)


def list_bands(nscale: int) -> tuple[Band, ...]:
    """The low-pass, then each scale's 2^(scale + 2) bands, turning from flat events through rising dips."""
    bands = [Band(-1, "low", 0)]
    for scale in range(nscale):
        most = 2**scale
        bands += [Band(scale, "time", shear) for shear in range(most)]
        bands += [Band(scale, "seam", most)]
        bands += [Band(scale, "space", shear) for shear in range(most - 1, -most, -1)]
        bands += [Band(scale, "seam", -most)]
        bands += [Band(scale, "time", shear) for shear in range(1 - most, 0)]
    return tuple(bands)


class _Grid(NamedTuple):
    """The points of a half spectrum. One that stands for two frequencies is listed as each, at half share."""

    places: Indices
    share: Array
    radius: Array  # max(|f|, |k|), 1 at Nyquist
    turn: Array  # direction: 0 for flat events, 1 and 3 on the diagonals, 4 for flat again


def _grid(nx: int, nt: int) -> _Grid:
    rows, columns = np.indices((nx, nt // 2 + 1)).reshape(2, -1)
    k = np.where(2 * rows > nx, rows - nx, rows) / max(nx // 2, 1)
    f = columns / max(nt // 2, 1)
    radius = np.maximum(abs(k), f)
    slope = -np.sign(k) * np.minimum(abs(k), f) / np.maximum(radius, 1e-30)
    turn = np.where(f >= abs(k), slope, 2 - slope)
    # A Nyquist line is its own negative. Sharing it between opposite dips keeps coefficients real.
    twice = np.flatnonzero((2 * rows == nx) | (2 * columns == nt))
    places = np.r_[np.arange(len(k)), twice]
    share = np.ones(len(places))
    share[twice] = share[len(k) :] = 0.5
    return _Grid(places, share, radius[places], np.r_[turn, -turn[twice]])


def _support(places: Indices, power: Array, width: int) -> Support:
    """Adds up the power of places listed more than once."""
    places, slots = np.unique(places, return_inverse=True)
    rows, columns = np.divmod(places, width)
    first, stop = (int(columns.min()), int(columns.max()) + 1) if len(places) else (0, 1)
    values = np.sqrt(np.bincount(slots, power)).astype(np.float32)
    return Support(slice(first, stop), rows * (stop - first) + columns - first, values)


@shared_plan(keep=4)
def build_supports(nx: int, nt: int, nscale: int) -> tuple[Support, ...]:
    """The windows of `list_bands(nscale)` for an (nx, nt) panel. Their squares sum to one."""
    grid, width = _grid(nx, nt), nt // 2 + 1

    def from_scale(scale: int, radius: Array) -> Array:
        """The power held by `scale` and all finer ones."""
        return np.sin(np.pi / 2 * meyer_ramp(radius * 4.0 ** (nscale - scale) - 1)) ** 2

    low = np.flatnonzero(grid.radius < 2 * 4.0**-nscale)
    supports = [_support(grid.places[low], grid.share[low] * (1 - from_scale(0, grid.radius[low])), width)]
    for scale in range(nscale):
        inner, count = 4.0 ** (scale - nscale), 4 * 2**scale
        ring = np.flatnonzero((grid.radius > inner) & (grid.radius < 8 * inner))
        radius, position = grid.radius[ring], grid.turn[ring] * 2**scale
        power = grid.share[ring] * from_scale(scale, radius)
        if scale < nscale - 1:
            power *= 1 - from_scale(scale + 1, radius)
        before = np.floor(position)
        onward = power * meyer_ramp(position - before)
        band = (np.r_[before, before + 1].astype(np.int32) % count).astype(np.uint16)
        places, power = np.tile(grid.places[ring], 2), np.r_[power - onward, onward]
        members = np.split(band.argsort(kind="stable"), np.bincount(band, minlength=count).cumsum()[:-1])
        supports += parallel_map(
            lambda part: _support(*part, width), [(places[each], power[each]) for each in members]
        )
    return tuple(supports)
