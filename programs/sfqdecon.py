"""Spiking, predictive and shaping deconvolution with one filter for all components.

The output is the prediction error x(t) - sum f(m) x(t - gap - m); or with desired=, the filtered input that
comes nearest to that file. The gap, the length and the kind of filter are reported.

filter=real keeps the direction of motion. filter=quaternion is that of Menanno and Mazzotti (2012), solved
by our own recursion: it also removes reverberation that rotates the motion, but leaks events to other
components. The default takes it only where it fits unseen samples clearly better. Under it, three components
acquire a scalar part, which is no ground motion and is dropped unless scalar=y.

Examples:
    sfsynth nc=3 nt=1000 water=80 > ringing.rsf
    sfqdecon < ringing.rsf > primaries.rsf
    sfqdecon gap=1 nf=40 eps=0.01 tmin=0.4 tmax=3 < ringing.rsf > spiked.rsf
    sfqdecon desired=primaries.rsf nf=120 lead=0 < ringing.rsf > matched.rsf
"""

from functools import partial

import numpy as np

from indri import cli
from indri.decon import FILTERS, deconvolve

from ._shared.samples import sample_count, whole_samples


class Parameters(cli.ComponentParameters):
    nf = sample_count(None, "filter length (default: past the strongest echo's second return)")
    gap = sample_count(None, "prediction distance; 1: spiking (default: one wavelet)")
    eps = cli.number(0.001, "prewhitening, as a fraction of the zero-lag autocorrelation", least=0)
    tmin = cli.number(None, "start of the design window (default: the first sample)", "s")
    tmax = cli.number(None, "end of the design window (default: the last sample)", "s")
    mix = cli.integer(None, "traces that share correlations (default: 200 samples a coefficient)", least=1)
    filter = cli.choice(FILTERS[0], FILTERS, "the filter that all components share")
    scalar = cli.flag(False, "y: write the scalar part that three components acquire, as the first of four")
    joint = cli.flag(True, "n: a real filter for each component")
    desired = cli.file("the desired output of a shaping filter, for one gather or for each")
    lead = sample_count(None, "with desired=, the most advance (default: half of nf)")
    guard = cli.flag(None, "subtract no echo that the record lacks (default: y, unless gap= is given)")


def summary(choices: cli.Tally, is_shaping: bool, is_joint: bool) -> str:
    first, nf, mix, is_quaternion = np.transpose(choices.rows)
    values = {"lead" if is_shaping else "gap": np.abs(first), "nf": nf, "mix": mix}
    spans = (" to ".join(dict.fromkeys(map(str, (row.min(), row.max())))) for row in values.values())
    words = ", ".join(f"{name}={span}" for name, span in zip(values, spans, strict=True))
    if not is_joint:
        return words
    if 0 < is_quaternion.sum() < len(nf):
        return (
            f"{words}; filter=quaternion in {is_quaternion.sum()} of {len(nf)} gathers, and real in the rest"
        )
    return f"{words}, filter={'quaternion' if is_quaternion[0] else 'real'}"


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.gather_layout(source.header, par.caxis)
    result = layout._replace(component=cli.component_axis(4)) if par.scalar else layout
    names = ("eps", "tmin", "tmax", "mix", "scalar", "joint", "filter", "guard")
    counts = whole_samples(par, layout.time.d, "nf", "gap", "lead")
    work = partial(deconvolve, dt=layout.time.d, t0=layout.time.o, **counts, **par.pick(*names))
    feeds, choices = (
        [job.gathers(source, layout), cli.companion(job, par.desired, layout, par.caxis)],
        cli.Tally(),
    )
    job.run(work, feeds, [job.output(result.axes), choices])
    if not job.dry_run:
        job.report(summary(choices, bool(par.desired), par.joint and layout.shape[0] > 1))
