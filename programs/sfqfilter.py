"""Zero-phase notch, band-pass, removal of common-mode stripes and f-k fan, alike on all components.

The filters that are asked for run in that order. With none, hum is removed and the band that a typical trace
occupies is kept. Nothing wraps round, and mutes and dead traces stay zero. A notch subtracts a fitted
sinusoid, so strong arrivals do not ring. The fan takes split spreads, uneven offsets and gaps, and works
inside an AGC that it undoes. Frequencies are in cycles per unit of axis 1: GHz for radar in ns.

Examples:
    sfsynth nc=3 | sfdegrade snr=6 > raw.rsf
    sfqfilter flo=8 fhi=60 hum=y noise=removed.rsf < raw.rsf > band.rsf
    sfqfilter notch=50,100 < raw.rsf > notched.rsf
    sfqfilter vmin=1200 < raw.rsf > fan.rsf
    sfqfilter stripes=y < raw.rsf > destriped.rsf
"""

from functools import partial

import numpy as np

from indri import Axis, cli
from indri.cli import Doubles, Floats, Layout
from indri.conditioning import POLES, Filters, filter_gather

from ._shared.conditioning import first_live_traces, trace_by_trace
from ._shared.scans import OffsetParameters, Offsets

_MOST_NAMED = 5


class Parameters(OffsetParameters, cli.ComponentParameters):
    flo = cli.number(None, "low cut, where the amplitude is halved", "Hz", least=0)
    fhi = cli.number(None, "high cut, where the amplitude is halved", "Hz", above=0)
    nplo = cli.integer(POLES, "poles of the low cut, 6 dB an octave each; even", least=2)
    nphi = cli.integer(POLES, "poles of the high cut; even", least=2)
    notch = cli.numbers(None, "frequencies to remove from every trace", "Hz", above=0)
    hum = cli.flag(None, "find steady sinusoids and remove them (default: if nothing else is asked)")
    width = cli.number(None, "width of the notches (default: 2% of the lowest)", "Hz", above=0)
    stripes = cli.flag(False, "remove what the traces have in common at each time, flat events included")
    span = cli.integer(None, "traces that share a stripe (default: the whole gather)", least=3)
    vmin = cli.number(None, "fan: remove slower apparent velocities", "offset unit / time", above=0)
    vmax = cli.number(None, "fan: remove faster apparent velocities", "offset unit / time", above=0)
    remute = cli.flag(True, "n: let the filters spread into mutes")
    joint = cli.flag(True, "n: each component alone")
    noise = cli.file("output: what was removed")


def apply(
    filters: Filters,
    layout: Layout,
    offsets: Offsets | None,
    noise: bool,
    gather: Floats,
    listed: Doubles | None,
) -> tuple[Floats, Floats | None, Doubles]:
    traces = gather.reshape(layout.shape[0], -1, layout.time.n)
    kept, lines = filter_gather(traces, layout.time, offsets and offsets.values(listed), filters)
    return kept, traces - kept if noise else None, lines


def hum_in_words(lines: Doubles, time: Axis, unit: str) -> str:
    """The commonest frequencies, of which those within the record's resolution count as one."""
    if not len(lines):
        return "found no hum"
    lines = np.sort(lines)
    groups = np.split(lines, 1 + np.flatnonzero(np.diff(lines) * time.n * time.d > 1))
    groups.sort(key=len, reverse=True)
    named = ", ".join(f"{np.median(group):.3g} {unit} from {len(group)}" for group in groups[:_MOST_NAMED])
    others = f", and {len(groups) - _MOST_NAMED} rarer lines" if len(groups) > _MOST_NAMED else ""
    return f"removed hum of {named} of the traces{others}"


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    filters = Filters(**par.pick(*Filters._fields))
    if filters.has_fan or filters.stripes:
        layout, batch = cli.component_layout(source.header, par.caxis), None
    else:
        layout, batch = trace_by_trace(cli.gather_layout(source.header, par.caxis))
    offsets = Offsets.of_input(par, source.header, layout.space[0]) if filters.has_fan else None
    listed = job.per_trace(par.offset, layout, by_component=False)
    gathers, lines, said = job.gathers(source, layout), cli.Tally(), []
    unit = "Hz" if layout.time.unit in ("", "s") else f"cycles/{layout.time.unit}"
    if filters.none_asked and not job.dry_run:
        filters = filters.chosen_for(first_live_traces(job, gathers), layout.time)
        high = f" fhi={filters.fhi:g}" if filters.fhi else ""
        said.append(f"applied flo={filters.flo:g}{high} {unit}")
    outputs = [job.output(layout.axes), job.side_output(par.noise, layout.axes), lines]
    job.run(
        partial(apply, filters, layout, offsets, bool(par.noise)), [gathers, listed], outputs, batch=batch
    )
    if filters.hum and lines.rows:
        said.append(hum_in_words(np.concatenate(lines.rows), layout.time, unit))
    if said:
        job.report("; ".join(said))
