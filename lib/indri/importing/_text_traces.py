"""Traces as the columns or rows of a text table, with or without a column of times."""

import re

import numpy as np

from indri._core.arrays import Doubles
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.importing._array_files import time_last
from indri.importing._source import Source
from indri.importing._text_table import SECONDS, TIME_TITLE, parse_table, read_text

# Fewer rows could rise evenly by chance.
_FEWEST_TIMES = 8


def _rises_evenly(values: Doubles) -> bool:
    """To within a quarter of a step, since printed times are rounded."""
    if not np.isfinite(values).all() or values[-1] <= values[0]:
        return False
    even, step = np.linspace(values[0], values[-1], len(values), retstep=True)
    return bool(np.abs(values - even).max() < step / 4)


def read_columns(path: str, taxis: int | None, skip: int) -> Source:
    """`skip` counts lines."""
    text = "\n" * skip + "".join(read_text(path).split("\n", skip)[skip:])
    titles, rows = parse_table(text, path, finite=False)
    title = titles[0].replace("_", " ") if titles else ""
    is_titled = bool(re.search(TIME_TITLE, title)) and len(rows) > 1
    has_axis = rows.shape[1] > 1 and (
        is_titled
        or (len(rows) >= _FEWEST_TIMES and _rises_evenly(rows[:, 0]) and not _rises_evenly(rows[:, 1]))
    )
    if has_axis and taxis not in (None, 0):
        warn(f"the first column of {path} looks like an axis, but is read as samples; delete it if it is one")
    if not has_axis or taxis not in (None, 0):
        return time_last(path, rows, taxis, is_by_column=True)
    times = rows[:, 0]
    if not _rises_evenly(times):
        raise IndriError(
            f"the times in {path} do not rise evenly; restore missing rows, or print more digits"
        )
    source = Source(path, rows[:, 1:].T, notes=[f"the first column of {path} is the time axis, not a trace"])
    step = (times[-1] - times[0]) / (len(times) - 1)
    units = [SECONDS[word] for word in re.findall(r"[a-zµ]+", title) if word in SECONDS]
    # With no unit, steps this long count samples or milliseconds as likely as seconds.
    if units or step < 0.1:
        unit = units[0] if units else 1
        source.axes = [Axis(len(times), times[0] * unit, step * unit, "Time", "s")]
    return source
