"""Attenuate random noise, spikes, bursts and swell in panels or volumes, all components together.

With no parameters, erratic noise is replaced from its neighbours. The rest is measured by trace, time and
frequency, and removed by a Wiener filter on the shearlet coefficients of each 2-D panel, or with volume=y on
3-D Fourier windows. Mutes and dead traces stay zero. perc= selects the method of Pishva (2018) instead:
a hard threshold on the coefficients of sfshearlet, in windows that are blended linearly.

Examples:
    sfsynth > gather.rsf
    sfshearlet_denoise noise=removed.rsf < gather.rsf > denoised.rsf
    sfshearlet_denoise perc=25 w=150,35 overlap=70,12 < gather.rsf > thresholded.rsf
    sfsynth nt=100 nx=20 ny=20 t=0.1,0.3 p=2e-4,-2e-4 py=1e-4 | sfdegrade snr=0 > cube.rsf
    sfshearlet_denoise volume=y < cube.rsf > clean.rsf
"""

import math
from functools import partial
from typing import Any

from indri import IndriError, cli
from indri.cli import Floats, Layout, with_removed
from indri.rsf import Header
from indri.shearlet import MAX_SCALES, shearlet_denoise


class Parameters(cli.VolumeParameters):
    # Small volumes take the most, as windows reach far past their sides.
    copies = 48

    volume = cli.flag(False, "axis 3 is space too")
    joint = cli.flag(True, "n: each component alone")
    erratic = cli.flag(None, "remove spikes, bursts and swell (default: unless sigma= or perc= is given)")
    sigma = cli.number(None, "standard deviation of white noise (default: measure the noise)", least=0)
    perc = cli.number(None, "hard threshold, as a share of each window's RMS amplitude", "%", least=0)
    w = cli.integers(None, "window sizes, time first; 0: whole axis (default: none)", "samples", least=0)
    overlap = cli.integers(None, "least overlap of windows, time first (default: half)", "samples", least=0)
    nscale = cli.integer(
        None, "scales for perc= (default: log2(window's longest side) / 2)", least=1, most=MAX_SCALES
    )
    noise = cli.file("output: what was removed")


def fits(layout: Layout, par: Parameters, job: cli.Job) -> bool:
    return 4 * (3 if par.noise else 2) * math.prod(layout.shape) <= job.memory_limit


def panels(header: Header, par: Parameters, job: cli.Job) -> Layout:
    """Panels with their components, wherever those can be had together."""
    alone = cli.panel_layout(header)
    caxis = cli.find_component_axis(header.axes, header) if par.caxis is None else par.caxis
    if not par.joint or par.perc is not None or caxis == 0 or (caxis == 2 and par.caxis is None):
        return alone
    try:
        layout = cli.component_layout(header, caxis, most_space=len(header.axes))
    except IndriError:
        if par.caxis is None:
            return alone
        raise
    if caxis == 2:
        raise IndriError("caxis=2 leaves no axis of traces; put the components on axis 3 (sftransp)")
    if fits(layout, par, job) or not fits(alone, par, job):
        return layout
    cli.warn(f"the components on axis {caxis} do not fit memory= together, so each is denoised alone")
    return alone


def volumes(header: Header, caxis: int | None) -> Layout:
    if caxis is None:
        labelled = header.axis(3).label.lower().startswith("component")
        fourth = cli.find_component_axis([*[header.axis(1)._replace(n=1)] * 3, header.axis(4)], header)
        caxis = 3 if labelled else fourth
    layout = cli.component_layout(header, caxis, most_space=2)
    if len(layout.shape) < 4:
        raise IndriError(
            "volume=y needs traces along axes 2 and 3, and any components on axis 4; "
            "leave it out, or arrange the axes so (sftransp)"
        )
    return layout


def denoise_block(block: Floats, _live: object, **options: Any) -> Floats:
    return shearlet_denoise(block, **options)


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    options = par.pick("sigma", "perc", "w", "overlap", "nscale", "volume", "joint", "erratic")
    if par.block is not None and not par.volume:
        raise IndriError("block= cuts volumes; add volume=y, or leave it out")
    layout = volumes(source.header, par.caxis) if par.volume else panels(source.header, par, job)
    if par.volume and not par.noise:
        cli.run_on_volumes(partial(denoise_block, **options), par, job, source, layout, None)
        return
    if par.volume and (par.block is not None or not fits(layout, par, job)):
        raise IndriError(
            "noise= needs the volume whole in memory; raise memory= and give no block=, "
            "or leave noise= out and subtract the result from the input"
        )
    axes = source.header.axes
    outputs = [job.output(axes), job.side_output(par.noise, axes)]
    job.run(partial(with_removed, shearlet_denoise, **options), [job.gathers(source, layout)], outputs)
