"""Rotate sensors to radial and transverse, onto a reference, or by given angles; with uncertainties.

Takes two or three components; of four, the first is pressure and passes through. The rotation comes from one
of radial=, reference=, angle= and rotation=. radial= makes the first horizontal radial, away from the source,
and the second transverse: by sx, sy, gx and gy in the saved headers or by azimuth= (geometry), or by the
first arrivals' motion, with the vertical positive upwards (data; our own method). For one sensor and many
shots, radial=data per=gather with azimuth= or tfile= finds the sensor's heading. The fit to a reference is
our own form of Krieger and Grigoli's (2015). The angles= file has eight values for each sensor (or gather),
on the axis after the traces: 0 angle in degrees, 1-3 unit axis, 4 standard error in degrees (180:
undetermined), 5 correlation, 6 effective number of samples, 7 delay in samples.

Examples:
    sfsynth nc=3 > true.rsf
    sfqorient angle=40 axis=1,2,0 < true.rsf | sfdegrade snr=10 > tilted.rsf
    sfqorient reference=true.rsf angles=angles.rsf < tilted.rsf > oriented.rsf
    sfqorient rotation=angles.rsf inv=y < oriented.rsf > back.rsf
    sfqorient radial=geometry azimuth=75 heading=30,120 < true.rsf > radial.rsf
    sfsynth nc=3 t=0.4 v=1800 pol=0.8,0.3,0.5 | sfqorient radial=data > found.rsf
"""

import math
from functools import partial
from typing import Any

import numpy as np

from indri import Axis, IndriError, cli
from indri.cli import Doubles, Feed, Floats, Indices, companion
from indri.motion import GROUPS, RADIALS, ROWS, qorient
from indri.segy import source_azimuths

from ._shared.headers import saved_headers
from ._shared.samples import sample_count, whole_samples
from ._shared.tables import earlier_table


class Parameters(cli.ComponentParameters):
    radial = cli.choice(None, RADIALS, "rotate the horizontals to radial and transverse")
    azimuth = cli.numbers(
        None, "source to receiver, clockwise from north: one, or one a trace (default: by headers)", "degrees"
    )
    heading = cli.numbers(
        None, "azimuths of both horizontals, once or once a trace (default: 90,0, along x and y)", "degrees"
    )
    tfile = cli.file("headers from sffromsegy or sfsegyread (default: the input's head=)")
    reference = cli.file("the same motion, correctly oriented: every trace or one, for each gather or all")
    per = cli.choice("sensor", GROUPS, "fit one rotation to each trace, or one to all traces of a gather")
    fixed = cli.integer(None, "component, from 0, that is left alone: a levelled vertical", least=0)
    lag = sample_count(0, "greatest delay between a trace and its reference, either way")
    angles = cli.file("output: the rotations and their uncertainties")
    angle = cli.numbers(None, "rotate by this, right-handed: one value, or one a trace", "degrees")
    axis = cli.numbers(None, "axis of angle=: three values, or three a trace (default: the first component)")
    rotation = cli.file("rotate by the angles= file of an earlier run")
    inv = cli.flag(False, "rotate the other way")


def orient(
    gather: Floats,
    reference: Floats | None,
    rotation: Floats | None,
    azimuth: Doubles | None,
    *,
    columns: int,
    **options: Any,
) -> tuple[Floats, Floats]:
    rotated, table = qorient(gather, reference, rotation=rotation, azimuth=azimuth, **options)
    return rotated, np.broadcast_to(table.reshape(len(ROWS), -1), (len(ROWS), columns))


def azimuths(par: Parameters, job: cli.Job, source: cli.Source, layout: cli.Layout) -> Feed | None:
    if par.tfile and (not par.radial or par.azimuth):
        raise IndriError("tfile= serves radial= without azimuth=; leave it out")
    if given := par.azimuth:
        return cli.ComputedFeed(layout.count, (len(given),), lambda some: np.tile(given, (len(some), 1)))
    if par.radial != "geometry" and not par.tfile:
        return None
    headers_of = saved_headers(par.tfile, job, source)
    components, traces = layout.shape[0], math.prod(layout.shape[1:-1])
    found = False

    def read(gathers: Indices) -> Doubles:
        nonlocal found
        cells = gathers[:, None] * components * traces + np.arange(components * traces)
        # Any component that was recorded tells the direction.
        values = np.fmax.reduce(source_azimuths(headers_of, cells.ravel()).reshape(-1, components, traces), 1)
        found = found or not np.isnan(values).all()
        if not found and gathers[-1] == layout.count - 1:
            raise IndriError(
                "sx, sy, gx and gy in the headers give no direction; give azimuth=, or radial=data alone"
            )
        return np.asarray(values)

    return cli.ComputedFeed(layout.count, (traces,), read)


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.gather_layout(source.header, par.caxis)
    reference = companion(job, par.reference, layout, par.caxis, may_differ=("space", "component"))
    rotation = (
        earlier_table(par.rotation, job, layout, len(ROWS), "rotations", "angles") if par.rotation else None
    )
    azimuth = azimuths(par, job, source, layout)
    space = layout.space if par.per == "sensor" or azimuth else (Axis(1, label="Gather"),)
    table = job.side_output(par.angles, (*space, Axis(len(ROWS), label="Quantity"), *layout.rest))
    work = partial(
        orient, columns=math.prod(axis.n for axis in space),
        per=par.per, fixed=par.fixed, angle=par.angle, axis=par.axis, inv=par.inv,
        radial=par.radial, heading=par.heading, **whole_samples(par, layout.time.d, "lag"),
    )  # fmt: skip
    job.run(
        work, [job.gathers(source, layout), reference, rotation, azimuth], [job.output(layout.axes), table]
    )
    if par.radial == "geometry" and not par.heading and not job.dry_run:
        job.report("took the horizontals to point along x (east) and y (north); if not, give heading=")
    if (par.radial, par.per) == ("data", "gather") and not azimuth and not job.dry_run:
        job.report(
            "took each gather's shots to lie on one line through the sensor; if not, give tfile= or azimuth="
        )
