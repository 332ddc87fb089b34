"""Subtract the multiples: what is slower than the primaries in the sparse Radon panel.

Give the primaries' velocity, in the units of the offsets. For NMO-corrected gathers give parabolic=y instead:
the scan is then of residual moveout q, along t = tau + q (h / href)^2. The scan follows from the first
gathers, and the cut from the moveout that the live offsets and the band resolve at each time. Both are
reported, with the misfit and the share of the energy removed. Mutes and dead traces are left as they are.

Examples:
    sfsynth nx=80 dx=25 t=0.4,0.8,0.9,1.2,1.4 v=1500,1500,2000,1500,2400 > cmp.rsf
    sfradon_demultiple tnmo=0.4,0.9,1.4 vnmo=1500,2000,2400 < cmp.rsf > a.rsf
    sfqnmo tnmo=0.4,0.9,1.4 vnmo=1500,2000,2400 < cmp.rsf > flat.rsf
    sfradon_demultiple parabolic=y multiples=multiples.rsf panel=panel.rsf < flat.rsf > b.rsf
    sfradon_demultiple nq=80 q0=-0.1 dq=0.01 cut=0.1 < flat.rsf > c.rsf
"""

from functools import partial
from typing import Any

import numpy as np

from indri import Axis, IndriError, cli
from indri.cli import LONGEST_AXIS, Doubles, Floats
from indri.radon import Outcome, common_scan, primaries_range, separate_multiples

from ._shared.inversion import InversionParameters, misfit_words, require_panels
from ._shared.radon_scans import SCAN, Sampler, file_scan, sampler
from ._shared.scans import Offsets, typed_axis
from ._shared.velocities import Velocities, VelocityParameters, velocity_function, warn_if_corrected

MOVEOUT = ("nq", "q0", "dq")
HYPERBOLIC = (*SCAN, "velocity", "tnmo", "vnmo")


class Parameters(VelocityParameters, InversionParameters):
    parabolic = cli.flag(None, "the gathers are NMO-corrected (default: if nq= is given)")
    nq = cli.integer(None, "number of residual moveouts (default: from the data)", least=1, most=LONGEST_AXIS)
    q0 = cli.number(None, "first residual moveout", "s")
    dq = cli.number(None, "residual moveout step", "s")
    href = cli.number(
        None, "full offset at which q is measured (default: the largest; with nq=, each gather's)", above=0
    )
    cut = cli.number(
        None,
        "multiples are this much slower than the primaries, or have this q (default: from the data)",
        "%, or s",
    )
    taper = cli.number(
        None, "width of the ramp centred on the cut (default: as a given cut=)", "%, or s", least=0
    )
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
) -> tuple[Floats, Floats, Floats, Outcome]:
    velocity = velocities.values(picks) if velocities else None
    parts, outcome = separate_multiples(
        gather, offset=offsets.values(listed), velocity=velocity, mask=mask, **options
    )
    return *parts, outcome


def moveout_scan(par: Parameters, job: cli.Job, time: Axis, samples: Sampler) -> tuple[Axis, float | None]:
    """The residual moveouts, and the offset at which they are measured."""
    if stray := sorted(par.given.intersection(HYPERBOLIC)):
        raise IndriError(
            f"parabolic=y and nq= q0= dq= are for NMO-corrected gathers; leave them out, or {stray[0]}="
        )
    if par.given.intersection(MOVEOUT):
        axis, href = typed_axis(par, MOVEOUT, None), par.href
    else:
        href = par.href or max(float(np.abs(sample.offset).max()) for sample in samples())
        scaled = [(gather, offset / (href or 1)) for gather, offset in samples()]
        axis = common_scan(scaled, time, curve="parabolic", fmax=par.fmax, covering=primaries_range(None))
        job.report(f"chose nq={axis.n} q0={axis.o:g} dq={axis.d:g} href={href:g}")
    return axis._replace(label="Residual moveout", unit=time.unit), href


def summary(outcomes: cli.Tally, unit: str) -> str:
    misfits, removed, least, most = np.transpose(outcomes.rows)
    words = f"removed {100 * removed.mean():.0f}% of the energy; {misfit_words(misfits)}"
    if not (helped := least != 0).any():
        return words
    cuts = dict.fromkeys(f"{np.median(cut[helped]):.2g}" for cut in (least, most))
    return f"cut at {' to '.join(cuts)}{unit}; {words}"


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    offsets, gathers = Offsets.of_input(par, source.header, layout.space[0]), job.gathers(source, layout)
    listed, mask = job.per_trace(par.offset, layout, by_component=False), job.per_trace(par.mask, layout)
    samples = sampler(job, gathers, offsets, listed, mask)
    if par.parabolic is False and par.given.intersection(MOVEOUT):
        raise IndriError("nq= q0= dq= scan parabolas; leave them out, or parabolic=n")
    if parabolic := bool(par.parabolic or par.given.intersection(MOVEOUT)):
        axis, href = moveout_scan(par, job, layout.time, samples)
        values, velocities, picks = axis.coordinates, None, None
    else:
        warn_if_corrected(source.header, "give parabolic=y in place of a velocity")
        (velocities, picks), href = velocity_function(par, job, layout), par.href
        covering = () if job.dry_run else primaries_range(velocities.values(picks.peek() if picks else None))
        scan = file_scan(par, job, layout.time, layout.space[0], samples, fmax=par.fmax, covering=covering)
        axis, values = scan.axis, scan.slowness
    require_panels(job, layout, axis.n)
    work = partial(
        separate, offsets, velocities, time=layout.time, scan=values, parabolic=parabolic, href=href,
        **par.pick("cut", "taper", "tmin"), **par.solver_options(),
    )  # fmt: skip
    outputs = [
        job.output(layout.axes),
        job.side_output(par.multiples, layout.axes),
        job.side_output(par.panel, layout._replace(space=(axis,)).axes),
    ]
    outcomes = cli.Tally()
    job.run(work, [gathers, listed, picks, mask], [*outputs, outcomes])
    if not job.dry_run:
        job.report(summary(outcomes, " s" if parabolic else "% slower than the primaries"))
