"""Following events from trace to trace: local dips that ignore outliers."""

import math

import numpy as np

from indri._core.arrays import TINY, Floats
from indri._core.components import squared_norm
from indri._core.threads import parallel_map
from indri._core.traces import RATE, refine, refined_peak, smooth

# In dominant periods a trace. Dips past a half are aliased, and only bandwidth tells them from their copies.
_STEEPEST = 0.6
_MOST_DIPS = 100


def _levelled(gather: Floats, period: float) -> Floats:
    """Every trace at one level throughout, with its peaks clipped, so that no outlier outvotes an event."""
    length = np.sqrt(squared_norm(gather))
    level = smooth(length, 1, round(2 * period))
    return smooth(gather / (np.maximum(length, level) + TINY), 1, round(period / 4))


def local_dips(gather: Floats, period: float, reach: int, pmax: float | None) -> Floats:
    """(x, t) dips in samples a trace, up to `pmax`: those of the strongest stack of 2 `reach` + 1 traces."""
    _, nx, nt = gather.shape
    pmax = _STEEPEST * period if pmax is None else pmax
    reach = min(reach, nx - 1)
    if not pmax or not reach:
        return np.zeros((nx, nt), np.float32)
    count = min(math.ceil(6 * reach * pmax / period), _MOST_DIPS)
    step = pmax / count
    times = np.arange(0, nt, max(int(period / 5), 1))
    fine = refine(np.moveaxis(_levelled(gather, period), 0, -1))
    fine = np.ascontiguousarray(fine.transpose(1, 2, 0))
    span = round(3 * period * len(times) / nt)

    def stack_power(dip: float) -> Floats:
        stack = np.zeros((len(times), len(gather), nx + 2 * reach), np.float32)
        for lag in range(-reach, reach + 1):
            rows = (RATE * times + round(RATE * dip * lag)).clip(-1, len(fine) - 1)
            stack[..., reach - lag : reach - lag + nx] += fine[rows]
        return smooth(squared_norm(stack[..., reach:-reach].swapaxes(0, 1)).T, 3, span)

    powers = np.stack(parallel_map(stack_power, step * np.arange(-count, count + 1)))
    dips = ((refined_peak(powers) - count) * step).astype(np.float32)
    # Between two events the dip jumps, so it is not interpolated.
    return dips[:, np.searchsorted((times[1:] + times[:-1]) / 2, np.arange(nt))]
