"""Normal moveout (NMO) correction of all components, its inverse, and the stack.

Samples move from t = sqrt(tau^2 + h^2 / v(tau)^2) to tau, by sinc interpolation. Every component gets the
same moveout and mute, so the direction of motion is kept. The velocities are in the units of the offsets,
and come from sfvelpick, from Madagascar's sfpick, or from typed pairs. stack=y takes the mean of the samples
that are neither muted nor zero, and drops the offset axis; with nmo=n it stacks corrected gathers.

Examples:
    sfsynth nc=3 dx=25 t=0.6,1.2 v=1800,2400 > cmp.rsf
    sfqnmo tnmo=0.6,1.2 vnmo=1800,2400 < cmp.rsf > flat.rsf
    sfqnmo tnmo=0.6,1.2 vnmo=1800,2400 inv=y < flat.rsf > back.rsf
    sfqnmo nmo=n stack=y < flat.rsf > summed.rsf
    sfqvscan < cmp.rsf | sfvelpick > picks.rsf
    sfqnmo velocity=picks.rsf stack=y < cmp.rsf > stack.rsf
"""

from functools import partial
from typing import Any

from indri import IndriError, cli
from indri.cli import Doubles, Floats
from indri.velocity import STRETCH, TAPER, qnmo

from ._shared.scans import OffsetParameters, Offsets
from ._shared.velocities import (
    CORRECTED,
    Velocities,
    VelocityParameters,
    velocity_function,
    warn_if_corrected,
)


class Parameters(VelocityParameters, OffsetParameters, cli.ComponentParameters):
    inv = cli.flag(False, "put the moveout back")
    stack = cli.flag(False, "stack the corrected traces")
    nmo = cli.flag(True, "n: the gathers are NMO-corrected already, and need no velocity")
    str = cli.number(STRETCH, "stretch mute: the least dt / dtau that is kept; 0: no mute", least=0, below=1)
    mute = cli.integer(TAPER, "length of the mute's taper", "samples", least=0)
    mask = cli.file("one value a trace; those with 0 are zeroed, and left out of the stack")


def correct(
    offsets: Offsets,
    velocities: Velocities | None,
    gather: Floats,
    listed: Doubles | None,
    picks: Doubles | None,
    mask: Doubles | None,
    **options: Any,
) -> Floats:
    velocity = velocities.values(picks) if velocities else None
    return qnmo(gather, offset=offsets.values(listed), velocity=velocity, mask=mask, **options)


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    offsets = Offsets.of_input(par, source.header, layout.space[0])
    listed = job.per_trace(par.offset, layout, by_component=False)
    if not par.nmo and par.given & VelocityParameters.declared().keys() - cli.Parameters.declared().keys():
        raise IndriError("nmo=n has no use for a velocity; leave one of them out")
    if par.nmo and not par.inv:
        warn_if_corrected(source.header, "to stack them, give nmo=n stack=y")
    velocities, picks = velocity_function(par, job, layout) if par.nmo else (None, None)
    result = layout._replace(space=()) if par.stack else layout
    work = partial(
        correct, offsets, velocities,
        time=layout.time, inv=par.inv, stack=par.stack, str=par.str, mute=par.mute,
    )  # fmt: skip
    feeds = [job.gathers(source, layout), listed, picks, job.per_trace(par.mask, layout)]
    job.run(work, feeds, [job.output(result.axes, {CORRECTED: "n" if par.inv or par.stack else "y"})])
