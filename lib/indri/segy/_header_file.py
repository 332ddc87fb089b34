"""The header file that `sffromsegy` or `sfsegyread` saved: finding it, and fitting it to the data."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePath
from typing import Any

import numpy as np

from indri._core.arrays import Array, Indices
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.rsf import MAX_AXES, Header, Reader, name_of_open_file, size_of
from indri.segy._cell_centres import CellCentres
from indri.segy._header_rows import EXTENSIONS_KEY, from_table, header_type
from indri.segy._regrid import Regrid, match_axes
from indri.segy._words import NAMES, WIDTH

_REMEDY = "name the right one with tfile=, or give tfile=none for new headers"
# Madagascar's programs that move traces and leave no sign of it in the axes.
_SHUFFLERS = re.compile(r"\tsf(headerwindow|headersort|r?cat|merge|interleave|rotate|shuffle)\t")


def _likely_paths(head: str) -> Iterator[str]:
    """Where the history says; then, for a folder that has moved, beside the input and in this folder."""
    yield head
    parts = PurePath(head).parts
    for folder in (os.path.dirname(name_of_open_file(0) or ""), ""):
        for count in range(1, len(parts)):
            yield os.path.join(folder, *parts[-count:])


def find_table(tfile: str | None, history: Header, open_file: Callable[[str], Reader]) -> Reader | None:
    """The header file that is named, or else that of standard input, whose header is `history`."""
    path = tfile or history.get("head")
    if path is None and "segy_id" in history:
        warn("the original headers were not saved, so new ones are made; give sffromsegy tfile=FILE")
    if path is None or path == "none":
        return None
    # Only the fingerprint makes it safe to look elsewhere.
    paths = _likely_paths(path) if not tfile and "segy_id" in history else [path]
    faults = []
    for found in filter(os.path.exists, paths):
        try:
            table = open_file(found)
        except IndriError as error:
            faults.append(error)
            continue
        if table.format.dtype != np.int32 or table.axes[0].n < len(NAMES):
            faults.append(IndriError(f"{found} does not hold {len(NAMES)} integers a trace; {_REMEDY}"))
        elif not tfile and table.header.get("segy_id") != history.get("segy_id"):
            faults.append(IndriError(f"{found} now holds the headers of other data; {_REMEDY}"))
        else:
            return table
        table.close()
    raise faults[0] if faults else IndriError(f"the header file {path} is missing; {_REMEDY}")


def _rows(table: Reader) -> Array:
    """All the file's rows, left on disk where they can be."""
    shape = (size_of(table.axes[1:]), table.axes[0].n)
    if place := table.place_of_next():
        return np.asarray(np.memmap(place[0], table.format.stored, "r", place[1], shape))
    return table.read(table.size).reshape(shape)


def _row_type(table: Reader) -> np.dtype[Any] | None:
    """None for a file with no word of ours. One that has been cut to fewer keys has lost its extensions."""
    count = table.header.integer(EXTENSIONS_KEY, 0)
    if table.header.get(f"key{WIDTH}") != "state" or table.axes[0].n < WIDTH:
        return None
    is_whole = 0 <= count < table.axes[0].n and header_type(count).itemsize <= 4 * table.axes[0].n
    return header_type(count if is_whole else 0)


def _spelt(axes: Sequence[Axis]) -> str:
    spans = (f"{a.label or 'unlabelled'} {a.o:g} to {a.o + (a.n - 1) * a.d:g}" for a in axes if a.n > 1)
    return " by ".join(spans) or "one trace"


def headers_for(source: Reader, table: Reader, is_named: bool) -> Callable[[Indices], Array]:
    """A function that gives the headers of traces of `source`, by their numbers.

    The axes say which header is whose. Where they cannot, a file that `is_named` is taken in order.
    """
    held, wanted = ([file.header.axis(n) for n in range(2, MAX_AXES + 1)] for file in (table, source))
    rows, kind = _rows(table), _row_type(table)
    moves = _SHUFFLERS.findall(source.header.text)[len(_SHUFFLERS.findall(table.header.text)) :]
    # Madagascar's header files are bare lists, with no axes to compare.
    is_list = "segy_id" not in table.header
    labels = source.header["on_grid"].split(",") if "on_grid" in source.header else []
    if not moves and not is_list and (places := match_axes(held, wanted)) is not None:
        on_grid = {number for number, axis in enumerate(held) if axis.label in labels}
        on_grid |= {number for number, (own, _) in places.items() if wanted[own].label in labels}
        regrid = Regrid(rows, kind, held, wanted, places, sorted(on_grid))
        if regrid.resampled:
            warn(f"traces that {table.name} lacks get headers interpolated from their neighbours")
        return regrid.headers
    shapes = [[axis.n for axis in axes if axis.n > 1] or [1] for axes in (held, wanted)]
    if shapes[0] != shapes[1] and (min(map(len, shapes)) > 1 or len(rows) != size_of(wanted)):
        sizes = (" x ".join(map(str, shape)) for shape in shapes)
        raise IndriError("{} has {} traces and the input {}; {}".format(table.name, *sizes, _REMEDY))
    if not is_named and (moves or not is_list or any(axis.d < 0 for axis in wanted)):
        cause = (
            f"sf{moves[0]} has moved the traces since {table.name} was saved"
            if moves
            else f"{table.name} is for {_spelt(held)} and the input has {_spelt(wanted)}"
        )
        raise IndriError(
            f"{cause}; name a header file with tfile= to take it in order, or give tfile=none for new headers"
        )

    def in_order(cells: Indices) -> Array:
        return from_table(rows[cells], kind)

    moved = [number for number, axis in enumerate(wanted) if axis.label in labels]
    return CellCentres(in_order, wanted, moved).headers if moved else in_order
