"""Pick a smooth velocity function from each velocity spectrum.

The input is a panel from sfqvscan, from Madagascar's sfvscan, or a signed one from sfbutterfly_radon. The
picks follow the peaks that make a trend which bends little and seldom falls, and so pass over most
multiples. They are level before the first event and after the last. Each panel gives one trace, in the
units of axis 2; sfqnmo reads it, whether it holds velocities or slownesses.

Examples:
    sfsynth nc=3 dx=25 | sfdegrade snr=0 | sfqvscan nv=120 v0=1300 dv=20 > scan.rsf
    sfvelpick < scan.rsf > picks.rsf
    sffigure overlay=picks.rsf < scan.rsf > picks.png
"""

from functools import partial

from indri import cli
from indri.quaternion._picking import velpick


class Parameters(cli.GatherParameters):
    smooth = cli.number(1.0, "stiffness of the function; less follows each peak", least=0.01, most=100)
    slowness = cli.flag(None, "axis 2 is slowness (default: if label2 says so)")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.panel_layout(source.header)
    scan = layout.space[0]
    slowness = "slowness" in scan.label.lower() if par.slowness is None else par.slowness
    work = partial(velpick, time=layout.time, velocity=scan, slowness=slowness, smooth=par.smooth)
    keys = {"label": "Slowness" if slowness else "Velocity", "unit": scan.unit}
    job.run(work, [job.gathers(source, layout)], [job.output(layout._replace(space=()).axes, keys)])
