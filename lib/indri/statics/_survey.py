"""A first pass over a line: its geometry, and whether statics can be found from it."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Doubles, Indices
from indri._core.errors import IndriError, warn
from indri._core.period import period_of
from indri.statics._gathers import Gathers
from indri.statics._line_spectra import Part, Shelf, split
from indri.statics._midpoints import Midpoints, means, neighbour_distance
from indri.statics._stations import KINDS, Stations, check_coordinates, find_stations

_LEAST_FOLD = 3


class Survey(NamedTuple):
    """Of the live traces, those that are `located` have stations and are used. `offset` is of these.

    `free` tells the stations that may get a static. `velocity` is a typical function of time, and `period`
    the dominant one, in samples.
    """

    parts: list[Part]
    located: Bools
    offset: Doubles
    midpoints: Midpoints
    stations: Stations
    free: Bools
    velocity: Doubles
    period: float


def _check_blanks(coordinates: Doubles, of: Indices) -> None:
    """A station at 0, 0 is a header left blank, unless its trace's midpoint is that of the CMP it is `of`."""
    sources, receivers = np.split(coordinates, 2, axis=1)
    is_zero = ~np.asarray(sources.any(axis=1) & receivers.any(axis=1))
    if not is_zero.any():
        return
    middle, others = (sources + receivers) / 2, np.bincount(of, ~is_zero)
    centres = means(of, middle * ~is_zero[:, None]) * (np.bincount(of) / np.maximum(others, 1))[:, None]
    drift = np.hypot(*(middle - centres[of]).T)
    allowed = 2 * drift[~is_zero].max(initial=0) + neighbour_distance(centres[others > 0])
    # The first gathers of a line that starts at 0 have no other trace to tell their place.
    is_void = np.bincount(of, ~coordinates.any(axis=1)) > _LEAST_FOLD
    blank = is_zero & np.where(others[of] > 0, drift > allowed, is_void[of])
    if blank.any():
        raise IndriError(
            f"{blank.sum()} live traces have zeros for their source's or receiver's coordinates, first in "
            f"live gather {of[blank.argmax()] + 1}; put their geometry into the trace headers, or kill them"
        )


def _check_order(coordinates: Doubles, midpoints: Midpoints) -> None:
    """In a CMP gather, sources and receivers move apart while their midpoint stays."""
    if midpoints.fold.max() < 2:
        raise IndriError("no gather has two live traces to compare; give CMP gathers before the stack")
    sources, receivers = np.split(coordinates, 2, axis=1)
    drift, opening = (
        np.square(vectors - means(midpoints.of, vectors)[midpoints.of]).sum()
        for vectors in (receivers + sources, receivers - sources)
    )
    if drift > opening / 2:
        raise IndriError(
            "the traces of a gather do not share a midpoint; sort them into CMP gathers, as with sffromsegy "
            "key=offset,cdp, and check their coordinates"
        )


def _free_stations(stations: Stations) -> Bools:
    """A station with a trace or two would only shift each trace to fit, and so could stack up anything."""
    shared = np.median(stations.fold[stations.of], axis=1) >= _LEAST_FOLD
    remedy = "if their coordinates scatter, give tolerance="
    if not shared.any():
        raise IndriError(
            "the geometry is not surface-consistent, since traces share neither sources nor receivers; "
            f"statics need fixed stations, and {remedy}"
        )
    if not shared.all():
        kind = KINDS[shared.argmin()]
        warn(f"traces do not share their {kind}s, so these get no statics; {remedy}")
    return shared[stations.kind]


def read_survey(shelf: Shelf, count: int, tolerance: float | None) -> Survey:
    """From the `count` parts of a line, which are `shelf["gathers", number]`."""
    used, coordinates, offsets, periods, velocity = [], [], [], [], np.zeros(1)
    for number in range(count):
        gathers: Gathers = shelf["gathers", number]
        assert gathers.offset is not None and gathers.velocity is not None
        live = gathers.live
        used.append(live & np.isfinite(gathers.coordinates).all(axis=-1))
        coordinates.append(gathers.coordinates[live])
        offsets.append(gathers.offset[used[-1]])
        velocity = velocity + gathers.velocity.mean(axis=0) / count
        if live.any():
            periods.append(period_of(gathers.data))
    places = np.concatenate(coordinates)
    located = check_coordinates(places)
    places, parts = places[located], split(used)
    fold = np.concatenate([part.fold for part in parts])
    of = np.repeat(np.arange(len(fold)), fold)
    _check_blanks(places, of)
    midpoints = Midpoints(places, of)
    _check_order(places, midpoints)
    stations = find_stations(places, tolerance, midpoints.spacing)
    free, offset = _free_stations(stations), np.concatenate(offsets)
    return Survey(parts, located, offset, midpoints, stations, free, velocity, float(np.median(periods)))
