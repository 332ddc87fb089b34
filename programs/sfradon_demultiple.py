"""Subtract the multiples: what is slower than the primaries in the sparse Radon panel.

The scan must cover both primaries and multiples, and is in the units of the offsets, as the primaries'
velocity is. For gathers already moved out, give nq= q0= dq= and no velocity: the scan is then of residual
moveout q, along t = tau + q (h / href)^2. Mutes and dead traces are left as they are.

Examples:
    sfsynth nx=80 dx=25 t=0.4,0.8,0.9,1.2,1.4 v=1500,1500,2000,1500,2400 > cmp.rsf
    sfradon_demultiple np=110 p0=0.0003 dp=0.000004 tnmo=0.4,0.9,1.4 vnmo=1500,2000,2400 < cmp.rsf > a.rsf
    sfqnmo tnmo=0.4,0.9,1.4 vnmo=1500,2000,2400 < cmp.rsf > flat.rsf
    sfradon_demultiple nq=80 q0=-0.1 dq=0.01 multiples=multiples.rsf panel=panel.rsf < flat.rsf > b.rsf
"""

from functools import partial
from typing import Any

from indri import IndriError, cli
from indri.cli import LONGEST_AXIS, Doubles, Floats
from indri.radon import HYPERBOLIC_CUT, PARABOLIC_CUT, Separation, radon_demultiple

from ._shared.inversion import InversionParameters, require_panels
from ._shared.scans import Offsets, typed_axis, typed_scan
from ._shared.velocities import Velocities, VelocityParameters, velocity_function

MOVEOUT = ("nq", "q0", "dq")
HYPERBOLIC = ("np", "p0", "dp", "nv", "v0", "dv", "velocity", "tnmo", "vnmo")


class Parameters(VelocityParameters, InversionParameters):
    nq = cli.integer(None, "moved-out gathers: number of residual moveouts", least=1, most=LONGEST_AXIS)
    q0 = cli.number(None, "first residual moveout", "s")
    dq = cli.number(None, "residual moveout step", "s")
    href = cli.number(None, "full offset at which q is measured (default: each gather's largest)", above=0)
    cut = cli.number(
        None,
        f"multiples are this much slower than the primaries (default: {HYPERBOLIC_CUT:g}; "
        f"with nq=, a moveout of {PARABOLIC_CUT:g})",
        "%, or s",
    )
    taper = cli.number(None, "width of the ramp centred on the cut (default: as cut=)", "%, or s", least=0)
    tmin = cli.number(None, "no multiple has an earlier intercept time", "s")
    multiples = cli.file("output: what was subtracted")
    panel = cli.file("output: the sparse panel, before the cut")


def separate(
    offsets: Offsets,
    velocities: Velocities | None,
    gather: Floats,
    listed: Doubles | None,
    picks: Doubles | None,
    mask: Doubles | None,
    **options: Any,
) -> Separation:
    velocity = velocities.values(picks) if velocities else None
    return radon_demultiple(gather, offset=offsets.values(listed), velocity=velocity, mask=mask, **options)


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    if parabolic := bool(par.given.intersection(MOVEOUT)):
        if stray := sorted(par.given.intersection(HYPERBOLIC)):
            raise IndriError(f"nq= q0= dq= are for gathers already moved out; leave them out, or {stray[0]}=")
        axis = typed_axis(par, MOVEOUT, None)._replace(label="Residual moveout", unit=layout.time.unit)
        values, velocities, picks = axis.coordinates, None, None
    else:
        scan = typed_scan(par, layout.time, layout.space[0])
        axis, values, (velocities, picks) = scan.axis, scan.slowness, velocity_function(par, job, layout)
    require_panels(job, layout, axis.n)
    offsets = Offsets.of_input(par, source.header, layout.space[0])
    work = partial(
        separate, offsets, velocities, time=layout.time, scan=values,
        parabolic=parabolic, href=par.href, cut=par.cut, taper=par.taper, tmin=par.tmin,
        **par.solver_options(),
    )  # fmt: skip
    listed, mask = job.per_trace(par.offset, layout, by_component=False), job.per_trace(par.mask, layout)
    outputs = [
        job.output(layout.axes),
        job.side_output(par.multiples, layout.axes),
        job.side_output(par.panel, layout._replace(space=(axis,)).axes),
    ]
    job.run(work, [job.gathers(source, layout), listed, picks, mask], outputs)
