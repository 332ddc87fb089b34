"""Pick the primaries' stacking velocities from the velocity spectra of a line.

The input is from sfqvscan, from Madagascar's sfvscan, or a signed panel from sfbutterfly_radon. The picks
follow the fastest trend of clear peaks that has plausible Dix velocities, and so pass over multiples, even
stronger ones. Neighbouring CMPs support one another as far as their spectra are alike. Each panel gives one
trace, in the units of axis 2; sfqnmo reads it, whether it holds velocities or slownesses. No parameter is
needed. Where two trends compete there is a warning; to pick the slower, as for converted waves, give a rough
guide to it with tnmo= and vnmo=, or velocity=.

Examples:
    sfsynth nc=3 dx=25 ng=6 | sfdegrade snr=0 | sfqvscan > scan.rsf
    sfvelpick confidence=confidence.rsf table=picks.csv < scan.rsf > picks.rsf
    sffigure overlay=picks.rsf < scan.rsf > picks.png
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from indri import IndriError, cli
from indri.cli import Floats
from indri.importing import Function, table_head, table_rows
from indri.rsf import Header
from indri.velocity import MOST_NEIGHBOURS, NEIGHBOURS, PERC, Line, LinePicker

from ._shared.velocities import VelocityParameters, cmp_axis, velocity_function


class Parameters(VelocityParameters, cli.GatherParameters):
    smooth = cli.number(1.0, "stiffness of the function; less follows each peak", least=0.01, most=100)
    neighbours = cli.integer(
        NEIGHBOURS,
        "CMPs on each side that support a spectrum; 0 picks each alone",
        least=0,
        most=MOST_NEIGHBOURS,
    )
    perc = cli.number(PERC, "with a guide: how far from it a peak may lie", "%", above=0)
    slowness = cli.flag(None, "axis 2, and any RSF velocity= file, are slownesses (default: if labelled so)")
    confidence = cli.file("output: from 0, a guess, to 1, where no velocity over 5% away fits nearly as well")
    table = cli.file("output: a CSV table of CMP, time and velocity; an SU par file if it ends in .par")


def line_of(header: Header, layout: cli.Layout, reach: int) -> Line:
    """The CMPs lie along the first axis of panels that does not hold components."""
    components = cli.find_component_axis(layout.axes, header)
    along = [n for n, axis in enumerate(layout.rest) if axis.n > 1 and n + 3 != components]
    if not along:
        return Line(layout.count, 1, 1, 0)
    length = layout.rest[along[0]].n
    return Line(layout.count, length, math.prod(axis.n for axis in layout.rest[: along[0]]), reach)


def table_writer(path: str, job: cli.Job, layout: cli.Layout, slowness: bool) -> Callable[[int, Floats], Any]:
    """A function that takes each gather's number and picks."""
    axis, _ = cmp_axis(job, layout)
    if axis.n != layout.count:
        raise IndriError("a table holds one function for each CMP of one line; take one line and component")
    stream, as_par, cmps = job.raw_output(path), path.lower().endswith(".par"), axis.coordinates
    unit = "/".join(layout.space[0].unit.split("/")[:: -1 if slowness else 1])
    stream.write(table_head(cmps, layout.time.unit, unit, as_par=as_par).encode())

    def write(number: int, picks: Floats) -> None:
        function = Function(
            cmps[number], layout.time.coordinates, np.float_power(picks, -1 if slowness else 1)
        )
        stream.write(table_rows(function, as_par=as_par).encode())

    return write


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.panel_layout(source.header)
    scan, count = layout.space[0], layout.count
    if "offset" in scan.label.lower():
        raise IndriError(
            "axis 2 is offset, so this is a gather; make its velocity spectrum with sfqvscan first"
        )
    slowness = "slowness" in scan.label.lower() if par.slowness is None else par.slowness
    panels, line = job.gathers(source, layout), line_of(source.header, layout, par.neighbours)
    job.require_memory(4 * panels.size, "one spectrum")
    picker = LinePicker(layout.time, scan, slowness=slowness, smooth=par.smooth, perc=par.perc)
    job.require_memory(picker.held_bytes(line), "the spectra that support one another (see neighbours=)")
    guide, listed = (
        velocity_function(par, job, layout) if par.velocity or par.vnmo or par.tnmo else (None, None)
    )
    axes = layout._replace(space=()).axes
    output = job.output(axes, {"label": "Slowness" if slowness else "Velocity", "unit": scan.unit})
    confidence = job.side_output(par.confidence, axes, {"label": "Confidence", "unit": ""})
    to_table = table_writer(par.table, job, layout, slowness) if par.table else None
    if job.dry_run:
        return

    def spread(work: Callable[..., Any], arguments: Iterator[tuple[Any, ...]]) -> Iterator[Any]:
        tasks = (cli.Task(pair) for pair in arguments)
        with job.spread(work, tasks, count, "gather", most=count, locked=True) as results:
            yield from results

    guides = (guide.values(listed.read(1) if listed else None) if guide else None for _ in range(count))
    spectra = (panels.read(1)[0, 0] for _ in range(count))
    for number, picks in enumerate(picker.picks(spectra, guides, line, spread)):
        output.write(picks.velocity)
        if confidence:
            confidence.write(picks.confidence)
        if to_table:
            to_table(number, picks.velocity)
