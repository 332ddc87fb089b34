"""Post-stack Kirchhoff time migration of all components, in 2-D.

The input is a stacked section: time, CMP, with any components before or after the CMP axis. Further axes
count sections. The velocities are RMS velocities, as for sfqnmo, and may vary along the line. The operator is
anti-aliased, and plane events keep their amplitude. Dead traces and mutes stay zero. The distance between
CMPs comes from dx=, else from the midpoints in the headers that sffromsegy saved, else from the CMP axis if
that is a distance and not a count.

Examples:
    sfsynth nc=3 nx=161 x0=-1000 t=0.6,1.2 v=1000 > diffractions.rsf
    sfqmigrate tnmo=0 vnmo=2000 dx=12.5 < diffractions.rsf > image.rsf
"""

import math
import re
from functools import partial
from typing import Any

import numpy as np

from indri import Axis, IndriError, cli
from indri.cli import Array, Doubles, Floats, warn
from indri.migration import ANGLE, TAPER, qmigrate
from indri.rsf import Header

from ._shared.velocities import Velocities, VelocityParameters, velocity_function

_COUNTS = re.compile(
    r"cdp\b|cmp|trace|line|index|number|gather|shot|fldr|station|bin|^(ep|sp|trac[lrf])$", re.I
)
_LENGTHS = re.compile(r"[kcm]?m|ft|kft|feet|(kilo)?met(er|re)s?", re.I)


class Parameters(VelocityParameters, cli.ComponentParameters):
    dx = cli.number(
        None, "distance between CMPs (default: from the headers, else the axis)", "offset unit", above=0
    )
    tfile = cli.file("headers from sffromsegy or sfsegyread, or none (default: the input's head=)")
    angle = cli.number(ANGLE, "steepest dip; the last fifth is tapered", "degrees", above=0, most=90)
    taper = cli.integer(TAPER, "length over which dipping events fade at each end", "traces", least=0)
    remute = cli.flag(None, "keep mutes and dead traces zero (default: unless the section is mostly zero)")


def by_section(velocities: Velocities, picks: cli.Feed, traces: int) -> cli.Feed:
    """Each section's velocities, (CMP, time), from a feed that has one array a CMP."""
    shape = (traces, len(velocities.times))

    def read(sections: cli.Indices) -> Array:
        rows = [velocities.values(picks.read(1)[0]).astype(np.float32) for _ in range(len(sections) * traces)]
        return np.reshape(rows, (-1, *shape))

    return cli.ComputedFeed(picks.count // traces, shape, read)


def section_layout(header: Header, caxis: int | None) -> tuple[cli.Layout, bool]:
    """The layout of a section, and whether its components come before its CMPs, as in a stack."""
    second, third = header.axis(2), header.axis(3)
    if caxis is None and second.n <= 4 < third.n and not second.label:
        caxis = 2
    layout = cli.component_layout(header, caxis)
    if layout.component and layout.space[0].n == 1 and layout.rest:
        return layout._replace(space=layout.rest[:1], rest=layout.rest[1:]), True
    return layout, False


def spacing_in_headers(par: Parameters, job: cli.Job, source: cli.Source, cells: cli.Indices) -> float | None:
    if not (par.tfile or "head" in source.header):
        return None
    from indri.segy import find_table, midpoint_spacing

    try:
        table = find_table(par.tfile, source.header, job.input)
        return midpoint_spacing(source, table, bool(par.tfile), cells) if table else None
    except IndriError as error:
        if par.dx:
            return None
        raise IndriError(
            str(error).replace("tfile=none for new headers", "the CMP spacing as dx=")
        ) from error


def spacing(typed: float | None, measured: float | None, axis: Axis) -> tuple[float, str]:
    """The distance between CMPs, and where it comes from."""
    if typed:
        if measured and not math.isclose(typed, measured, rel_tol=0.05):
            warn(f"dx={typed:g} is used, but the headers' midpoints are {measured:.4g} apart; check its unit")
        return typed, "dx="
    if measured:
        return measured, "the headers' midpoints"
    step = abs(axis.d)
    is_count = step == 1 or (step % 1 == 0 and _COUNTS.search(axis.label))
    if step and (_LENGTHS.fullmatch(axis.unit) or not (is_count or axis.unit)):
        if "offset" in axis.label.lower():
            warn(f"the traces lie along {axis.label}, as in a gather; stack first, or give dx= for CMPs")
        return step, "the axis"
    raise IndriError(
        f"the CMP axis ({axis.label or 'no label'}, step {axis.d:g}) is no distance, and no saved header has "
        "midpoints; give the distance between CMPs as dx="
    )


def migrate(
    is_interleaved: bool, typed: Doubles | None, section: Floats, listed: Floats | None, **options: Any
) -> Floats:
    velocity = typed if listed is None else listed
    assert velocity is not None
    if not is_interleaved:
        return qmigrate(section, velocity=velocity, **options)
    nc, nx, nt = section.shape
    return qmigrate(section.reshape(nx, nc, nt).swapaxes(0, 1), velocity=velocity, **options).swapaxes(0, 1)


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout, is_interleaved = section_layout(source.header, par.caxis)
    (nc, nx, _), line = layout.shape, layout.space[0]
    job.require_memory(4 * math.prod(layout.shape), "one section")
    cells = np.arange(nx) * (nc if is_interleaved else 1)
    dx, origin = spacing(par.dx, spacing_in_headers(par, job, source, cells), line)
    velocities, picks = velocity_function(par, job, cli.Layout(layout.time, (), None, (line, *layout.rest)))
    work = partial(
        migrate, is_interleaved, None if picks else velocities.values(None),
        time=layout.time, dx=dx, **par.pick("angle", "taper", "remute"),
    )  # fmt: skip
    feeds = [job.gathers(source, layout), by_section(velocities, picks, nx) if picks else None]
    job.run(work, feeds, [job.output(source.axes)])
    several = f"; {layout.count} sections, each migrated alone" if layout.count > 1 else ""
    job.report(f"{nx} CMPs {dx:.5g} apart, from {origin}{several}")
