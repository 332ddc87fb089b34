"""Pick a smooth velocity function from each velocity spectrum.

The input is a panel from sfqvscan, from Madagascar's sfvscan, or a signed one from sfbutterfly_radon. The
picks follow the peaks that make a trend which bends little and seldom falls, and so pass over most
multiples. They are level before the first event and after the last. Each panel gives one trace, in the
units of axis 2; sfqnmo reads it, whether it holds velocities or slownesses. No parameter is needed. Where two
trends compete, as P and converted waves do, give a rough guide to one with tnmo= and vnmo=, or velocity=.

Examples:
    sfsynth nc=3 dx=25 | sfdegrade snr=0 | sfqvscan nv=120 v0=1300 dv=20 > scan.rsf
    sfvelpick < scan.rsf > picks.rsf
    sffigure overlay=picks.rsf < scan.rsf > picks.png
"""

from functools import partial
from typing import Any

from indri import IndriError, cli
from indri.cli import Doubles, Floats
from indri.velocity import PERC, velpick

from ._shared.velocities import Velocities, VelocityParameters, velocity_function


class Parameters(VelocityParameters, cli.GatherParameters):
    smooth = cli.number(1.0, "stiffness of the function; less follows each peak", least=0.01, most=100)
    perc = cli.number(PERC, "with a guide: how far from it a peak may lie", "%", above=0)
    slowness = cli.flag(None, "axis 2, and any velocity= file, are slownesses (default: if labelled so)")


def pick(guide: Velocities | None, panel: Floats, listed: Doubles | None, **options: Any) -> Floats:
    return velpick(panel, guide=guide.values(listed) if guide else None, **options)


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.panel_layout(source.header)
    scan = layout.space[0]
    if "offset" in scan.label.lower():
        raise IndriError(
            "axis 2 is offset, so this is a gather; make its velocity spectrum with sfqvscan first"
        )
    slowness = "slowness" in scan.label.lower() if par.slowness is None else par.slowness
    guide, listed = (
        velocity_function(par, job, layout) if par.velocity or par.vnmo or par.tnmo else (None, None)
    )
    work = partial(
        pick, guide, time=layout.time, velocity=scan, slowness=slowness, smooth=par.smooth, perc=par.perc
    )
    keys = {"label": "Slowness" if slowness else "Velocity", "unit": scan.unit}
    job.run(work, [job.gathers(source, layout), listed], [job.output(layout._replace(space=()).axes, keys)])
