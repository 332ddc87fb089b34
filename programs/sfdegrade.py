"""Add seeded noise at an exact signal-to-noise ratio, and remove traces.

Each gather gets its own Gaussian noise, equally strong on all components, and then loses its own traces,
which become zeros on all components. Traces that were dead stay dead. One seed gives the same noise whatever
is removed, and a larger perc= removes what a smaller one does. add= first plants another record in the input,
such as known events in a field gather.

Examples:
    sfsynth nc=3 > clean.rsf
    sfdegrade snr=6 perc=40 mask=mask.rsf < clean.rsf > sparse.rsf
    sfdegrade snr=0 fmin=5 fmax=60 gap=40,10 seed=7 < clean.rsf > gap.rsf
    sfdegrade add=clean.rsf scale=-1 < gap.rsf > difference.rsf
"""

from functools import partial
from typing import Any

import numpy as np

from indri import IndriError, cli
from indri.cli import Array, Bools, Floats
from indri.synthetic import degrade


class Parameters(cli.ComponentParameters):
    snr = cli.number(None, "each gather's signal-to-noise ratio before removal (default: no noise)", "dB")
    fmin = cli.number(None, "lowest frequency of the noise (default: 0)", "Hz", least=0)
    fmax = cli.number(None, "highest frequency of the noise (default: Nyquist)", "Hz", least=0)
    perc = cli.number(0.0, "live traces to remove at random", "%", least=0, most=100)
    every = cli.integer(None, "remove the last of each so many traces along axis 2", least=2)
    gap = cli.integers(None, "remove along axis 2: first trace (from 0) and count, for each gap", least=0)
    seed = cli.integer(0, "seed of the noise and of the random removal", least=0)
    mask = cli.file("output: 1 for each live trace, 0 for each dead one")
    add = cli.file("a record to add first, sample by sample: one gather, or one for each")
    scale = cli.number(1.0, "factor of add=; -1 subtracts it")


def degrade_gather(
    gather: Floats, added: Floats | None, number: Array, scale: float, seed: int, **options: Any
) -> tuple[Floats, Bools]:
    planted = gather if added is None else gather + scale * added
    return degrade(planted, seed=(seed, int(number)), **options)


def main(par: Parameters, job: cli.Job) -> None:
    if par.scale != 1 and not par.add:
        raise IndriError("scale= has no record to multiply; give add=FILE")
    source = job.input()
    layout = cli.gather_layout(source.header, par.caxis)
    options = par.pick("snr", "fmin", "fmax", "perc", "every", "seed", "scale")
    work = partial(degrade_gather, dt=source.header.number("d1", 0), gap=par.gap or (), **options)
    added = cli.companion(job, par.add, layout, par.caxis)
    feeds = [job.gathers(source, layout), added, cli.GatherNumbers(layout.count)]
    mask = job.side_output(par.mask, (*layout.space, *layout.rest), dtype=np.int32)
    job.run(work, feeds, [job.output(source.axes), mask])
