"""Top and bottom mutes of all components.

Examples:
    sfsynth nc=3 | sfqmute v0=1500 t0=0.1 > muted.rsf
"""

from functools import partial
from typing import Any

from indri import cli
from indri.cli import Doubles, Floats
from indri.conditioning import qmute

from ._shared.scans import OffsetParameters, Offsets


class Parameters(OffsetParameters, cli.ComponentParameters):
    xmute = cli.numbers(None, "offsets of the mute's corners")
    tmute = cli.numbers(None, "their times", "s")
    v0 = cli.number(None, "mute at t0 + |offset| / v0", "offset unit / time", above=0)
    t0 = cli.number(0.0, "added to the mute's times", "s")
    tp = cli.number(None, "length of the taper", "s", least=0)
    bottom = cli.flag(False, "mute what lies below the line")


def mute(offsets: Offsets, gather: Floats, listed: Doubles | None, **options: Any) -> Floats:
    return qmute(gather, offset=offsets.values(listed), **options)


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    offsets = Offsets.of_input(par, source.header, layout.space[0])
    listed = job.per_trace(par.offset, layout, by_component=False)
    work = partial(mute, offsets, time=layout.time, **par.pick("xmute", "tmute", "v0", "t0", "tp", "bottom"))
    job.run(work, [job.gathers(source, layout), listed], [job.output(layout.axes)])
