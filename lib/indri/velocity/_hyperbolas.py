"""Sums along hyperbolas, and the stretch mute that scans and moveout correction share."""

import math

import numpy as np

from indri._core.arrays import Doubles, Floats, Indices
from indri._core.axis import Axis
from indri._core.threads import blocks, parallel_map
from indri._core.traces import RATE, refine

# The least dtau / dt that is kept, as in Madagascar.
STRETCH = 0.5

_TRACES_A_TABLE = 12
_FLOATS_A_TILE = 1 << 20


class Hyperbolas:
    """The curves t = sqrt(tau^2 + h^2 / v^2) of a (tau, v) panel, over ascending offsets h >= 0.

    A curve ends where it leaves the record or tau / t falls under `stretch`, so it crosses the nearest
    `reach[tau, v]` traces.
    """

    def __init__(self, time: Axis, offsets: Doubles, velocities: Doubles, stretch: float) -> None:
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

    def sums(self, traces: Floats, noise: Floats, span: slice) -> tuple[Floats, Floats]:
        """The sums along each curve of the traces in `span`, and of their energy plus `noise`.

        (x, t, part, gather) traces give (tau, v, part, gather) stacks. Noise is (x, t, gather), and the
        energy, of all parts together, is (tau, v, gather). Gathers lie last so that one look-up serves all.
        """
        _, nt, parts, gathers = traces.shape
        # The energy is one more part. NumPy looks rows up quickest if their size is a power of two.
        width = 1 << parts.bit_length() if gathers == 1 else parts + 1
        total = np.zeros((*self.reach.shape, width, gathers), np.float32)
        for some in blocks(span.stop - span.start, _TRACES_A_TABLE):
            near = slice(span.start + some.start, span.start + some.stop)
            # Until the table is made, time lies last: NumPy is slow over a short last axis.
            coarse = np.moveaxis(traces[near], 1, 3)
            fine = refine(coarse.reshape(-1, nt, 1)).reshape(*coarse.shape[:3], -1)
            energy = np.einsum("xpgt,xpgt->xgt", fine, fine)[..., : RATE * nt]
            energy += noise[near].swapaxes(1, 2).repeat(RATE, axis=2)
            table = np.zeros((len(fine), fine.shape[-1], width, gathers), np.float32)
            table[:, :, :parts] = np.moveaxis(fine, 3, 1)
            table[:, : RATE * nt, parts] = energy.swapaxes(1, 2)
            self._add(near, table.reshape(*table.shape[:2], -1), total)
        return total[:, :, :parts], total[:, :, parts]

    def _add(self, near: slice, table: Floats, total: Floats) -> None:
        count, length, columns = table.shape
        numbers = np.arange(near.start, near.stop)[:, None, None]
        starts = (numbers - near.start) * length
        ones = np.ones(count, np.float32)

        def add_tile(times: slice) -> None:
            reach = self.reach[times]
            if reach.max() <= near.start:
                return
            position = self._tau2[times, None] + self._moveout2[near, None]
            np.sqrt(position, out=position)
            position -= self._origin
            rows = position.astype(np.intp)
            rows += starts
            if reach.min() < near.stop:
                # Clipping sends these to the table's last row, which is zero.
                np.putmask(rows, numbers >= reach, count * length)
            moved = table.reshape(-1, columns).take(rows, axis=0, mode="clip")
            total[times] += (ones @ moved.reshape(count, -1)).reshape(total[times].shape)

        nt, nv = self.reach.shape
        parallel_map(add_tile, blocks(nt, math.ceil(_FLOATS_A_TILE / (count * nv * (columns + 4)))))
