"""Fast finite shearlet transform of each 2-D panel: (t, x) to (t, x, band).

A Parseval frame for panels of any shape: it keeps energy, and inv=y is both its adjoint and its exact
inverse. Band 0 is the low-pass. Scale j = 0, 1, ... adds 2^(j+2) bands, which start with flat events and
run through rising, vertical and falling dips. After Hauser and Steidl (2014).

Examples:
    sfsynth > gather.rsf
    sfshearlet nscale=2 < gather.rsf > bands.rsf
    sfshearlet inv=y < bands.rsf > back.rsf
"""

from indri import Axis, IndriError, cli
from indri.shearlet import (
    MAX_SCALES,
    count_bands,
    count_scales,
    inverse_shearlet_transform,
    natural_scales,
    shearlet_transform,
)


class Parameters(cli.GatherParameters):
    inv = cli.flag(False, "inverse transform")
    nscale = cli.integer(
        None, "scales, for 2^(nscale+2) - 3 bands (default: log2(longest side) / 2)", least=1, most=MAX_SCALES
    )


def forward(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    panels = cli.panel_layout(source.header)
    nscale = par.nscale or natural_scales(panels.shape)
    bands = panels._replace(component=Axis(count_bands(nscale), 0, 1, "Band"))
    job.run(
        lambda panel: shearlet_transform(panel[0], nscale=nscale),
        [job.gathers(source, panels)],
        [job.output(bands.axes)],
    )


def inverse(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    header = source.header
    bands = cli.Layout(header.axis(1), (header.axis(2),), header.axis(3), header.axes[3:])
    nscale = count_scales(header.axis(3).n)
    if par.nscale not in (None, nscale):
        raise IndriError(f"nscale={par.nscale} does not fit the {nscale} scales on axis 3; leave nscale= out")
    panels = bands._replace(component=None)
    job.run(inverse_shearlet_transform, [job.gathers(source, bands)], [job.output(panels.axes)])


def main(par: Parameters, job: cli.Job) -> None:
    (inverse if par.inv else forward)(par, job)
