"""Denoise dipping events and fill missing traces by rank reduction (SSA, Cadzow), all components together.

In each window and at each frequency the traces form a Hankel matrix, whose rank is the number of linear
events. By default its singular values are weighted by how far they stand above the noise, and gaps are solved
for. The quaternion methods of Bahia and Sacchi are form=plain or form=augmented, with shrink=n rank= w=0, and
niter= for gaps. An event costs rank 2 in the augmented form and 1 in the others.

Examples:
    sfsynth nc=3 | sfdegrade snr=3 perc=30 > noisy.rsf
    sfqssa < noisy.rsf > clean.rsf
    sfsynth nc=3 nt=100 nx=16 ny=16 t=0.1,0.3 p=2e-4,-2e-4 py=1e-4 | sfdegrade snr=3 perc=50 > cube.rsf
    sfqssa form=augmented shrink=n rank=4 w=0 niter=10 < cube.rsf > filled.rsf
"""

from functools import partial

from indri import cli
from indri.rank import FORMS, qssa


class Parameters(cli.VolumeParameters):
    mask = cli.file("one value a trace, non-zero where live (default: all-zero traces are missing)")
    rank = cli.integer(None, "the most singular values kept (default: all above the noise)", least=1)
    form = cli.choice("vector", FORMS, "the components' matrices side by side, or a quaternion matrix")
    shrink = cli.flag(True, "weigh singular values against the noise; n: keep rank= of them whole")
    w = cli.integers(None, "window sizes, time first; 0: whole axis (default: from the data)", "samples")
    niter = cli.integer(None, "fill gaps by so many rounds of filtering (default: solve for them)", least=1)
    alpha = cli.number(None, "weight of the recorded traces; 1 keeps them (default: 0; 0.5 with niter=)")
    joint = cli.flag(True, "n: each component alone")
    outside = cli.flag(True, "n: cells outside the survey's outline stay empty")
    guard = cli.flag(None, "balance amplitudes inside, keep mutes, add no power (default: as shrink=)")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis, most_space=4)
    names = ("rank", "form", "shrink", "w", "niter", "alpha", "joint", "guard")
    filler = cli.Filler(partial(qssa, **par.pick(*names)))
    cli.fill_volumes(filler, par, job, source, layout, mask=par.mask, outside=par.outside)
