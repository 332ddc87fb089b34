"""Rotate each sensor onto a reference, or by given angles; reports angle and uncertainty.

Takes two or three components; of four, the first is pressure and passes through. The rotation comes from one
of reference=, angle= and rotation=. The angles= file has eight values for each sensor (or gather), on the
axis after the traces: 0 angle in degrees, 1-3 unit axis, 4 standard error in degrees (180: undetermined), 5
correlation with the reference, 6 effective number of samples, 7 delay in samples. After Krieger and Grigoli
(2015).

Examples:
    sfsynth nc=3 > true.rsf
    sfqorient angle=40 axis=1,2,0 < true.rsf | sfdegrade snr=10 > tilted.rsf
    sfqorient reference=true.rsf angles=angles.rsf < tilted.rsf > oriented.rsf
    sfqorient rotation=angles.rsf inv=y < oriented.rsf > back.rsf
"""

import math
from functools import partial
from typing import Any

import numpy as np

from indri import Axis, IndriError, cli
from indri.cli import Feed, Floats, companion, matching_feed
from indri.motion import GROUPS, ROWS, qorient


class Parameters(cli.ComponentParameters):
    reference = cli.file("the same motion, rightly oriented: every trace or one, for each gather or for all")
    per = cli.choice("sensor", GROUPS, "fit one rotation to each trace, or one to all traces of a gather")
    fixed = cli.integer(None, "component, from 0, that the fit leaves alone: a levelled vertical", least=0)
    lag = cli.integer(0, "greatest delay between a trace and its reference, either way", "samples", least=0)
    angles = cli.file("output: the rotations and their uncertainties")
    angle = cli.numbers(None, "turn by this, right-handed: one value, or one a trace", "degrees")
    axis = cli.numbers(None, "axis of angle=: three values, or three a trace (default: the first component)")
    rotation = cli.file("turn by the angles= file of an earlier run")
    inv = cli.flag(False, "turn the other way")


def orient(
    gather: Floats, reference: Floats | None, rotation: Floats | None, *, columns: int, **options: Any
) -> tuple[Floats, Floats]:
    turned, table = qorient(gather, reference, rotation=rotation, **options)
    return turned, np.broadcast_to(table.reshape(len(ROWS), -1), (len(ROWS), columns))


def earlier_rotations(path: str, job: cli.Job, layout: cli.Layout) -> Feed:
    reader = job.input(path)
    if len(ROWS) not in (axis.n for axis in reader.axes):
        raise IndriError(f"{reader.name} is no table of rotations; give the angles= file of an earlier run")
    space = layout.shape[1:-1] if reader.size > len(ROWS) and reader.axes[0].label != "Gather" else ()
    return matching_feed(reader, layout, [(len(ROWS), *space)], "the rotations of these traces")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.gather_layout(source.header, par.caxis)
    reference = companion(job, par.reference, layout, par.caxis, may_differ=("space", "component"))
    rotation = earlier_rotations(par.rotation, job, layout) if par.rotation else None
    space = layout.space if par.per == "sensor" else (Axis(1, label="Gather"),)
    table = job.side_output(par.angles, (*space, Axis(len(ROWS), label="Quantity"), *layout.rest))
    work = partial(
        orient, columns=math.prod(axis.n for axis in space),
        per=par.per, fixed=par.fixed, lag=par.lag, angle=par.angle, axis=par.axis, inv=par.inv,
    )  # fmt: skip
    job.run(work, [job.gathers(source, layout), reference, rotation], [job.output(layout.axes), table])
