"""Spiking and predictive deconvolution with one quaternion filter for all components.

The output is the prediction error x(t) - sum f(m) x(t - gap - m). The filter multiplies from the left, so it
also removes reverberation that turns the motion. Three components acquire a scalar part, which is no ground
motion and is dropped unless scalar=y; one, two and four components acquire nothing. After Menanno and
Mazzotti (2012).

Examples:
    sfsynth nc=3 nt=1000 water=80 > ringing.rsf
    sfqdecon < ringing.rsf > primaries.rsf
    sfqdecon gap=1 nf=40 eps=0.01 tmin=0.4 tmax=3 < ringing.rsf > spiked.rsf
"""

from functools import partial

from indri import cli
from indri.decon import qdecon


class Parameters(cli.ComponentParameters):
    nf = cli.integer(
        None, "filter length (default: past the strongest echo's second return)", "samples", least=1
    )
    gap = cli.integer(None, "prediction distance; 1: spiking (default: one wavelet)", "samples", least=1)
    eps = cli.number(0.001, "prewhitening, as a fraction of the zero-lag autocorrelation", least=0)
    tmin = cli.number(None, "start of the design window (default: the first sample)", "s")
    tmax = cli.number(None, "end of the design window (default: the last sample)", "s")
    mix = cli.integer(
        None, "traces that share autocorrelations (default: from the data; 1 with nf=)", least=1
    )
    scalar = cli.flag(False, "y: write the scalar part that three components acquire, as the first of four")
    joint = cli.flag(True, "n: a real filter for each component")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.gather_layout(source.header, par.caxis)
    result = layout._replace(component=cli.component_axis(4)) if par.scalar else layout
    names = ("nf", "gap", "eps", "tmin", "tmax", "mix", "scalar", "joint")
    work = partial(qdecon, dt=layout.time.d, t0=layout.time.o, **par.pick(*names))
    job.run(work, [job.gathers(source, layout)], [job.output(result.axes)])
