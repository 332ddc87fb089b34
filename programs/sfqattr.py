"""Envelope and polarisation, also by frequency; 2-D amplitude and phases; PP/PS ratios.

The envelope is that of the whole motion, along time alone. Ellipticity is the minor over the major axis of
the motion, and rectilinearity runs from 0, with no preferred line, to 1. The major axis has an azimuth, 0 to
180 degrees from the first horizontal towards the second, and an incidence, 0 to 90 from the vertical, which
is the first component of motion. With nf=, fmin= or fmax= these five come from our own form of the short-
time quaternion transform, and frequency becomes axis 2.

Amplitude and phases are those of the 2-D quaternion analytic signal (after Bulow, 1999), f + i Ht f + j Hx f
+ k Ht Hx f = amplitude exp(i phi) exp(k psi) exp(j theta), with H the Hilbert transform. Hx spreads each
trace along the line, falling only as 1 / distance. On a raw shot the strong near traces so swamp the weak
ones, and the amplitude is many times the envelope: keep it for balanced sections. In radians, phi is the
phase along time and theta along the line; psi tells dips apart, from -pi/4 for rising events to pi/4 for
descending ones. Each component has its own phases. A ratio divides the input's amplitude by that of ps=, or
without it the first component of motion by the others.

Examples:
    sfsynth nc=3 > gather.rsf
    sfqattr output=envelope < gather.rsf | sffigure > envelope.png
    sfqattr output=incidence < gather.rsf > incidence.rsf
    sfqattr output=ellipticity nf=8 fmin=5 fmax=40 < gather.rsf > ellipticity.rsf
    sfqattr output=psi < gather.rsf > psi.rsf
    sfsynth t=0.4,0.8 amp=1,1 > pp.rsf
    sfsynth t=0.6,1.2 amp=0.5,0.25 f=16.7 > ps.rsf
    sfqattr ps=ps.rsf vpvs=2 < pp.rsf > ratio.rsf
"""

from functools import partial

from indri import IndriError, cli
from indri.attributes import ATTRIBUTES, CYCLES, EPS, PHASES, highest_frequency, qattr
from indri.cli import companion
from indri.rsf import Axis

FREQUENCIES = 24


class Parameters(cli.ComponentParameters):
    output = cli.choice(None, ATTRIBUTES, "the attribute (default: amplitude; with ps=, ratio)")
    joint = cli.flag(True, "one envelope or amplitude for the whole motion; n: one a component")
    ps = cli.file("converted-wave section of the same traces, the divisor of the ratio")
    vpvs = cli.number(1.0, "Vp/Vs that takes the divisor to PP time; 1: it is there already", least=1)
    w = cli.integers(None, "window, time first (default: two periods by 1; ratio: by 5)", "samples", least=0)
    eps = cli.number(EPS, "damping of the ratio, as a share of the divisor's RMS", least=0, most=1)
    nf = cli.integer(
        None, f"number of frequencies (default: none; with fmin= or fmax=, {FREQUENCIES})", least=1
    )
    fmin = cli.number(None, "first frequency (default: fmax / nf)", "Hz", above=0)
    fmax = cli.number(
        None, "last frequency (default: 2.5 times the first gather's dominant one)", "Hz", above=0
    )
    cycles = cli.number(CYCLES, "periods in the transform's window, at half height", least=1, most=1000)


def frequency_axis(par: Parameters, job: cli.Job, gathers: cli.Feed, time: Axis) -> Axis | None:
    if par.nf is None and par.fmin is None and par.fmax is None:
        return None
    if not time.d:
        raise IndriError("d1=0 gives no frequencies; put the time step in the header")
    count = par.nf or FREQUENCIES
    last = par.fmax or (par.fmin if count == 1 else None)
    if last is None:
        last = (0.5 if job.dry_run else highest_frequency(gathers.peek())) / abs(time.d)
        job.report(f"chose fmax={last:.4g}")
    first = par.fmin or last / count
    if first > last or (first == last) != (count == 1):
        raise IndriError(
            f"nf={count} frequencies cannot run from {first:g} to {last:g}; change fmin= or fmax="
        )
    step = (last - first) / (count - 1) if count > 1 else first
    return Axis(count, first, step, "Frequency", "Hz" if time.unit == "s" else time.unit and f"1/{time.unit}")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    gathers = job.gathers(source, layout)
    ps = companion(job, par.ps, layout, par.caxis, may_differ=("component", "time"))
    result = layout._replace(component=None) if par.joint and par.output not in PHASES else layout
    if frequency := frequency_axis(par, job, gathers, layout.time):
        job.require_memory(8 * gathers.size * frequency.n // layout.shape[0], "one gather at all frequencies")
        result = result._replace(space=(frequency, *result.space))
    work = partial(
        qattr, output=par.output, joint=par.joint, vpvs=par.vpvs, w=par.w, eps=par.eps,
        dt=layout.time.d, t0=layout.time.o, f=frequency.coordinates if frequency else None, cycles=par.cycles,
    )  # fmt: skip
    job.run(work, [gathers, ps], [job.output(result.axes)])
