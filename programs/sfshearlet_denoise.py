"""Attenuate random noise in each 2-D panel with shearlets.

With no parameters, the noise is measured by trace, time and frequency, and removed by a Wiener filter on
shearlet coefficients. Mutes and dead traces stay zero. perc= selects the method of Pishva (2018) instead:
a hard threshold on the coefficients of sfshearlet, in windows that are blended linearly.

Examples:
    sfsynth > gather.rsf
    sfshearlet_denoise noise=removed.rsf < gather.rsf > denoised.rsf
    sfshearlet_denoise perc=25 w=150,35 overlap=70,12 < gather.rsf > thresholded.rsf
"""

from functools import partial

from indri import cli
from indri.cli import with_removed
from indri.shearlet import MAX_SCALES, shearlet_denoise


class Parameters(cli.GatherParameters):
    sigma = cli.number(None, "standard deviation of white noise (default: measure the noise)", least=0)
    perc = cli.number(None, "hard threshold, as a share of each window's RMS amplitude", "%", least=0)
    w = cli.integers(None, "window sizes, time first; 0: whole axis (default: none)", "samples", least=0)
    overlap = cli.integers(None, "least overlap of windows, time first (default: half)", "samples", least=0)
    nscale = cli.integer(
        None, "scales for perc= (default: log2(window's longest side) / 2)", least=1, most=MAX_SCALES
    )
    noise = cli.file("output: what was removed")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    axes = source.header.axes
    panels = job.gathers(source, cli.panel_layout(source.header))
    work = partial(with_removed, shearlet_denoise, **par.pick("sigma", "perc", "w", "overlap", "nscale"))
    job.run(work, [panels], [job.output(axes), job.side_output(par.noise, axes)])
