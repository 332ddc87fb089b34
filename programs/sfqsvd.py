"""Keep the strongest quaternion eigenimages: a filter for flat events.

The traces are the columns of one quaternion matrix, in which a flat event of any one polarisation has rank 1.
With rank=, the result is the nearest matrix of that rank. Without it, small windows weigh their eigenimages
by how far they stand above the noise. For dipping events use sfqssa.

Examples:
    sfsynth nc=3 t=0.4,0.9,1.5 | sfdegrade snr=0 > noisy.rsf
    sfqsvd rank=3 < noisy.rsf > flat.rsf
    sfqsvd < noisy.rsf > clean.rsf
"""

from functools import partial

from indri import cli
from indri.cli import with_removed
from indri.rank import qsvd


class Parameters(cli.ComponentParameters):
    rank = cli.integer(None, "eigenimages to keep (default: those above each window's noise)", least=1)
    w = cli.integers(
        None, "window sizes, time first; 0: whole axis (default: 32,40; 0 with rank=)", "samples"
    )
    joint = cli.flag(True, "n: a real SVD of each component")
    guard = cli.flag(None, "balance amplitudes inside, keep mutes, add no power (default: y; with rank=, n)")
    noise = cli.file("output: what was removed")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.gather_layout(source.header, par.caxis)
    work = partial(with_removed, qsvd, **par.pick("rank", "w", "joint", "guard"))
    outputs = [job.output(layout.axes), job.side_output(par.noise, layout.axes)]
    job.run(work, [job.gathers(source, layout)], outputs)
