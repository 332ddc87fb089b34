"""Choosing traces by their headers, and samples by their times."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Doubles, Indices
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri.rsf import parse_float
from indri.segy import _words as words
from indri.segy._file_reader import Tape
from indri.segy._grid import FILE_ORDER

Ranges = Mapping[str, float | Sequence[float]]

_SLACK = 0.01  # Of a sample: times this close are the same.
_MOST_PADDING = 20  # Output samples for each recorded one.


class Selection(NamedTuple):
    """The chosen traces: their numbers through all files, key values and delays, and the sample interval."""

    numbers: Indices
    columns: dict[str, Doubles]
    delays: Doubles
    step: float


def parse_ranges(name: str, items: Sequence[str]) -> Ranges:
    """Words such as `cdp:601:604`."""
    ranges = {}
    for item in items:
        key, *texts = item.split(":")
        numbers = [number for number in map(parse_float, texts) if number is not None]
        if not texts or len(numbers) < len(texts) or key in ranges:
            raise IndriError(
                f"{name}={item} is unclear; name each key once, with numbers after colons, as cdp:5"
            )
        ranges[key] = numbers
    return ranges


def as_tuples(ranges: Ranges) -> dict[str, tuple[float, ...]]:
    return {key: tuple(np.asarray(numbers, float).ravel().tolist()) for key, numbers in ranges.items()}


def _values(headers: Array, key: str, start: int) -> Doubles:
    return (
        np.arange(start + 1, start + 1 + len(headers), dtype=float)
        if key == FILE_ORDER
        else words.values(headers, key)
    )


def scan(
    tapes: Sequence[Tape], select: Mapping[str, Sequence[float]], keys: Sequence[str], dt: float | None
) -> Selection:
    """One pass over the headers, keeping `keys` of the traces that lie in every range of `select`."""
    words.check_keys(select, [FILE_ORDER])
    check_range("dt", dt, least=1e-12, most=1e6)
    for key, bounds in select.items():
        if len(bounds) not in (1, 2):
            raise IndriError(f"the selection of {key} is unclear; give one value, or the first and the last")
    columns: dict[str, list[Doubles]] = {key: [] for key in keys}
    seen = dict.fromkeys(select, (math.inf, -math.inf))
    numbers, delays, steps, before, unknown = [], [], set(), 0, 0
    for tape in tapes:
        start, intervals = 0, set()
        for headers in tape.headers():
            chosen = np.ones(len(headers), bool)
            for key, bounds in select.items():
                found = _values(headers, key, start)
                chosen &= (min(bounds) <= found) & (found <= max(bounds))
                seen[key] = (min(seen[key][0], found.min()), max(seen[key][1], found.max()))
            if "trid" in keys:
                # The mark of a dead trace takes the place of its component's code.
                dead = chosen & np.isin(headers["trid"], words.DEAD)
                chosen, unknown = chosen & ~dead, unknown + int(dead.sum())
            for key, column in columns.items():
                column.append(_values(headers, key, start)[chosen])
            numbers.append(before + start + np.flatnonzero(chosen))
            delays.append(tape.delays(headers)[chosen])
            intervals.update(headers["dt"][chosen].tolist())
            start += len(headers)
        before += tape.count
        if intervals:
            steps.add(dt or tape.interval(intervals))
    if not steps:
        spans = ", ".join(f"{key} runs from {low:.10g} to {high:.10g}" for key, (low, high) in seen.items())
        raise IndriError(f"no trace is selected: {spans or 'all are dead'}; check select=")
    if len(steps) > 1:
        raise IndriError(f"the files are sampled at {min(steps):g} s and {max(steps):g} s; read them apart")
    if unknown:
        warn(f"{unknown} dead traces are left out, since trid does not say what they were")
    joined = {key: np.concatenate(column) for key, column in columns.items()}
    return Selection(np.concatenate(numbers), joined, np.concatenate(delays), steps.pop())


def time_axis(
    chosen: Selection, tapes: Sequence[Tape], tmin: float | None, tmax: float | None
) -> tuple[Axis, Indices]:
    """The times that any trace covers, cut to the window, and the place on them of each trace's start."""
    check_range("tmin", tmin, least=-1e9, most=1e9)
    check_range("tmax", tmax, least=-1e9, most=1e9)
    origin, step, length = float(chosen.delays.min()), chosen.step, max(tape.length for tape in tapes)
    places = (chosen.delays - origin) / step
    shifts = np.rint(places).astype(np.intp)
    if (between := np.abs(places - shifts) > _SLACK).any():
        raise IndriError(
            f"traces start at {origin:g} s and {chosen.delays[between][0]:g} s, "
            "not a whole number of samples apart; read one delay at a time with select=delrt:VALUE"
        )
    count = length + int(shifts.max())
    first = 0 if tmin is None else max(math.ceil((tmin - origin) / step - _SLACK), 0)
    last = count if tmax is None else min(math.floor((tmax - origin) / step + _SLACK) + 1, count)
    span = f"{origin:g} to {origin + (count - 1) * step:g} s"
    if first >= last:
        raise IndriError(f"no sample lies between tmin= and tmax=; the record covers {span}")
    if last - first > _MOST_PADDING * length:
        raise IndriError(
            f"the traces' delays spread them over {span}; give tmin= and tmax=, or select=delrt:VALUE"
        )
    if shifts.any() or any(tape.length != length for tape in tapes):
        warn(f"the traces cover different times, and are padded with zeros to {span}")
    return Axis(last - first, round(origin + first * step, 12), step, "Time", "s"), shifts - first
