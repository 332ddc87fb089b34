"""Traces and peaks between their samples, sums in a sliding window, and smooth steps."""

from functools import cache, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indri._core.arrays import TINY, Array, Doubles, Floats, Indices
from indri._core.threads import blocks

# Fine samples to a sample. Taking the nearest of them costs 1% of semblance at half the Nyquist frequency.
RATE = 4

_REACH, _BLOCK, _KAISER = 6, 16, 6.0
# Polynomials of this degree follow the sinc as closely as the sinc follows a band-limited trace.
_DEGREE = 4
_BLOCK_SAMPLES = 1 << 17


def trace_blocks(traces: Array) -> list[slice]:
    """Runs of (component, trace, t) traces that are small enough to stay in the cache."""
    return blocks(traces.shape[1], _BLOCK_SAMPLES // (len(traces) * traces.shape[2]))


def _sinc_taps(places: Doubles) -> Doubles:
    """The weights that give a trace at `places` in a block, from the samples that `_overlapping` lists."""
    lag = places[..., None] - np.arange(-_REACH, _BLOCK + _REACH)
    taps = np.sinc(lag) * np.i0(_KAISER * np.sqrt(np.maximum(1 - (lag / _REACH) ** 2, 0)))
    taps[(np.abs(lag) >= _REACH) | ((lag % 1 == 0) & (lag != 0))] = 0
    return taps / taps.sum(axis=-1, keepdims=True)


def _block_count(nt: int) -> int:
    return (nt + _REACH) // _BLOCK + 1


def _overlapping(traces: Floats) -> Floats:
    """(x, t, column) traces as (x, block, column, t) blocks, each with the sinc's reach on both sides."""
    nx, nt, columns = traces.shape
    count = _block_count(nt)
    padded = np.zeros((nx, count * _BLOCK + 2 * _REACH, columns), np.float32)
    padded[:, _REACH : _REACH + nt] = traces
    by_trace, by_time, by_column = padded.strides
    shape, strides = (
        (nx, count, columns, _BLOCK + 2 * _REACH),
        (by_trace, _BLOCK * by_time, by_column, by_time),
    )
    return np.ndarray(shape, np.float32, padded, strides=strides)


@cache
def _sinc_block() -> Floats:
    return _sinc_taps(np.arange(RATE * _BLOCK) / RATE).astype(np.float32)


def refined_length(nt: int) -> int:
    return RATE * _BLOCK * _block_count(nt)


def refine(traces: Floats) -> Floats:
    """(x, t, column) traces at RATE times their sampling, by a windowed sinc. Some zeros follow the end."""
    nx, _, columns = traces.shape
    windows = _overlapping(traces)
    if columns == 1:
        return (windows.reshape(-1, windows.shape[-1]) @ _sinc_block().T).reshape(nx, -1, 1)
    return (_sinc_block() @ windows.swapaxes(2, 3)).reshape(nx, -1, columns)


@cache
def _polynomial_block() -> Floats:
    """(power, sample, interval) weights of the polynomials that meet the sinc at Chebyshev's points."""
    zeros = np.cos((np.arange(_DEGREE + 1) + 0.5) * np.pi / (_DEGREE + 1))
    nodes = (1 - zeros / zeros[0]) / 2
    taps = _sinc_taps(nodes[:, None] + np.arange(_BLOCK)).swapaxes(1, 2)
    solver = np.linalg.inv(nodes[1:, None] ** np.arange(1, _DEGREE + 1))
    return np.concatenate([taps[:1], np.tensordot(solver, taps[1:] - taps[0], 1)], dtype=np.float32)


def read_shifted(traces: Floats, first: int, shifts: Floats) -> Floats:
    """(component, x, t) traces at the times first + i + shifts[x, i], in samples, by a windowed sinc.

    One matrix product gives the polynomial between each pair of samples (Farrow, 1988). What is returned
    for a time outside the record is finite, and means nothing.
    """
    whole = np.floor(shifts)
    fraction = shifts - whole
    # Samples that lie before all these times need no polynomials. Some stay, as wrapping goes turn by turn.
    skipped = min(max(first + int(whole.min()) - _REACH, 0), 3 * traces.shape[-1] // 4)
    index = whole.astype(np.int32)
    index += np.arange(first - skipped, first - skipped + shifts.shape[1], dtype=np.int32)
    result = np.empty((len(traces), *shifts.shape), np.float32)
    for number, (component, values) in enumerate(zip(traces, result, strict=True)):
        windows = _overlapping(component[:, skipped:, None])
        if number == 0:
            index += np.arange(len(shifts), dtype=np.int32)[:, None] * (windows.shape[1] * _BLOCK)
            places = index.astype(np.intp)
        rows = windows.reshape(-1, windows.shape[-1])
        *lower, highest = _polynomial_block()
        (rows @ highest).take(places, out=values, mode="wrap")
        for weights in reversed(lower):
            values *= fraction
            values += (rows @ weights).take(places, mode="wrap")
    return result


def window_sums(values: Array, reach: int, axis: int = 0) -> Array:
    """Sums over `reach` neighbours on each side along one axis.

    Made by doubling, since differences of a running sum would lose weak samples after strong ones.
    """
    values = values.swapaxes(0, axis)
    length, reach = len(values), min(reach, len(values) - 1)
    runs = np.zeros_like(values, shape=(length + 2 * reach, *values.shape[1:]))
    runs[reach : reach + length] = values
    total, run, start = runs[:length], 1, 1
    while reach:
        runs, run = runs[:-run] + runs[run:], 2 * run
        if reach & 1:
            total, start = total + runs[start : start + length], start + run
        reach >>= 1
    return total.swapaxes(0, axis)


def running_max(values: Array, before: int, after: int, axis: int = -1) -> Array:
    """The greatest among each value and so many neighbours to each side along one axis."""
    values = values.swapaxes(0, axis)
    for side, reach in ((1, before), (-1, after)):
        done = 0
        while done < reach:
            step, wider = min(reach - done, done + 1), values.copy(order="K")
            np.maximum(wider[::side][step:], values[::side][:-step], out=wider[::side][step:])
            values, done = wider, done + step
    return values.swapaxes(0, axis)


def running_median(values: Array, count: int, axis: int) -> Array:
    """Of an odd `count` of neighbours along one axis, which is mirrored at its ends."""
    mirrored = np.pad(np.arange(values.shape[axis]), count // 2, "reflect")
    return np.sort(sliding_window_view(values.take(mirrored, axis), count, axis))[..., count // 2]


def smooth(values: Array, traces: int, samples: int) -> Array:
    """Means over (..., x, t) in a triangular window of about this size, with zeros beyond the record."""
    for axis, size in ((-2, traces), (-1, samples)):
        span = min(size // 2, 2 * max(values.shape[axis] - 1, 0))
        for reach in (span // 2, span - span // 2):
            if reach:
                values = window_sums(values, reach, axis) * np.float32(1 / (2 * reach + 1))
    return values


@lru_cache(32)
def gaussian_blur(length: int, deviation: float) -> Floats:
    """The matrix of Gaussian means along a short axis."""
    steps = np.arange(length, dtype=np.float32)
    distance = np.abs(steps[:, None] - steps) / np.float32(deviation)
    kernel = np.exp(-0.5 * distance.clip(max=7) ** 2) * (distance < 7)
    return np.asarray(kernel / kernel.sum(axis=1, keepdims=True))


def refined_peak(scores: Array) -> Array:
    """Where along the first axis a parabola through the best inner score and its neighbours is highest."""
    best = scores[1:-1].argmax(axis=0)[None] + 1
    before, peak, after = (np.take_along_axis(scores, best + side, axis=0)[0] for side in (-1, 0, 1))
    bend = np.maximum(2 * peak - before - after, np.abs(after - before) / 2) + TINY
    return best[0] + (after - before) / (2 * bend)


def ramp(values: Array, low: float, high: float) -> Floats:
    """0 up to `low` and 1 from `high`, with a smooth step between."""
    share = ((values - np.float32(low)) / np.float32(high - low)).clip(0, 1)
    return share * share * (3 - 2 * share)


class FineTraces:
    """(component, x, t) traces that can be read at any time. They are mirrored at both ends."""

    def __init__(self, gather: Floats) -> None:
        self._last = RATE * (gather.shape[-1] - 1)
        fine = refine(gather.reshape(-1, gather.shape[-1], 1))
        self._length, self._flat = fine.shape[1], fine.reshape(len(gather), -1)

    def read(self, traces: Indices, times: Array) -> Floats:
        """Values (component, *times.shape) at `times` in samples; `traces` is by row, or by sample."""
        position = np.abs(times * RATE)
        np.minimum(position, 2 * self._last - position, out=position)
        whole = np.floor(position.clip(0, self._last, out=position))
        index = whole.astype(np.intp) + self._length * traces.reshape(len(traces), -1)
        before = self._flat.take(index, axis=1, mode="wrap")
        index += 1
        values = self._flat.take(index, axis=1, mode="wrap")
        values -= before
        values *= position - whole
        values += before
        return values
