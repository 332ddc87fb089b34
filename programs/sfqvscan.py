"""Semblance and other velocity spectra of CMP gathers, from all their components together.

Each gather gives one panel, time by velocity, measured along t = sqrt(tau^2 + h^2 / v^2) after an AGC. The
velocities are in the units of the offsets. Without a scan, one is chosen from the first gathers and reported;
a given scan that misses their reflections gets a warning.

type=semblance is the stack's share of the energy, from 0 to 1. type=matched first correlates the traces with
a wavelet, and stands more noise. type=covariance compares the eigenvalues of the quaternion covariance of
partial stacks; it is sharper, and has no upper bound. type=combined is the product of the last two. These
are our own forms of the measures of Grandi, Mazzotti and Stucchi (2007). As the review prints them, the
matched filter is type=correlation eps=0 (eq. 15), and eq. 16 is type=eigenvalue balance=n eps=0.

Examples:
    sfsynth nc=3 dx=25 | sfdegrade snr=0 > cmp.rsf
    sfqvscan < cmp.rsf > scan.rsf
    sfqvscan nv=120 v0=1300 dv=20 type=combined < cmp.rsf | sffigure scan.rsf share=n > scans.png
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from indri import IndriError, cli
from indri.cli import Doubles, Floats
from indri.velocity import (
    EPS,
    GROUPS,
    MOST_GROUPS,
    NB,
    SAMPLES,
    STRETCH,
    TYPES,
    batch_size,
    check_scan,
    chosen_scan,
    find_trend,
    qvscan,
)

from ._shared import scans
from ._shared.sampling import Sample, fullest_gathers, line_start
from ._shared.velocities import warn_if_corrected

_GATHERS_TO_SHOW_PATTERNS = 32


class Parameters(scans.ScanParameters, cli.ComponentParameters):
    type = cli.choice("semblance", TYPES, "the measure of coherence")
    nb = cli.integer(NB, "the window takes this many samples on each side", least=0)
    str = cli.number(STRETCH, "stretch mute: the least tau / t that is kept; 0: no mute", least=0, below=1)
    mask = cli.file("one value a trace; those with 0 are left out (default: those that are all zeros)")
    joint = cli.flag(True, "n: one panel for each component")
    f = cli.number(None, "matched: peak frequency of a Ricker (default: the gather's wavelet)", "Hz", above=0)
    groups = cli.integer(GROUPS, "covariance: number of partial stacks", least=2, most=MOST_GROUPS)
    balance = cli.flag(True, "covariance: scale the partial stacks alike; n: Key and Smithson's measure")
    eps = cli.number(EPS, "white noise added, as a share of the energy nearby", least=0, most=1)
    agc = cli.number(None, "AGC window; 0: none (default: 20 periods; none with eps=0)", "s", least=0)


def scan_batch(
    offsets: scans.Offsets, gathers: Floats, listed: Doubles | None, mask: Doubles | None, **options: Any
) -> Floats:
    """The files have gathers before components, and the library has them after."""
    if mask is not None and mask.ndim == 3:
        mask = mask.swapaxes(0, 1)
    offset = offsets.values(None) if listed is None else offsets.values(listed).reshape(len(gathers), -1)
    panels = qvscan(gathers.swapaxes(0, 1), offset=offset, mask=mask, **options)
    return panels if options["joint"] else panels.swapaxes(0, 1)


def file_scan(
    par: Parameters, job: cli.Job, layout: cli.Layout, samples: Callable[[int], list[Sample]]
) -> scans.Scan:
    """The typed scan, checked against the data, or else the chosen one. `samples` gives so many gathers."""
    time, offset = layout.time, layout.space[0]
    if par.given.isdisjoint(("nv", "v0", "dv", "np", "p0", "dp")):
        trend = find_trend(samples(SAMPLES), time)
        axis = chosen_scan(trend)
        assert trend
        job.report(
            f"chose nv={axis.n} v0={axis.o:g} dv={axis.d:g}; reflections from {trend.slowest:.4g} "
            f"to {trend.fastest:.4g}, misfit {trend.misfit:.2f} (1 - semblance)"
        )
        return scans.Scan(
            axis._replace(unit=f"{offset.unit}/{time.unit}" if offset.unit and time.unit else ""), True
        )
    scan = scans.typed_scan(par, time, offset)
    if (least := scan.slowness.min()) < 0:
        raise IndriError(f"the slownesses go down to {least:g}; keep them at 0 or above")
    if not job.dry_run:
        check_scan(samples(1), time, 1 / scan.slowness.clip(1e-30))
    return scan


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    offsets = scans.Offsets.of_input(par, source.header, layout.space[0])
    warn_if_corrected(source.header)
    gathers, mask = job.gathers(source, layout), job.per_trace(par.mask, layout)
    listed = job.per_trace(par.offset, layout, by_component=False)
    scan = file_scan(par, job, layout, partial(fullest_gathers, job, gathers, offsets, listed, mask))
    result = layout._replace(space=(scan.axis,), component=None if par.joint else layout.component)

    work = partial(
        scan_batch, offsets, time=layout.time, velocity=1 / scan.slowness.clip(1e-30),
        type=par.type, nb=par.nb, str=par.str, joint=par.joint, f=par.f, groups=par.groups, eps=par.eps,
        balance=par.balance, agc=par.agc,
    )  # fmt: skip
    output = job.output(result.axes)
    if not job.dry_run:
        live, rows = line_start(job, gathers, offsets, listed, mask, _GATHERS_TO_SHOW_PATTERNS)[1:]
        batch = batch_size(live, abs(rows), scan.axis.n, layout.time.n)
        job.run(work, [gathers, listed, mask], [output], batch=batch)
