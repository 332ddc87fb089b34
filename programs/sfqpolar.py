"""Polarisation filter: keep polarised, linear or elliptical motion, or one direction.

The ellipse of motion is measured in windows of time and frequency, over neighbouring traces whatever their
dip. With no parameters, unpolarised noise is measured and removed. type=linear takes out elliptical waves
such as ground roll, and type=elliptical keeps just those. Needs two or three components; of four, the first
is pressure and passes through.

Examples:
    sfsynth nc=3 | sfdegrade snr=0 > noisy.rsf
    sfqpolar noise=removed.rsf < noisy.rsf > denoised.rsf
    sfqpolar type=linear fmax=15 < denoised.rsf > body.rsf
    sfqpolar direction=1,0,0 cone=40 < denoised.rsf > steep.rsf
"""

from functools import partial

from indri import cli
from indri.cli import with_removed
from indri.motion import CONE, ELLIPTICITY, POLAR_TRACES, POLAR_TYPES, qpolar


class Parameters(cli.ComponentParameters):
    type = cli.choice(
        None, POLAR_TYPES, "the motion to keep (default: polarised; with direction=, direction)"
    )
    samples = cli.integer(None, "length of the time windows (default: four periods)", least=4)
    traces = cli.integer(
        POLAR_TRACES, "traces that share a polarisation; 1 if sensors point different ways", least=1
    )
    ellipticity = cli.number(ELLIPTICITY, "minor over major axis where linear ends", least=0.01, most=1)
    fmax = cli.number(None, "highest frequency of the elliptical waves (default: all)", "Hz", above=0)
    direction = cli.numbers(None, "line of motion to keep: one number a component, pressure apart")
    cone = cli.number(CONE, "angle from direction= at which half is kept", "degrees", least=0.1, most=90)
    guard = cli.flag(True, "balance amplitudes inside, keep mutes, add no power")
    noise = cli.file("output: what was removed")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.gather_layout(source.header, par.caxis)
    options = par.pick("type", "samples", "traces", "ellipticity", "fmax", "direction", "cone", "guard")
    work = partial(with_removed, qpolar, dt=layout.time.d, **options)
    outputs = [job.output(layout.axes), job.side_output(par.noise, layout.axes)]
    job.run(work, [job.gathers(source, layout)], outputs)
