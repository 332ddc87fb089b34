"""Following events from trace to trace: local dips that ignore outliers."""

import math

import numpy as np

from indri._core.arrays import TINY, Floats, Indices
from indri._core.components import squared_norm
from indri._core.threads import blocks, parallel_map
from indri._core.traces import RATE, refine, refined_peak, smooth

# In dominant periods a trace. Dips past a half are aliased, and only bandwidth tells them from their copies.
_STEEPEST = 0.6
_MOST_DIPS = 100
_BLOCK_SAMPLES = 1 << 17
_FEWEST_TRACES = 32
# Samples of the stacks that one node of the dips sums: about half a period.
_NODE = 2


def _levelled(gather: Floats, period: float) -> Floats:
    """Every trace at one level throughout, with its peaks clipped, so that no outlier outvotes an event."""
    length = np.sqrt(squared_norm(gather))
    level = smooth(length, 1, round(2 * period))
    return smooth(gather / (np.maximum(length, level) + TINY), 1, round(period / 4))


def _stack_powers(gather: Floats, shifts: Indices, step: int) -> Floats:
    """(dip, node, x) energies of the stacks that (dip, lag) `shifts` in fine samples align.

    Stacks are taken every `step` samples. The fine samples are sorted by their phase in that step, and laid
    flat with zeros around each trace and row, so that any shift in time and space is a contiguous slice.
    """
    components, nx, nt = gather.shape
    reach, phases = shifts.shape[1] // 2, RATE * step
    rows, margin = -(-nt // (step * _NODE)) * _NODE, int(np.abs(shifts).max()) // phases + 2
    width = nx + reach
    fine = refine(gather.reshape(-1, nt, 1)).reshape(components, nx, -1)
    laid = np.zeros((components, phases, rows + 2 * margin, width), np.float32)
    for phase in range(phases):
        samples = fine[..., phase::phases][..., : rows + margin]
        laid[:, phase, margin : margin + samples.shape[-1], :nx] = samples.swapaxes(1, 2)
    flat, size = laid.reshape(components, -1), rows * width
    starts = (shifts % phases * laid.shape[2] + shifts // phases + margin) * width + range(-reach, reach + 1)
    powers = np.zeros((len(shifts), rows // _NODE, width), np.float32)
    for values in flat:
        for power, (first, second, *others) in zip(powers, starts.tolist(), strict=True):
            stack = values[first : first + size] + values[second : second + size]
            for start in others:
                stack += values[start : start + size]
            stack *= stack
            for row in range(_NODE):
                power += stack.reshape(-1, _NODE, width)[:, row]
    return powers[..., :nx]


def local_dips(gather: Floats, period: float, reach: int, pmax: float | None) -> Floats:
    """(x, t) dips in samples a trace, up to `pmax`: those of the strongest stack of 2 `reach` + 1 traces."""
    _, nx, nt = gather.shape
    pmax = _STEEPEST * period if pmax is None else pmax
    reach, dips = min(reach, nx - 1), np.zeros((nx, nt), np.float32)
    if not pmax or not reach:
        return dips
    count, step = min(math.ceil(6 * reach * pmax / period), _MOST_DIPS), max(round(period / 4), 1)
    moveouts = np.outer(np.linspace(-pmax, pmax, 2 * count + 1), range(-reach, reach + 1))
    shifts = np.rint(RATE * moveouts.clip(-nt, nt)).astype(np.intp)
    # Between two events the dip jumps, so it is not interpolated.
    nodes = np.minimum(np.arange(nt) + step // 2, nt - 1) // (step * _NODE)

    def search(own: slice) -> None:
        first = max(own.start - reach - 1, 0)
        powers = _stack_powers(_levelled(gather[:, first : own.stop + reach + 1], period), shifts, step)
        powers = smooth(powers, round(3 * period / (step * _NODE)), 3)
        found = (refined_peak(powers).T[own.start - first : own.stop - first] - count) * (pmax / count)
        dips[own] = found.astype(np.float32)[:, nodes]

    parallel_map(search, blocks(nx, max(_BLOCK_SAMPLES // gather[:, 0].size, _FEWEST_TRACES)))
    # At the ends of the line stacks are short, and one bad trace would steer them.
    edge = min(reach, (nx - 1) // 2)
    dips[:edge], dips[nx - edge :] = dips[edge], dips[nx - 1 - edge]
    return dips
