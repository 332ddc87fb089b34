"""A set of waveform files as gathers of components."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from indri._core.arrays import Doubles
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.importing._channel_grid import Grid, Place, channel_grid
from indri.importing._events import clock_time
from indri.importing._source import Source, listed, natural
from indri.importing._time_grid import on_one_axis
from indri.importing._waveform_files import Channel, Piece, read_channels

# Of the step between offsets.
_EVEN = 1e-3


def read_waveforms(
    formats: Mapping[str, str],
    patterns: Sequence[str],
    interleave: Sequence[str],
    clock: bool,
    resample: float | None,
    memory: float,
) -> list[Source]:
    """One source for each component, shaped (gather, sensor, time), from paths and their formats.

    `memory` is the limit in bytes.
    """
    channels = []
    for path in sorted(formats, key=natural):
        own = read_channels(path, formats[path])
        if interleave and len(own) % len(interleave):
            raise IndriError(
                f"the {len(own)} traces of {path} are not sets of {len(interleave)}; check interleave="
            )
        for channel, code in zip(own, itertools.cycle(interleave), strict=False):
            channel.code = code
        channels += own
    grid = channel_grid(channels, patterns, clock)
    places = list(itertools.starmap(Place, itertools.product(grid.gathers, grid.components, grid.sensors)))
    shape = len(grid.gathers), len(grid.components), len(grid.sensors)
    if missing := [" ".join(filter(None, place)) for place in places if place not in grid.traces]:
        warn(f"{len(missing)} of {len(places)} traces are in no file, and are zeros: {listed(missing, 4)}")
    firsts = [grid.traces[place][0] if place in grid.traces else None for place in places]
    used = [channel for own in grid.traces.values() for channel in own]
    zeros = {channel.zero for channel in used if channel.zero is not None}
    zero = min(zeros) if zeros and (clock or len(zeros) == 1) else None
    traces = [
        (first.name, _pieces(grid.traces[place], zero)) if first else ("", [])
        for place, first in zip(places, firsts, strict=True)
    ]
    time, samples = on_one_axis(traces, resample, memory, clock)
    samples = samples.reshape(*shape, time.n)
    headers = _headers(firsts, shape)
    axes = [time, _offset_axis(headers, used), Axis(shape[0], 1, 1, "Gather") if shape[0] > 1 else None]
    keys = {} if zero is None else {"time_zero": clock_time(zero)}
    sources = [
        Source(name, samples[:, n], axes, {key: values[:, n] for key, values in headers.items()}, keys)
        for n, name in enumerate(grid.components)
    ]
    sources[0].notes = _notes(grid) + [f"time 0 is {date}" for date in keys.values()]
    return sources


def _pieces(channels: Sequence[Channel], zero: int | None) -> list[Piece]:
    """Timed from the clock time `zero`, or without it from each channel's own."""
    return [
        piece._replace(start=piece.start + (0 if zero is None else ((channel.zero or 0) - zero) / 1e9))
        for channel in channels
        for piece in channel.pieces
    ]


def _headers(channels: Sequence[Channel | None], shape: tuple[int, int, int]) -> dict[str, Doubles]:
    """(gather, component, sensor) values. A missing trace takes those of another component, or else NaN."""
    headers = {}
    for key in {key for channel in channels if channel for key in channel.headers}:
        values = np.reshape([one.headers.get(key, np.nan) if one else np.nan for one in channels], shape)
        headers[key] = np.where(np.isnan(values), np.fmax.reduce(values, axis=1, keepdims=True), values)
    return headers | {"fldr": np.indices(shape)[0] + 1.0}


def _offset_axis(headers: Mapping[str, Doubles], channels: Sequence[Channel]) -> Axis | None:
    if len(units := {channel.unit for channel in channels} - {""}) > 1:
        raise IndriError("some files give lengths in metres and some in feet; import each kind apart")
    if (offsets := headers.get("offset")) is None:
        return None
    first, count = offsets[0, 0], offsets.shape[-1]
    step = (first[-1] - first[0]) / (count - 1) if count > 1 else 1.0
    axis = Axis(count, float(first[0]), float(step), "Offset", "".join(units))
    return axis if np.abs(offsets - axis.coordinates).max() < _EVEN * abs(step) else None


def _notes(grid: Grid) -> list[str]:
    kind = "events" if any(own[0].event == place.sensor for place, own in grid.traces.items()) else "sensors"
    notes = [f"the {kind} are {listed(grid.sensors, 4)}"] if len(grid.sensors) > 1 else []
    if len(grid.gathers) > 1:
        notes.append(f"the gathers are {listed(grid.gathers, 4)}")
    horizontals = grid.components[-2:] if len(grid.components) > 2 else []
    azimuths = [
        {own[0].azimuth for place, own in grid.traces.items() if place.component == name}
        for name in horizontals
    ]
    if horizontals and all(len(found) == 1 and None not in found for found in azimuths):
        notes.append(f"for sfqorient, heading={','.join(f'{found.pop():g}' for found in azimuths)}")
    elif horizontals == ["1", "2"] or any(len(found) > 1 for found in azimuths):
        notes.append("the horizontals need not point east and north, so give sfqorient their heading=")
    return notes
