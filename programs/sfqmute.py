"""Top and bottom mutes, killing of bad traces, and windows, alike on all components.

The mute follows one of: pairs of offset and time, a velocity, or the first breaks, which are picked here.
With no parameters, bad traces are killed and all above the first breaks is muted. A bad trace is noisy, weak,
spiky or monofrequency beside its neighbours. The window is cut last, and sftosegy still finds its headers.

Examples:
    sfsynth nc=3 | sfdegrade snr=30 > raw.rsf
    sfqmute picks=picks.rsf mask=live.rsf < raw.rsf > edited.rsf
    sfqmute xmute=0,1200 tmute=0.2,0.9 < raw.rsf | sfqmute v0=600 t0=1 bottom=y > muted.rsf
    sfqmute breaks=y t0=0.1 < raw.rsf > no-first-arrivals.rsf
    sfqmute min1=0.4 max1=1.2 max2=500 < raw.rsf > window.rsf
"""

from functools import partial
from typing import Any

import numpy as np

from indri import Axis, IndriError, cli
from indri.cli import Array, Doubles, Floats, warn
from indri.conditioning import FAULTS, THRESHOLD, qmute

from ._shared.scans import OffsetParameters, Offsets

_MOST_NAMED = 8
_OPTIONS = ("xmute", "tmute", "v0", "hyper", "breaks", "t0", "tp", "bottom", "kill", "threshold")


class Parameters(OffsetParameters, cli.ComponentParameters):
    xmute = cli.numbers(None, "offsets of the mute's corners; without sign unless one is negative")
    tmute = cli.numbers(None, "their times", "s")
    v0 = cli.number(None, "mute at t0 + |offset| / v0", "offset unit / time", above=0)
    hyper = cli.flag(False, "mute at the hyperbola of t0 and v0")
    breaks = cli.flag(None, "mute at the first breaks (default: if nothing else is asked)")
    t0 = cli.number(None, "added to the mute's times; alone, a mute at this time", "s")
    tp = cli.number(None, "length of the taper (default: 10 samples)", "s", least=0)
    bottom = cli.flag(False, "mute what lies below the line")
    kill = cli.flag(None, "find bad traces and zero them (default: if nothing else is asked)")
    threshold = cli.number(THRESHOLD, "how far a bad trace stands out; 4 is 12 dB of noise", above=1)
    min1 = cli.number(None, "first time of the window", "s")
    max1 = cli.number(None, "last time of the window", "s")
    min2 = cli.number(None, "least coordinate of the window on axis 2")
    max2 = cli.number(None, "greatest coordinate of the window on axis 2")
    joint = cli.flag(True, "n: each component alone")
    picks = cli.file("output: each trace's first break, or the first time of the input if it has none")
    mask = cli.file("output: 1 for a live trace, 0 for a dead or killed one")


def window(axis: Axis, number: int, least: float | None, most: float | None) -> tuple[slice, Axis]:
    values, slack = axis.coordinates, 1e-3 * abs(axis.d)
    low, high = -np.inf if least is None else least, np.inf if most is None else most
    inside = np.flatnonzero((values >= low - slack) & (values <= high + slack))
    if not len(inside):
        raise IndriError(
            f"the window holds nothing of axis {number}, which runs from {values[0]:g} to {values[-1]:g}; "
            f"change min{number}= or max{number}="
        )
    return slice(inside[0], inside[-1] + 1), axis._replace(n=len(inside), o=float(values[inside[0]]))


def cut(traces: slice, times: slice, gather: Floats) -> Floats:
    return gather[:, traces, times]


def mute(
    offsets: Offsets, traces: slice, times: slice, gather: Floats, listed: Doubles | None, **options: Any
) -> tuple[Array, ...]:
    """The data, picks and mask of one gather, then its counts and its killed traces for the report."""
    data, _, picks, faults = qmute(gather, offset=offsets.values(listed), **options)
    data, picks = data[:, traces, times], picks[: 1 if options["joint"] else None, traces]
    mask, fault = np.asarray(data.any(axis=-1)), faults.max(axis=0)
    counts = [gather[:, traces].any(axis=(0, 2)), mask.any(axis=0), np.isfinite(picks).any(axis=0)]
    killed = [(trace, fault[trace]) for trace in np.flatnonzero(fault) if traces.start <= trace < traces.stop]
    return data, np.nan_to_num(picks, nan=options["time"].o), mask, np.sum(counts, axis=1), np.array(killed)


def killed_in_words(rows: list[Array], live: int) -> str:
    killed = [(gather, trace, fault) for gather, row in enumerate(rows, 1) for trace, fault in row]
    named = ", ".join(
        f"{f'{gather}:' * (len(rows) > 1)}{trace + 1} {FAULTS[fault - 1]}"
        for gather, trace, fault in killed[:_MOST_NAMED]
    )
    places = f" ({'gather:' * (len(rows) > 1)}trace {named}{', ...' * (len(killed) > _MOST_NAMED)})"
    return f"killed {len(killed)} of {live} traces{places if killed else ''}"


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    times, time = window(layout.time, 1, par.min1, par.max1)
    traces, space = window(layout.space[0], 2, par.min2, par.max2)
    result = layout._replace(time=time, space=(space,))
    # Later programs warn of uneven offsets only while this key describes axis 2.
    uneven = cli.saved_axis(source.header, "stray", 2) == layout.space[0]
    output = job.output(result.axes, cli.save_axis("stray", 2, space) if uneven else None)
    gathers = job.gathers(source, layout)
    windowed = bool(par.given & {"min1", "max1", "min2", "max2"})
    if windowed and not par.given & {*_OPTIONS, "picks", "mask"}:
        job.run(partial(cut, traces, times), [gathers], [output])
        return
    options = par.pick(*_OPTIONS, "joint")
    if not (par.breaks or par.kill or par.bottom or par.given & {"xmute", "tmute", "v0", "t0"}):
        options |= {"breaks": par.breaks is None and not windowed, "kill": par.kill is None and not windowed}
    if par.picks and not options["breaks"]:
        raise IndriError("picks= has no first breaks to hold; add breaks=y")
    by_offset = par.xmute or par.v0
    offsets = (
        Offsets.of_input(par, source.header, layout.space[0])
        if by_offset
        else Offsets.of(par, layout.space[0])
    )
    picks = job.side_output(par.picks, (result._replace(component=None) if par.joint else result).axes[1:])
    mask = job.side_output(par.mask, result.axes[1:], dtype=np.int32)
    counts, killed = cli.Tally(), cli.Tally()
    job.run(
        partial(mute, offsets, traces, times, time=layout.time, **options),
        [gathers, job.per_trace(par.offset, layout, by_component=False)],
        [output, picks, mask, counts, killed],
    )
    if job.dry_run:
        return
    live, left, picked = np.sum(counts.rows, axis=0)
    said = [killed_in_words(killed.rows, live)] if options["kill"] else []
    live -= sum(map(len, killed.rows))
    if options["breaks"]:
        found = f"muted at the first breaks, found on {picked} of {live} traces"
        said.append(found if picked else "found no first breaks to mute at")
    if said:
        job.report("; ".join(said))
    if 2 * left < live:
        warn(f"the mute leaves nothing of {live - left} of {live} traces; check its units")
