"""Remove or extract one Rayleigh mode, given its group velocity.

The mode's dispersion is undone, and in each narrow band its elliptical motion is then one eigenimage. Give
the curve as group=, or type it as f= and v=, in the offsets' unit. Only the frequencies that it spans are
touched. Offsets are signed, and each side of the source is fitted alone. For several modes, run once for
each, strongest first. After Sajeva and Menanno (2017).

Examples:
    sfsynth nc=2 dx=5 t=0.5,1,0.1 v=1800,2200,0 p=0,0,0.003 f=30,30,12 amp=1,1,8 > shot.rsf
    sfqrayleigh f=1,15,40 v=340,330,320 < shot.rsf > reflections.rsf
    sfqrayleigh f=1,40 v=333 extract=y < shot.rsf > mode.rsf
"""

from functools import partial
from typing import Any

from indri import IndriError, cli
from indri.cli import Doubles, Floats, matching_feed
from indri.motion import qrayleigh

from ._shared.scans import OffsetParameters, Offsets


class Parameters(OffsetParameters, cli.ComponentParameters):
    group = cli.file("group velocity by frequency (axis 1), for one gather or for each; 0 where unknown")
    f = cli.numbers(None, "frequencies of a typed curve, in place of group=", "Hz", least=0)
    v = cli.numbers(None, "the group velocity at each of f=, or one for all", "offset unit / time", above=0)
    extract = cli.flag(False, "y: write the mode; n: write the rest")
    nband = cli.integer(None, "number of bands (default: three an octave)", least=1)
    smooth = cli.number(1.0, "smoothing of the mode along the spread; 0: none", "wavelengths", least=0)
    joint = cli.flag(True, "n: each component alone")
    guard = cli.flag(True, "balance amplitudes inside, keep mutes, add no power")


def separate(
    gather: Floats, listed: Doubles | None, group: Floats | None, *, offsets: Offsets, v: Any, **options: Any
) -> Floats:
    return qrayleigh(gather, offset=offsets.values(listed), v=v if group is None else group, **options)


def main(par: Parameters, job: cli.Job) -> None:
    if par.given & {"group", "f", "v"} not in ({"group"}, {"f", "v"}):
        raise IndriError("one group velocity curve is needed; give either group=FILE, or both f= and v=")
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    offsets = Offsets.of_shot(par, source.header, layout.space[0])
    f: Any = par.f
    group = None
    if par.group:
        curves = job.input(par.group)
        f = curves.header.axis(1).coordinates
        group = matching_feed(curves, layout, [f.shape], "one curve")
    options = par.pick("v", "extract", "nband", "smooth", "joint", "guard")
    work = partial(separate, offsets=offsets, f=f, time=layout.time, **options)
    feeds = [job.gathers(source, layout), job.per_trace(par.offset, layout, by_component=False), group]
    job.run(work, feeds, [job.output(layout.axes)])
