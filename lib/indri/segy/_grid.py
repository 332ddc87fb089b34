"""From the values of header keys to places on regular axes."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles, Indices
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri.segy._lattice import Placement, fitted, lattice, ranks, spaced, within

DUPLICATES = ("refuse", "nearest", "keep")
FILE_ORDER = "trace"
OFFSETS = ("offset", "distance")
_EMPTIEST = 100  # Cells a trace, on any grid.


class Grid(NamedTuple):
    """`traces` holds a trace number for each cell, or -1. It has the axes in reverse, as NumPy does.

    `keys` names the header key that each axis measures, or has None where the axis only counts. `columns`
    has each trace's keys, with the digits that rounding took from them where the axes can tell.
    """

    axes: tuple[Axis, ...]
    keys: tuple[str | None, ...]
    traces: Indices
    columns: dict[str, Doubles]


def _occurrence(group: Indices) -> Indices:
    return within(group, ranks(group, np.arange(len(group))))


def _binned(
    key: str, values: Doubles, step: float, first: float | None = None, last: float | None = None
) -> Placement:
    """Bins centred on first, first + step, ... Values beyond them get indices beyond the axis."""
    first = float(values.min()) if first is None else first
    places = np.floor((values - first) / step + 0.5)
    count = (places.max() if last is None else np.floor((last - first) / step + 0.5)) + 1
    if not np.any((places >= 0) & (places < count)):
        raise IndriError(f"no trace falls in the bins of {key}; cover {values.min():g} to {values.max():g}")
    _check_size([count], len(values))
    return Placement(Axis(int(count), first, step), np.clip(places, -1, count).astype(np.intp))


def _check_size(sizes: Sequence[float], traces: int) -> None:
    if math.prod(map(float, sizes)) > _EMPTIEST * (traces + 100):
        raise IndriError(
            f"a grid of {' x '.join(f'{n:.10g}' for n in sizes)} is too large for {traces} traces; "
            "check key=, or give wider bins with bin="
        )


def _gather_axis(key: str, values: Doubles, rounding: float, keep_gaps: bool) -> Placement:
    if keep_gaps and (found := lattice(values, np.zeros(len(values), np.intp), rounding)):
        return found
    if keep_gaps:
        warn(f"{key} is not evenly spaced, so its axis only counts; for positions give bin={key}:STEP")
    index = ranks(values)
    return Placement(Axis(int(index.max()) + 1), index, False)


def _packed(key: str, values: Doubles, gather: Indices, component: Indices, keep: bool) -> Placement:
    """Traces side by side in order of value. Components of one value share a place."""
    repeat = _occurrence(ranks(gather, component, values)) if keep else np.zeros_like(gather)
    index = within(gather, ranks(gather, values, repeat))
    return Placement(fitted(index, values) if key in OFFSETS else Axis(int(index.max()) + 1), index, False)


def _trace_axis(
    key: str,
    values: Doubles,
    rounding: float,
    gather: Indices,
    component: Indices,
    keep_gaps: bool,
    keep: bool,
) -> Placement:
    if key == FILE_ORDER:
        folds = np.zeros((gather.max() + 1, component.max() + 1), np.intp)
        np.add.at(folds, (gather, component), 1)
        if np.ptp(folds, axis=1).any():
            raise IndriError(
                "the components have unequal numbers of traces; pair them by a key, as key=offset"
            )
        return Placement(Axis(int(folds.max())), _occurrence(ranks(gather, component)), False)
    if keep_gaps and not keep:
        if key not in OFFSETS:
            return _gather_axis(key, values, rounding, keep_gaps)
        # Staggered offsets, as in CMP gathers, have no lattice in common, and an offset file serves them.
        if found := lattice(values, gather, rounding) or spaced(values, gather, rounding):
            return found
    return _packed(key, values, gather, component, keep)


def check_bins(bins: Mapping[str, Sequence[float]], keys: Sequence[str], duplicates: str) -> None:
    for key, numbers in bins.items():
        if key not in keys or key == FILE_ORDER:
            raise IndriError(f"bin= names {key}, which is no header key in key=; add it there")
        if not 1 <= len(numbers) <= (3 if any(numbers[:1]) else 1):
            raise IndriError(
                f"the bins of {key} are unclear; give a step, then maybe the first and last centres"
            )
        check_range(f"the step of {key}", numbers[0], least=1e-6 if numbers[0] else 0)
        for number in numbers[1:]:
            check_range(f"a bin of {key}", number, least=-1e15, most=1e15)
    if duplicates == "keep" and any(bins.get(keys[0], ())[:1]):
        raise IndriError(f"duplicates=keep leaves no bins along {keys[0]}; drop one of the two")


def arrange(
    columns: Mapping[str, Doubles],
    roundings: Mapping[str, float],
    component: Indices,
    bins: Mapping[str, Sequence[float]],
    duplicates: str,
    name_of: Callable[[int], str],
) -> Grid:
    """Sort traces onto an axis for each of the `columns` of key values, and a last one for the components."""
    first, *later = columns
    placed = {key: _binned(key, columns[key], *numbers) for key, numbers in bins.items() if numbers[0]}
    for key in later:
        placed[key] = placed.get(key) or _gather_axis(
            key, columns[key], roundings.get(key, 0), key not in bins
        )
    if first not in placed:
        gather = ranks(np.zeros_like(component), *(placed[key].places for key in later))
        keep = duplicates == "keep"
        placed[first] = _trace_axis(
            first, columns[first], roundings.get(first, 0), gather, component, first not in bins, keep
        )
    placements = [*(placed[key] for key in columns), Placement(Axis(int(component.max()) + 1), component)]
    shape = [placement.axis.n for placement in reversed(placements)]
    _check_size(shape[::-1], len(component))

    inside = np.logical_and.reduce([(p.places >= 0) & (p.places < p.axis.n) for p in placements])
    traces = np.flatnonzero(inside)
    if not traces.size:
        raise IndriError("no trace falls inside the bins; widen bin=")
    if not inside.all():
        warn(f"{np.sum(~inside)} of {len(inside)} traces fall outside the bins and are left out; widen bin=")
    if duplicates == "nearest":
        misfit = np.zeros(len(component))
        for key, (axis, index, is_true, _) in placed.items():
            misfit += is_true * ((columns[key] - axis.o) / axis.d - index) ** 2
        traces = traces[np.argsort(misfit[traces], kind="stable")]
    cells = np.ravel_multi_index([placement.places[traces] for placement in reversed(placements)], shape)
    grid = np.full(math.prod(shape), len(traces))
    np.minimum.at(grid, cells, np.arange(len(traces)))
    grid = np.append(traces, -1)[grid]
    if duplicates != "nearest" and (losers := np.flatnonzero(grid[cells] != traces)).size:
        one, other = grid[cells[losers[0]]], traces[losers[0]]
        where = ", ".join(f"{key} {values[other]:.10g}" for key, values in columns.items())
        raise IndriError(
            f"{name_of(one)} and {name_of(other)} both fall at {where}; "
            "add a key that tells them apart, or give select=, duplicates=nearest or duplicates=keep"
        )
    true_keys = (key if placed[key].is_true else None for key in columns)
    recovered = {key: p.axis.coordinates[p.places] for key, p in placed.items() if p.is_rounded}
    for key in recovered:
        if (step := placed[key].axis.d) < 2 * roundings[key]:
            warn(
                f"{key} is taken as rounded from steps of {step:.6g}; if instead traces are missing, "
                f"give bin={key}:{roundings[key]:g}"
            )
    return Grid(
        tuple(p.axis for p in placements), (*true_keys, None), grid.reshape(shape), {**columns, **recovered}
    )
