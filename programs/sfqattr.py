"""Amplitude and phases of the 2-D quaternion analytic signal; PP/PS ratios.

The signal is f + i Ht f + j Hx f + k Ht Hx f = amplitude exp(i phi) exp(k psi) exp(j theta), with H the
Hilbert transform. In radians, phi is the phase along time and theta along the line; psi tells dips apart,
from -pi/4 for rising events to pi/4 for descending ones. Each component has its own phases. A ratio divides
the input's amplitude by that of ps=, or without it the first component of motion by the others.

Examples:
    sfsynth nc=3 > gather.rsf
    sfqattr < gather.rsf | sffigure > amplitude.png
    sfqattr output=psi < gather.rsf > psi.rsf
    sfsynth t=0.4,0.8 amp=1,1 > pp.rsf
    sfsynth t=0.6,1.2 amp=0.5,0.25 f=16.7 > ps.rsf
    sfqattr ps=ps.rsf vpvs=2 < pp.rsf > ratio.rsf
"""

from functools import partial

from indri import cli
from indri.attributes import ATTRIBUTES, EPS, qattr
from indri.cli import companion


class Parameters(cli.ComponentParameters):
    output = cli.choice(None, ATTRIBUTES, "the attribute (default: amplitude; with ps=, ratio)")
    joint = cli.flag(True, "one amplitude for the whole motion; n: one a component")
    ps = cli.file("converted-wave section of the same traces, the divisor of the ratio")
    vpvs = cli.number(1.0, "Vp/Vs that takes the divisor to PP time; 1: it is there already", least=1)
    w = cli.integers(None, "window of the ratio, time first (default: two periods, 5)", "samples", least=0)
    eps = cli.number(EPS, "damping of the ratio, as a share of the divisor's RMS", least=0, most=1)


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    ps = companion(job, par.ps, layout, par.caxis, may_differ=("component", "time"))
    is_joint = par.joint and par.output in (None, "amplitude", "ratio")
    result = layout._replace(component=None) if is_joint else layout
    work = partial(
        qattr, output=par.output, joint=par.joint, vpvs=par.vpvs, w=par.w, eps=par.eps,
        dt=layout.time.d, t0=layout.time.o,
    )  # fmt: skip
    job.run(work, [job.gathers(source, layout), ps], [job.output(result.axes)])
