"""Zero-phase band-pass of all components.

Examples:
    sfsynth nc=3 | sfdegrade snr=6 | sfqfilter flo=8 fhi=60 noise=removed.rsf > filtered.rsf
"""

from functools import partial

from indri import cli
from indri.cli import with_removed
from indri.conditioning import qfilter


class Parameters(cli.ComponentParameters):
    flo = cli.number(None, "low cut, where the amplitude is halved", "Hz", least=0)
    fhi = cli.number(None, "high cut, where the amplitude is halved", "Hz", above=0)
    noise = cli.file("output: what was removed")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    work = partial(with_removed, qfilter, time=layout.time, **par.pick("flo", "fhi"))
    outputs = [job.output(layout.axes), job.side_output(par.noise, layout.axes)]
    job.run(work, [job.gathers(source, layout)], outputs)
