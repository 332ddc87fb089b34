"""Traces between their samples, and their sums along hyperbolas: what scans and moveout correction share."""

import math
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Doubles, Floats, Indices
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri._core.threads import blocks, parallel_map
from indri.radon._geometry import coordinates

# Fine samples to a sample. Taking the nearest of them costs 1% of semblance at half the Nyquist frequency.
RATE = 4
# The least dtau / dt that is kept, as in Madagascar.
STRETCH = 0.5

_REACH, _BLOCK, _KAISER = 6, 32, 6.0
_TRACES_A_TABLE = 12
_FLOATS_A_TILE = 1 << 20


def check_gathers(gathers: Floats, time: Axis, offsets: Doubles) -> None:
    if gathers.shape[-2:] != (len(offsets), time.n):
        raise IndriError(
            f"data has {gathers.shape[-2]} traces of {gathers.shape[-1]} samples, but the axes describe "
            f"{len(offsets)} of {time.n}; give axes that fit"
        )


def velocity_by_time(name: str, velocity: ArrayLike, nt: int) -> Doubles:
    """One positive value for each time, from as many or from one."""
    values = coordinates(name, velocity)
    if len(values) not in (1, nt):
        raise IndriError(f"{name} has {len(values)} values; give one, or one for each of the {nt} times")
    check_range(name, values.min(), above=0)
    return np.broadcast_to(values, nt)


@cache
def _sinc_block() -> Floats:
    lag = np.arange(RATE * _BLOCK)[:, None] / RATE - np.arange(-_REACH, _BLOCK + _REACH)
    taps = np.sinc(lag) * np.i0(_KAISER * np.sqrt(np.maximum(1 - (lag / _REACH) ** 2, 0)))
    taps[(np.abs(lag) >= _REACH) | ((lag % 1 == 0) & (lag != 0))] = 0
    return (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32)


def refine(traces: Floats) -> Floats:
    """(x, t, column) traces at RATE times their sampling, by a windowed sinc. Some zeros follow the end."""
    nx, nt, columns = traces.shape
    count = (nt + _REACH) // _BLOCK + 1
    padded = np.zeros((nx, count * _BLOCK + 2 * _REACH, columns), np.float32)
    padded[:, _REACH : _REACH + nt] = traces
    windows = sliding_window_view(padded, _BLOCK + 2 * _REACH, axis=1)[:, ::_BLOCK]
    if columns == 1:
        return (windows.reshape(nx * count, -1) @ _sinc_block().T).reshape(nx, -1, 1)
    return (_sinc_block() @ windows.swapaxes(2, 3)).reshape(nx, -1, columns)


def window_sums(values: Array, reach: int) -> Array:
    """Sums over `reach` neighbours on each side along the first axis.

    Made by doubling, since differences of a running sum would lose weak samples after strong ones.
    """
    length, reach = len(values), min(reach, len(values) - 1)
    runs = np.zeros_like(values, shape=(length + 2 * reach, *values.shape[1:]))
    runs[reach : reach + length] = values
    total, run, start = runs[:length], 1, 1
    while reach:
        runs, run = runs[:-run] + runs[run:], 2 * run
        if reach & 1:
            total, start = total + runs[start : start + length], start + run
        reach >>= 1
    return total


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
            coarse = np.zeros((some.stop - some.start, nt, width, gathers), np.float32)
            coarse[:, :, :parts] = traces[near]
            table = refine(coarse.reshape(len(coarse), nt, -1))
            fine = table.reshape(len(table), -1, RATE, width, gathers)[:, :nt]
            power = np.einsum("xtrpg,xtrpg->xtrg", *[fine[..., :parts, :]] * 2)
            np.add(power, noise[near, :, None], out=fine[..., parts, :])
            self._add(near, table, total)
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
