"""Surface-consistent residual statics: one shift for all components, a source term plus a receiver term.

The input is raw CMP gathers before NMO, with the CMPs on one axis or more, and the output is the same
gathers, shifted. Gain, whitening and NMO serve the estimate alone. Stations come from sx, sy, gx and gy in
the headers that sffromsegy saved. Statics much longer than the spread cannot be told from structure, and are
left alone. The table has a line a station: kind (1 source, 2 receiver), x, y, static and fold. A static is
added to the times of the station's traces. apply= takes such a table, and needs no velocity or CMP order.

Examples:
    sfsynth nx=24 dx=50 ng=30 t=0.6,1.2 v=1800,2400 | sftosegy tape=line.sgy
    python -c "
    import indri
    line = indri.segy.read('line.sgy')
    words = line.headers
    words['sx'] = 50 * words['fldr']
    words['gx'] = words['sx'] + words['offset']
    indri.segy.write('survey.sgy', line.data, like=line)"
    sffromsegy tape=survey.sgy key=offset,mx tfile=headers.rsf > cmps.rsf
    sfqstatics tnmo=0.6,1.2 vnmo=1800,2400 table=statics.txt < cmps.rsf > shifted.rsf
    sfqstatics apply=statics.txt < cmps.rsf > again.rsf
"""

import math
import re
from collections.abc import Callable, Iterator
from typing import BinaryIO

import numpy as np

from indri import Axis, IndriError, cli
from indri.cli import Doubles, Indices
from indri.importing import read_table, seconds_in
from indri.segy import station_coordinates
from indri.statics import (
    COLUMNS,
    STRETCH,
    Estimate,
    Gathers,
    Window,
    estimate_statics,
    look_up,
    shifted,
)

from ._shared.headers import saved_headers
from ._shared.scans import OffsetParameters, Offsets
from ._shared.shelf import Shelf
from ._shared.velocities import VelocityParameters, velocity_function, warn_if_corrected

# The work on a part of the line takes this many copies of it.
_COPIES = 16
_BYTES_A_PART = 1 << 20


class Parameters(VelocityParameters, OffsetParameters):
    tfile = cli.file("headers from sffromsegy or sfsegyread (default: the input's head=)")
    table = cli.file("output: the statics, as text")
    apply = cli.file("a table of statics to apply, in place of an estimate")
    maxshift = cli.number(None, "largest static of a station (default: 1.5 periods)", "s", above=0)
    tolerance = cli.number(
        None,
        "positions this close are one station (default: half the CMP spacing)",
        "coordinate unit",
        least=0,
    )
    tmin = cli.number(None, "start of the correlation window, after NMO", "s")
    tmax = cli.number(None, "end of the correlation window", "s")
    flo = cli.number(
        None, "lowest frequency that is correlated (default: all, by their coherence)", "Hz", least=0
    )
    fhi = cli.number(None, "highest frequency that is correlated", "Hz", above=0)
    caxis = cli.ComponentParameters.caxis
    threads = cli.GatherParameters.threads
    str = cli.number(STRETCH, "stretch mute: the least tau / t that is correlated", least=0, below=1)


def coordinate_reader(par: Parameters, job: cli.Job, source: cli.Source) -> Callable[[Indices], Doubles]:
    headers_of = saved_headers(par.tfile, job, source)
    return lambda cells: station_coordinates(headers_of, cells)


def parts_of_line(par: Parameters, job: cli.Job, source: cli.Source, layout: cli.Layout) -> Iterator[Gathers]:
    coordinates_of = coordinate_reader(par, job, source)
    data, (nc, nx, _) = job.gathers(source, layout), layout.shape
    job.require_memory(4 * _COPIES * data.size, "the work on one gather")
    if not par.apply:
        warn_if_corrected(source.header)
        offsets = Offsets.of_input(par, source.header, layout.space[0])
        listed = job.per_trace(par.offset, layout, by_component=False)
        velocities, picks = velocity_function(par, job, layout)
    step = max(min(_BYTES_A_PART, job.memory_limit // (4 * _COPIES)) // (4 * data.size), 1)
    for first in range(0, 0 if job.dry_run else layout.count, step):
        count = min(step, layout.count - first)
        samples = data.read(count)
        places = coordinates_of(np.arange(first * nc * nx, (first + count) * nc * nx))
        # Any component that was recorded tells the place.
        gathers = Gathers(samples, np.fmax.reduce(places.reshape(count, nc, nx, 4), axis=1))
        if not par.apply:
            gathers = gathers._replace(
                offset=np.array([offsets.values(listed.read(1)[0] if listed else None) for _ in samples]),
                velocity=np.array([velocities.values(picks.read(1)[0] if picks else None) for _ in samples]),
            )
        yield gathers


def read_statics(path: str, time: Axis) -> Doubles:
    """In the order of COLUMNS, whatever order the titles give, and in the record's unit of time."""
    titles, rows = read_table(path)
    named = [re.sub(r"\(.*?\)|\[.*?\]", "", title).strip() for title in titles]
    static = named.index("static") if "static" in named else 3
    if static < len(titles) and (unit := seconds_in(titles[static])):
        rows[:, static] *= unit / (seconds_in(time.unit.lower()) or 1)
    return rows[:, [named.index(name) for name in COLUMNS[:4]]] if set(COLUMNS[:4]) <= set(named) else rows


def write_statics(stream: BinaryIO, table: Doubles) -> None:
    np.savetxt(stream, table + 0.0, "%d %.12g %.12g %.9g %d", header=" ".join(COLUMNS), comments="")


def rms(values: Doubles) -> float:
    return math.sqrt(np.mean(values**2))


def spelt(duration: float, time: Axis) -> str:
    return f"{1000 * duration:.3g} ms" if time.unit in ("", "s") else f"{duration:.3g} {time.unit}"


def summary(estimate: Estimate, time: Axis) -> str:
    sources, receivers = (estimate.table[estimate.table[:, 0] == kind, 3] for kind in (1, 2))
    return (
        f"rms statics {spelt(rms(sources), time)} at {len(sources)} sources and "
        f"{spelt(rms(receivers), time)} at {len(receivers)} receivers, sought up to "
        f"{spelt(estimate.maxshift, time)}; "
        f"semblance {estimate.before:.3f} before, {estimate.after:.3f} after"
    )


def main(par: Parameters, job: cli.Job) -> None:
    if par.apply and par.table:
        raise IndriError("apply= estimates nothing for table= to hold; leave one of them out")
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    time = layout.time
    if par.apply:
        job.protect(par.apply)
    given = read_statics(par.apply, layout.time) if par.apply else None
    with Shelf(job) as shelf:
        places = []
        for number, gathers in enumerate(parts_of_line(par, job, source, layout)):
            shelf["gathers", number] = gathers
            places.append(gathers.coordinates[gathers.live])
        output = job.output(layout.axes)
        table = job.raw_output(par.table) if par.table else None
        if job.dry_run:
            return
        if given is not None:
            statics = look_up(given, np.concatenate(places), time.n * time.d, par.tolerance)
            job.report(f"{len(statics)} traces shifted by {spelt(rms(statics), time)} rms")
        else:
            window = Window(**par.pick(*Window._fields))
            estimate = estimate_statics(shelf, len(places), time, window, **par.pick("maxshift", "tolerance"))
            statics = estimate.statics
            job.report(summary(estimate, time))
            if table:
                write_statics(table, estimate.table)
        for number, own in enumerate(np.split(statics, np.cumsum([len(part) for part in places])[:-1])):
            output.write(shifted(shelf["gathers", number], own / time.d))
