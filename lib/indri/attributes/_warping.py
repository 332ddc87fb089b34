"""The global search for time shifts, and how far its answer can be trusted.

Our form of dynamic image warping (Hale, 2013): over a coarse grid of nodes, the lags that minimise

    sum of (1 - local correlation) + stiffness * sum of |difference in lag between neighbours|

Dynamic programming solves this along one row or column, and the rows and columns exchange their results.
"""

import math

import numpy as np

from indri._core.arrays import TINY, Array, Floats
from indri._core.components import squared_norm
from indri._core.threads import blocks, parallel_map
from indri._core.traces import FineTraces, smooth

_LAGS_A_PERIOD = 8
_NODE_TRACES = 3
# What a step of one period costs, down a trace and across the line, in nodes that do not correlate.
_STIFFNESS = (2.0, 2.0)
# The cost of each period of lag: among lags that fit alike, the least wins.
_PULL = 0.004
_SWEEPS = 4
_BLOCK_SAMPLES = 1 << 16
_QUIET = 0.02
# Gain stops 120 dB under the peak, where rounding begins.
_FLOOR = 1e-12


def balanced(gather: Floats, samples: float) -> Floats:
    """A (component, x, t) record with a peak near 1, under one AGC for all components."""
    return np.asarray(gather / np.sqrt(smooth(squared_norm(gather), 1, round(samples)) + np.float32(_FLOOR)))


def _correlations(
    monitor: Floats, base: Floats, lags: Array, window: tuple[int, int], steps: tuple[int, int]
) -> Floats:
    """Normalised, in a window of (traces, samples), at nodes `steps` apart. Shaped (x, t, lag)."""
    nx, nt = base.shape[1:]
    starts = np.arange(0, nt, steps[1])
    fits = np.empty((-(-nx // steps[0]), len(starts), len(lags)), np.float32)
    size = round(window[0] / steps[0]), round(window[1] / steps[1])
    halo = size[0] // 2

    def correlate(own: slice) -> None:
        first = max(own.start - halo, 0)
        some = slice(first * steps[0], (own.stop + halo) * steps[0])
        fine, early = FineTraces(monitor[:, some]), base[:, some]
        power, traces = squared_norm(early), np.arange(early.shape[1])
        for number, lag in enumerate(lags):
            times = np.arange(nt, dtype=np.float32) + np.float32(lag)
            inside = (times >= 0) & (times <= nt - 1)
            late = fine.read(traces, times[None]) * inside
            terms = np.stack([(late * early).sum(axis=0), squared_norm(late), power * inside])
            cells = np.add.reduceat(np.add.reduceat(terms, starts, axis=2), traces[:: steps[0]], axis=1)
            cross, *powers = smooth(cells, *size)[:, own.start - first : own.stop - first]
            # Balanced records have unit power, so a window that is nearly empty counts for little.
            fits[own, :, number] = cross / (np.sqrt(powers[0] * powers[1]) + _QUIET * math.prod(steps))

    parallel_map(correlate, blocks(len(fits), max(_BLOCK_SAMPLES // (nt * steps[0]), 8 * halo)))
    return fits


def _on_samples(nodes: Array, steps: tuple[int, int], shape: tuple[int, ...]) -> Floats:
    """Linear interpolation between the centres of the nodes' cells."""
    nodes = nodes.astype(np.float32)
    for axis, (step, length) in enumerate(zip(steps, shape, strict=True)):
        place = ((np.arange(length) - (step - 1) / 2) / step).clip(0, nodes.shape[axis] - 1)
        before, after = (nodes.take(side(place).astype(np.intp), axis) for side in (np.floor, np.ceil))
        nodes = before + (after - before) * np.expand_dims(place % 1, 1 - axis).astype(np.float32)
    return nodes


def _from_both_ends(costs: Floats, others: Floats, paths: Floats, penalty: float) -> None:
    """Set `paths` to the least cost over all nodes to both sides. All are (along, across, lag).

    A node costs `costs` + `others`.
    """
    slope = np.float32(penalty) * np.arange(costs.shape[-1], dtype=np.float32)
    paths[:] = 0
    for order in range(len(costs)), range(len(costs) - 1, -1, -1):
        path = np.zeros_like(costs[0])
        for node in order:
            paths[node] += path
            total = path + (costs[node] + others[node])
            total -= total.min(axis=-1, keepdims=True)
            rising = np.minimum.accumulate(total - slope, axis=-1) + slope
            path = np.minimum.accumulate((rising + slope)[:, ::-1], axis=-1)[:, ::-1] - slope


def _grid(period: float, reach: float) -> tuple[Array, tuple[int, int]]:
    """The lags to try, and the nodes' spacing in traces and samples."""
    step = period / _LAGS_A_PERIOD
    count = math.ceil(reach / step)
    return step * np.arange(-count, count + 1), (_NODE_TRACES, max(round(period / 2), 1))


def search_shifts(monitor: Floats, base: Floats, period: float, reach: float) -> Floats:
    """(x, t) delays of the monitor up to `reach`, in samples. Both records are `balanced`."""
    lags, steps = _grid(period, reach)
    costs = _correlations(monitor, base, lags, (2 * steps[0], 4 * steps[1]), steps)
    np.subtract(np.float32(_PULL / period) * np.abs(lags, dtype=np.float32), costs, out=costs)
    down, across = (stiffness / _LAGS_A_PERIOD for stiffness in _STIFFNESS)
    along_time, from_sides = np.zeros((2, *costs.shape), np.float32)
    for _ in range(_SWEEPS):
        _from_both_ends(costs.swapaxes(0, 1), from_sides.swapaxes(0, 1), along_time.swapaxes(0, 1), down)
        _from_both_ends(costs, along_time, from_sides, across)
    costs += along_time
    costs += from_sides
    return _on_samples(lags[costs.argmin(axis=-1)], steps, base.shape[1:])


def confidence_of(
    aligned: Floats, base: Floats, period: float, reach: float, window: tuple[int, int]
) -> Floats:
    """1 - misfit / rival's misfit, where a misfit is 1 - local correlation.

    The rival is the best further lag of half a period to `reach`. Both records are `balanced`.
    """
    lags, steps = _grid(period, max(reach, 1.5 * period))
    fits = _correlations(aligned, base, lags, window, steps)
    rival = fits[..., np.abs(lags) >= 0.49 * period].max(axis=-1).clip(0)
    # Between the lags tried, a rival may fit this much better.
    rival = np.minimum(rival / math.cos(math.pi / _LAGS_A_PERIOD), 1)
    margin = (fits[..., len(lags) // 2] - rival).clip(0) / (1 - rival + TINY)
    return _on_samples(margin.clip(0, 1), steps, base.shape[1:])
