"""Fill missing traces, and denoise, all components together; 2-D to 5-D.

With no parameters, each window and frequency is interpolated by a Wiener filter learnt from the data, and
the windows follow the band and the gaps. Any parameter from niter= to mu= selects thresholding (POCS)
instead, unless method=wiener is given. The algorithm of Eftekhari and Siahkoohi (2019) is packing=time
schedule=linear mode=hard w=0 pad=1, with perfreq=y in 3-D.

Examples:
    sfsynth nc=3 | sfdegrade snr=10 perc=40 mask=live.rsf > gaps.rsf
    sfqpocs < gaps.rsf > filled.rsf
    sfqpocs mask=live.rsf method=wiener alpha=0 < gaps.rsf > denoised.rsf
    sfqpocs packing=time schedule=linear mode=hard w=0 pad=1 niter=100 alpha=0.3 < gaps.rsf > paper.rsf
"""

from functools import partial

from indri import cli
from indri.reconstruction import METHODS, MODES, PACKINGS, SCHEDULES, qpocs


class Parameters(cli.VolumeParameters):
    mask = cli.file("one value a trace, non-zero where live (default: all-zero traces are missing)")
    method = cli.choice(None, METHODS, "the estimator (default: wiener, or pocs if given its parameters)")
    niter = cli.integer(None, "iterations (default: 100; wiener: 4 estimates of the spectrum)", least=1)
    alpha = cli.number(None, "weight of the recorded traces; under 1 denoises (default: 1)", least=0, most=1)
    perci = cli.number(None, "first threshold, of a window's largest amplitude (default: 99)", "%")
    percf = cli.number(None, "last threshold (default: 1)", "%")
    schedule = cli.choice(None, SCHEDULES, "how the threshold falls (default: exponential)")
    mode = cli.choice(None, tuple(MODES), "gain over a threshold t: 1-t^2/a^2 (the default), 1, or 1-t/a")
    perfreq = cli.flag(None, "thresholds from each frequency slice's own largest amplitude (default: n)")
    packing = cli.choice(None, PACKINGS, "quaternions of spectra (the default) or of time samples")
    mu = cli.numbers(None, "the transform's axis; implies packing=time (default: 1,1,1)")
    w = cli.integers(None, "window sizes, time first; 0: whole axis (default: from the data)", "samples")
    overlap = cli.integers(None, "window overlaps, time first (default: a third to two thirds)", "samples")
    pad = cli.number(None, "factor by which windows are extended in space (default: 2; less from 4-D up)")
    joint = cli.flag(True, "n: each component alone")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis, most_space=4)
    options = Parameters.declared().keys() - cli.VolumeParameters.declared().keys() - {"mask"}
    work = partial(qpocs, **par.pick(*options))
    cli.run_on_volumes(work, par, job, source, layout, par.mask)
