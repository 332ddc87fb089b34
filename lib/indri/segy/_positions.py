"""Where the traces were recorded, from their saved headers: stations, and the spacing of midpoints."""

from collections.abc import Callable

import numpy as np

from indri._core.arrays import Array, Doubles, Indices
from indri._core.errors import IndriError, warn
from indri._core.threads import blocks
from indri.rsf import Reader, size_of
from indri.segy import _words as words
from indri.segy._header_file import headers_for
from indri.segy._header_rows import from_table
from indri.segy._key_values import angle_unit, values

HeadersOf = Callable[[Indices], Array]

_HEADERS_A_BLOCK = 2048
_BASELINE = 16
_SLACK = 0.2


def _columns(headers_of: HeadersOf, cells: Indices, *keys: str) -> Doubles:
    """Shaped (cell, key). Empty cells, whose headers are made up, get NaN."""
    table = np.empty((len(cells), len(keys)))
    for some in blocks(len(cells), _HEADERS_A_BLOCK):
        headers = headers_of(cells[some])
        table[some] = np.stack([values(headers, key) for key in keys], axis=1)
        table[some][headers["state"] == words.ABSENT] = np.nan
    return table


def station_coordinates(headers_of: HeadersOf, cells: Indices) -> Doubles:
    """The scaled sx, sy, gx and gy of these traces, shaped (trace, 4); NaN where none was recorded."""
    return _columns(headers_of, cells, "sx", "sy", "gx", "gy")


def source_azimuths(headers_of: HeadersOf, cells: Indices) -> Doubles:
    """From source to receiver, in degrees from the y axis (north) towards x; NaN where there is none."""
    east, north = _columns(headers_of, cells, "offx", "offy").T
    return np.where((east == 0) & (north == 0), np.nan, np.degrees(np.arctan2(east, north)))


def _some_headers(table: Reader) -> Array:
    """From all over an unread file, which stays so. A stack's own headers have lost their offsets."""
    if not (place := table.place_of_next()):
        return np.zeros(0, words.HEADER)
    rows = np.memmap(place[0], table.format.stored, "r", place[1], (size_of(table.axes[1:]), table.axes[0].n))
    place[0].seek(place[1])
    return from_table(rows[:: len(rows) // _HEADERS_A_BLOCK + 1], None)


def _check_unit(headers: Array, name: str) -> None:
    """Velocities are in the offsets' unit, so the coordinates must be too."""
    remedy = "give the distance between CMPs as dx=, in the velocities' unit"
    if angle_unit(headers).any():
        raise IndriError(f"the coordinates in {name} are angles; {remedy}")
    offset, distance = np.abs(values(headers, "offset")), values(headers, "distance")
    if (both := (offset > 0) & (distance > 0)).any():
        ratio = np.median(distance[both] / offset[both])
        if abs(np.log(ratio)) > _SLACK:
            raise IndriError(
                f"the coordinates in {name} put stations {ratio:.3g} times as far apart as the offsets "
                f"do; {remedy}"
            )


def midpoint_spacing(source: Reader, table: Reader, is_named: bool, cells: Indices) -> float | None:
    """The distance between these successive traces of a line, or None if their headers do not tell."""
    sample, headers_of = _some_headers(table), headers_for(source, table, is_named)
    columns = _columns(headers_of, cells, "cdpx", "cdpy", "mx", "my", "sx", "sy", "gx", "gy")
    known = np.flatnonzero(np.isfinite(columns[:, 0]))
    centres, midpoints, sources, receivers = np.split(columns[known], 4, axis=1)
    # With one end of the traces missing, midpoints would move at half their pace.
    candidates = [centres, midpoints] if sources.any() and receivers.any() else [centres]
    # A stack has the header of one trace a gather, which lies anywhere in its bin: measure over many.
    lag = max(min(_BASELINE, len(known) // 2), 1)
    for points in candidates if len(known) > 1 else ():
        steps = np.hypot(*(points[lag:] - points[:-lag]).T) / (known[lag:] - known[:-lag])
        if (typical := float(np.median(steps))) > 0:
            _check_unit(sample, table.name)
            if (stray := np.abs(steps / typical - 1) > _SLACK).any():
                warn(
                    f"the midpoints are unevenly spaced, {steps.min():.4g} to {steps.max():.4g} apart, first "
                    f"near trace {known[stray.argmax() + lag] + 1}; dips there migrate wrongly, so bin the "
                    "line evenly"
                )
            return float(steps[~stray].mean()) if not stray.all() else typical
    return None
