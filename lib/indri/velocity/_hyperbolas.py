"""Sums along hyperbolas, and the stretch mute that scans and moveout correction share."""

from functools import partial
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Doubles, Floats, Indices
from indri._core.axis import Axis
from indri._core.threads import blocks, parallel_map
from indri._core.traces import RATE, refine, refined_length

# The least dtau / dt that is kept, as in Madagascar.
STRETCH = 0.5
# NumPy looks up a row of 1, 2, 4 or 8 samples as quickly as one sample, and any other row far more slowly.
LANES = 8
# The noise that is added to a trace's energy is constant over this many samples.
CELL = 32

# A table, and what one tile reads from it, stay in the processor's cache.
_TRACES_A_TABLE, _ROWS_A_TILE = 8, 3 << 14
_MOST_KEPT_BYTES = 64e6
_ONES = np.ones(_TRACES_A_TABLE, np.float32)


def lanes_for(count: int) -> int:
    """The length of the shortest quick row that holds so many values, or of the longest."""
    return min(1 << (count - 1).bit_length(), LANES)


class _Tile(NamedTuple):
    """A part of a panel, and the (trace, point) rows of a table that its curves cross."""

    times: slice
    velocities: slice
    rows: Array


def _tables(traces: Floats, noise: Floats, together: int) -> list[Floats]:
    """The refined parts of (x, t, part, gather) traces, then their energy, `together` of them in a row."""
    _, nt, parts, gathers = traces.shape
    planes = [refine(traces[:, :, part]) for part in range(parts)]
    energy = np.square(planes[0])
    for plane in planes[1:]:
        energy += np.square(plane)
    energy[:, : RATE * nt] += noise.repeat(RATE * CELL, axis=1)[:, : RATE * nt]
    planes = [plane.reshape(-1, gathers) for plane in (*planes, energy)]
    if together == 1:
        return planes
    planes += [np.zeros_like(planes[0])] * (-len(planes) % together)
    # A row moves quickest as one item.
    items = [plane.view(f"V{4 * gathers}") for plane in planes]
    return [np.hstack(items[n : n + together]).view(np.float32) for n in range(0, len(items), together)]


def _add(tables: list[Floats], totals: Floats, tile: _Tile) -> None:
    rows, ones = tile.rows.astype(np.intp), _ONES[: len(tile.rows)]
    for table, total in zip(tables, totals[:, tile.times, tile.velocities], strict=True):
        total += (ones @ table.take(rows, axis=0, mode="wrap").reshape(len(rows), -1)).reshape(total.shape)


class Hyperbolas:
    """The curves t = sqrt(tau^2 + h^2 / v^2) of a (tau, v) panel, over ascending offsets h >= 0.

    A curve ends where it leaves the record or tau / t falls under `stretch`, so it crosses the nearest
    `reach[tau, v]` traces. With `keep`, the traveltimes of one sum are kept for the next.
    """

    def __init__(self, time: Axis, offsets: Doubles, velocities: Doubles, stretch: float, keep: bool) -> None:
        tau = time.coordinates
        latest = np.minimum(tau[-1], np.abs(tau) / max(stretch, 1e-30))
        moveout = np.where(tau < 0, -1, np.sqrt(np.maximum(latest**2 - tau**2, 0)))
        self.reach: Indices = offsets.searchsorted(np.outer(moveout, velocities), "right")
        fine = RATE / time.d
        # Whatever is this late lies beyond the record, and capping it keeps its square in range.
        beyond = 2 * fine * (abs(time.o) + time.n * time.d)
        self._moveout2 = (np.minimum(np.outer(offsets, fine / velocities), beyond) ** 2).astype(np.float32)
        self._tau2 = ((fine * tau) ** 2).astype(np.float32)
        self._origin = np.float32(fine * time.o - 0.5)
        self._times = blocks(time.n, _ROWS_A_TILE // (_TRACES_A_TABLE * len(velocities)))
        starts = [times.start for times in self._times]
        self._least, self._most = (bound.reduceat(self.reach, starts) for bound in (np.minimum, np.maximum))
        self._length = refined_length(time.n)
        self._row_type = np.min_scalar_type(_TRACES_A_TABLE * self._length)
        self._kept: dict[tuple[int, int], list[_Tile]] = {}
        self._room = _MOST_KEPT_BYTES if keep else 0

    def sums(self, traces: Floats, noise: Floats, span: slice) -> tuple[Floats, Floats]:
        """The sums along each curve of the traces in `span`, and of their energy plus `noise`.

        (x, t, part, gather) traces give (part, tau, v, gather) stacks. Noise is (x, cell, gather), and the
        energy, of all parts together, is (tau, v, gather). Gathers lie last so that one look-up serves all;
        give as many as `lanes_for` says.
        """
        parts, gathers = traces.shape[2:]
        together = lanes_for((parts + 1) * gathers) // gathers
        totals = np.zeros((parts // together + 1, *self.reach.shape, together * gathers), np.float32)
        for first in range(span.start, span.stop, _TRACES_A_TABLE):
            near = slice(first, min(first + _TRACES_A_TABLE, span.stop))
            if tiles := self._tiles(near):
                parallel_map(partial(_add, _tables(traces[near], noise[near], together), totals), tiles)
        planes = np.moveaxis(totals.reshape(*totals.shape[:3], together, gathers), 3, 1)
        planes = planes.reshape(-1, *self.reach.shape, gathers)
        return planes[:parts], planes[parts]

    def _tiles(self, near: slice) -> list[_Tile]:
        if (tiles := self._kept.get((near.start, near.stop))) is None:
            reached = np.flatnonzero(self._most.max(axis=1) > near.start)
            tiles = parallel_map(partial(self._tile, near), reached)
            if (size := sum(tile.rows.nbytes for tile in tiles)) <= self._room:
                self._room -= size
                self._kept[near.start, near.stop] = tiles
        return tiles

    def _tile(self, near: slice, number: int) -> _Tile:
        times, reached = self._times[number], np.flatnonzero(self._most[number] > near.start)
        velocities = slice(reached[0], reached[-1] + 1)
        position = self._tau2[times, None] + self._moveout2[near, None, velocities]
        np.sqrt(position, out=position)
        position -= self._origin
        # A curve that has ended reads the zero that follows each refined trace.
        if (short := np.flatnonzero(self._least[number, velocities] < near.stop)).size:
            some = slice(short[0], short[-1] + 1)
            ended = np.arange(near.start, near.stop)[:, None, None] >= self.reach[times, velocities][:, some]
            np.copyto(position[..., some], np.float32(self._length - 1), where=ended)
        rows = position.astype(self._row_type).reshape(len(position), -1)
        rows += np.arange(0, len(rows) * self._length, self._length, dtype=self._row_type)[:, None]
        return _Tile(times, velocities, rows)
