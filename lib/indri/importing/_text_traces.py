"""Traces as the columns or rows of a text table, with or without a column of times."""

import math
import re
from collections.abc import Mapping

import numpy as np

from indri._core.arrays import Doubles
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.importing._array_files import time_last
from indri.importing._source import Source
from indri.importing._text_numbers import seconds_in
from indri.importing._text_table import TIME_TITLE, ShortLastRowError, parse_table, read_text

# Fewer values could rise evenly by chance.
_FEWEST = 8


def _rises_evenly(values: Doubles) -> bool:
    """To within a quarter of a step, since printed times are rounded."""
    if not np.isfinite(values).all() or values[-1] <= values[0]:
        return False
    even, step = np.linspace(values[0], values[-1], len(values), retstep=True)
    return bool(np.abs(values - even).max() < step / 4)


def _starts_with_axis(lines: Doubles) -> bool:
    """Whether the first of these rows rises evenly, as no trace does, and the last does not."""
    return lines.shape[1] >= _FEWEST and _rises_evenly(lines[0]) and not _rises_evenly(lines[-1])


def _numbers_columns(rows: Doubles) -> bool:
    """Whether the first row is 0, 1, 2... or 1, 2, 3..., perhaps after an empty corner, as pandas writes."""
    first, last = rows[[0, -1], int(np.isnan(rows[0, 0])) :]
    return (
        len(first) > 2
        and first[0] in (0, 1)
        and bool(np.all(np.diff(first) == 1))
        and not _rises_evenly(last)
    )


def read_columns(path: str, taxis: int | None, skip: int, sizes: Mapping[int, int]) -> Source:
    """`skip` counts lines. `sizes` that take all the numbers, and fit no row or column, unwrap the rows."""
    text = "\n" * skip + "".join(read_text(path).split("\n", skip)[skip:])
    n1, total = sizes.get(1), math.prod(sizes.values())
    try:
        titles, rows = parse_table(text, path, samples=True)
    except ShortLastRowError as error:
        if not n1 or total != error.series.size:
            raise
        return _unwrapped(path, error.series)
    if n1 and total == rows.size and n1 not in rows.shape and min(rows.shape) > 1 and taxis is None:
        return _unwrapped(path, rows)
    if not titles and _numbers_columns(rows):
        rows = rows[1:]
        warn(f"the first row of numbers in {path} counts the columns, and is left out; skip= confirms that")
    elif _starts_with_axis(rows[:, 1:]):
        warn(f"the first row of numbers in {path} looks like an axis, but is read as samples; skip= drops it")
    # Titles such as t0, t1, t2 name traces.
    timed = [number for number, title in enumerate(titles) if re.search(TIME_TITLE, title.replace("_", " "))]
    timed = [number for number in timed if timed == [0] or _rises_evenly(rows[:, number])]
    axes = sorted({*timed[:1], *([0] if _starts_with_axis(rows.T) else [])})
    if not axes or min(rows.shape) <= len(axes):
        return time_last(path, rows, taxis, is_by_column=True)
    column = timed[0] if timed else 0
    if taxis not in (None, 0):
        warn(f"column {column + 1} of {path} looks like an axis, but is read as samples; delete it if so")
        return time_last(path, rows, taxis)
    traces = np.delete(rows, axes, axis=1).T
    time = _time_axis(rows[:, column], titles[column] if titles else "", path)
    return Source(
        path, traces, [time], notes=[f"column {n + 1} of {path} is an axis, not a trace" for n in axes]
    )


def _unwrapped(path: str, rows: Doubles) -> Source:
    return Source(path, rows.ravel(), notes=[f"{path} is read row after row, as one series"])


def _time_axis(times: Doubles, title: str, path: str) -> Axis | None:
    if not _rises_evenly(times):
        raise IndriError(
            f"the times in {path} do not rise evenly; restore missing rows, or print more digits"
        )
    step, unit = float(times[-1] - times[0]) / (len(times) - 1), seconds_in(title)
    # With no unit, steps this long count samples or milliseconds as likely as seconds.
    if unit is None and step >= 0.1:
        return None
    return Axis(len(times), float(times[0]) * (unit or 1), step * (unit or 1), "Time", "s")
