"""Remove ground roll from raw shots of one to three components, with no velocity or band given.

In windows of time and offset, a Wiener filter keeps the slownesses that a reflection or converted wave can
have there. Aliased or scattered ground roll is told by its slowness at other frequencies, its amplitude and
its polarisation. Spreads may be split, uneven and unsorted, and the shot is at offset 0 and time 0. Mutes and
what lies ahead of the cone stay as they are. The velocities are chosen for each shot, and reported. The
method is our own.

Examples:
    sfsynth nc=2 dx=10 t=0.3,0.9,0.1 v=1800,2200,0 p=0,0,0.003 f=30,30,12 amp=1,1,8 > shot.rsf
    sfqgroundroll noise=roll.rsf < shot.rsf > reflections.rsf
    sfqgroundroll vmin=1500 < shot.rsf > reflections.rsf
"""

from functools import partial

import numpy as np

from indri import Axis, cli
from indri.cli import Doubles, Floats
from indri.groundroll import without_ground_roll

from ._shared.scans import OffsetParameters, Offsets


class Parameters(OffsetParameters, cli.ComponentParameters):
    vmin = cli.number(
        None, "slowest NMO velocity to keep (default: from each shot)", "offset unit / time", above=0
    )
    noise = cli.file("output: what was removed")


def separate(
    time: Axis, offsets: Offsets, vmin: float | None, noise: bool, gather: Floats, listed: Doubles | None
) -> tuple[Floats, Floats | None, Doubles]:
    kept, chosen = without_ground_roll(gather, time, offsets.values(listed), vmin)
    return kept, gather - kept if noise else None, chosen


def extent(values: Doubles) -> str:
    ends = (f"{float(f'{value:.3g}'):g}" for value in (values.min(), values.max()))
    return " to ".join(dict.fromkeys(ends))


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    offsets = Offsets.of_shot(par, source.header, layout.space[0])
    feeds = [job.gathers(source, layout), job.per_trace(par.offset, layout, by_component=False)]
    tally = cli.Tally()
    outputs = [job.output(layout.axes), job.side_output(par.noise, layout.axes), tally]
    job.run(partial(separate, layout.time, offsets, par.vmin, bool(par.noise)), feeds, outputs)
    if chosen := [row for row in np.reshape(tally.rows, (-1, 3)) if row.any()]:
        edges, velocities, removed = np.transpose(chosen)
        job.report(
            f"kept NMO velocities above vmin={extent(velocities)}; "
            f"removed {extent(np.abs(removed.round().clip(0)))}% of the energy, "
            f"inside a cone of velocity {extent(edges)}"
        )
