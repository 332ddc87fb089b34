"""The grid of a selection as the output has it: axes with labels and units, and the components in place."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from indri._core.arrays import MAX_COMPONENTS, Bools, Indices
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.segy import _words as words
from indri.segy._file_reader import Tape
from indri.segy._grid import FILE_ORDER, OFFSETS, Grid, arrange
from indri.segy._lattice import ranks
from indri.segy._offsets import COMPANIONS, disagreement, unrounded
from indri.segy._selection import Selection

LABELS = {FILE_ORDER: "Trace", "offset": "Offset", "distance": "Offset"}


def lay_out(
    chosen: Selection,
    tapes: Sequence[Tape],
    keys: Sequence[str],
    bins: Mapping[str, Sequence[float]],
    duplicates: str,
    component: str,
    caxis: int,
    name_of: Callable[[int], str],
) -> Grid:
    """The options are those of `indri.segy.read`."""
    columns, roundings = {key: chosen.columns[key] for key in keys}, dict(chosen.roundings)
    doubt = None
    if "offset" in keys and (finer := unrounded(chosen.columns, roundings["offx"])) is not None:
        columns["offset"], roundings["offset"] = finer, roundings["offx"]
    elif "offset" in keys or (chosen.columns.keys() >= {*COMPANIONS} and chosen.columns["offset"].any()):
        doubt = disagreement(chosen.columns, roundings["offx"])
    parts = _components(component, chosen, len(tapes))
    try:
        grid = arrange(columns, roundings, parts, bins, duplicates, name_of)
    except IndriError as error:
        raise IndriError(f"{error} ({doubt})" if doubt else str(error)) from None
    if doubt:
        warn(doubt)
    true_keys = list(grid.keys[:-1])
    axes = [
        _labelled(axis, key, _unit(key, chosen, tapes[0]), bool(true))
        for axis, key, true in zip(grid.axes, keys, true_keys, strict=False)
    ]
    if component == "none":
        return Grid(tuple(axes), tuple(true_keys), grid.traces[0], grid.columns)
    axes.insert(caxis - 2, grid.axes[-1]._replace(label="Component"))
    true_keys.insert(caxis - 2, None)
    _warn_unpaired(grid.traces >= 0)
    return Grid(tuple(axes), tuple(true_keys), np.moveaxis(grid.traces, 0, 1 - caxis), grid.columns)


def _components(component: str, chosen: Selection, files: int) -> Indices:
    if component == "none":
        return np.zeros(len(chosen.numbers), np.intp)
    parts = chosen.homes if component == "file" else ranks(chosen.columns[component])
    if component == "file" and len(np.unique(parts)) < files:
        raise IndriError("select= leaves no trace in one of the files; widen it, or leave that file out")
    if parts.max() >= MAX_COMPONENTS:
        remedy = (
            "give component=none to join them end to end" if component == "file" else "narrow it with select="
        )
        raise IndriError(f"{component} gives {parts.max() + 1} components, over {MAX_COMPONENTS}; {remedy}")
    return parts


def _unit(key: str, chosen: Selection, tape: Tape) -> str:
    if chosen.angles and key in (*words.COORDINATES, *words.MIDPOINTS):
        warn(f"{key} is an angle, so its axis is in {chosen.angles}; offx, offy and distance are lengths")
        return chosen.angles
    if chosen.angles and key in words.SEPARATIONS:
        return tape.unit or "m"
    return tape.unit if key in words.LENGTHS else ""


def _labelled(axis: Axis, key: str, unit: str, is_true: bool) -> Axis:
    if is_true or (key in OFFSETS and axis != Axis(axis.n)):
        return axis._replace(label=LABELS.get(key, key), unit=unit)
    return axis._replace(label="Trace" if key == FILE_ORDER else f"{key} index")


def _warn_unpaired(recorded: Bools) -> None:
    partial, used = np.sum(recorded.any(0) & ~recorded.all(0)), np.sum(recorded.any(0))
    if 2 * partial > used:
        warn(f"{partial} of {used} places lack a component; if their keys differ a little, give bin=")
