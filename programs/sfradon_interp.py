"""Interpolate missing traces, wide gaps and near offsets by sparse Radon, or regularise offsets.

The live traces are fitted by a few curves, all components together, and those are modelled wherever a trace
is wanted. Recorded traces are kept. Raw gathers need no gain. Without a scan, it follows from the first
gathers, and is reported with the misfit. Hyperbolas suit CMP gathers, parabolas NMO-corrected ones, and
lines events that are not symmetric about zero offset.

Examples:
    sfsynth nx=80 x0=200 dx=25 t=0.5,0.9,1.4 v=1700,2000,2400 | sfdegrade perc=50 > gaps.rsf
    sfradon_interp < gaps.rsf > filled.rsf
    sfradon_interp np=100 p0=0.0003 dp=0.000004 nx=175 x0=0 dx=12.5 < gaps.rsf > dense.rsf
"""

from functools import partial
from typing import Any

import numpy as np

from indri import Axis, IndriError, cli
from indri.cli import Doubles, Floats, matching_feed
from indri.radon import CURVES, interpolate_gather

from ._shared.inversion import InversionParameters, misfit_words, require_panels
from ._shared.radon_scans import CURVE_MEANING, file_scan, sampler
from ._shared.scans import Offsets, typed_axis

OFFSET = ("nx", "x0", "dx")


class Parameters(InversionParameters):
    curve = cli.choice(CURVES[0], CURVES, CURVE_MEANING)
    nx = cli.integer(None, "number of output offsets (default: the input's offsets)", least=1)
    x0 = cli.number(None, "first output offset")
    dx = cli.number(None, "output offset step")
    newoffset = cli.file("output offsets, for one gather or for each, in place of nx= x0= dx=")
    alpha = cli.number(1.0, "weight of the recorded traces; 0 gives the model alone", least=0, most=1)


def fill(
    offsets: Offsets,
    wanted: Offsets | None,
    gather: Floats,
    listed: Doubles | None,
    new: Doubles | None,
    mask: Doubles | None,
    **options: Any,
) -> tuple[Floats, float]:
    newoffset = wanted.values(new) if wanted else None
    return interpolate_gather(
        gather, offset=offsets.values(listed), newoffset=newoffset, mask=mask, **options
    )


def new_axis(par: Parameters, offset: Axis) -> Axis | None:
    typed = par.given.intersection(OFFSET)
    if typed and par.newoffset:
        raise IndriError("both a file and an axis give the output offsets; keep newoffset=, or nx= x0= dx=")
    if typed and par.offset:
        return typed_axis(par, OFFSET, None)._replace(label="Offset", unit=offset.unit)
    return typed_axis(par, OFFSET, offset) if typed else None


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    offsets, gathers = Offsets.of_input(par, source.header, layout.space[0]), job.gathers(source, layout)
    listed, mask = job.per_trace(par.offset, layout, by_component=False), job.per_trace(par.mask, layout)
    axis, new = new_axis(par, offsets.axis), None
    if par.newoffset:
        reader = job.input(par.newoffset)
        axis = Axis(reader.axes[0].n, label="Trace")
        new = matching_feed(reader, layout, [(axis.n,)], "one row of offsets, or one a gather", np.float64)
    samples = sampler(job, gathers, offsets, listed, mask)
    scan = file_scan(par, job, layout.time, layout.space[0], samples, curve=par.curve, fmax=par.fmax)
    require_panels(job, layout, scan.axis.n)
    work = partial(
        fill, offsets, offsets._replace(axis=axis) if axis else None,
        time=layout.time, slowness=scan.slowness, **par.pick("curve", "alpha"), **par.solver_options(),
    )  # fmt: skip
    result = layout._replace(space=(axis,)) if axis else layout
    misfits = cli.Tally()
    job.run(work, [gathers, listed, new, mask], [job.output(result.axes), misfits])
    if not job.dry_run:
        job.report(misfit_words(misfits.rows))
