"""Time power, AGC and trace balance, with one gain for all components.

The steps that are asked for run in that order. With none, AGC is applied over a window that follows from
the data. Zeros do not count in an rms, so mutes and dead traces stay zero and their edges are not raised.
The gain is positive everywhere: gain= saves it, and a later run with inv=y takes it off again.

Examples:
    sfsynth nc=3 | sfdegrade snr=20 > raw.rsf
    sfqgain tpow=2 balance=y < raw.rsf > balanced.rsf
    sfqgain agc=0.5 gain=gain.rsf < raw.rsf > agc.rsf
    sfqmedian < agc.rsf | sfqgain inv=y gain=gain.rsf > despiked.rsf
"""

from functools import partial
from typing import Any

from indri import IndriError, cli
from indri.cli import Feed, Floats
from indri.conditioning import agc_window, qgain

from ._shared.conditioning import first_live_traces, trace_by_trace


class Parameters(cli.ComponentParameters):
    tpow = cli.number(None, "multiply by |t| to this power")
    agc = cli.number(None, "AGC window (default: 20 dominant periods if nothing else is asked)", "s", above=0)
    balance = cli.flag(False, "bring each trace to an rms of 1")
    gain = cli.file("output: the gain; with inv=y, an input")
    inv = cli.flag(False, "undo gain= or tpow=")
    joint = cli.flag(True, "n: each component alone")


def apply(
    gather: Floats, gain: Floats | None, *, components: int, keep: bool, **options: Any
) -> tuple[Floats, Floats | None]:
    traces = gather.reshape(components, -1, gather.shape[-1])
    gained = qgain(traces, gain=None if gain is None else gain.reshape(-1, *traces.shape[1:]), **options)
    return gained.data, gained.gain if keep else None


def saved_gain(path: str, job: cli.Job, layout: cli.Layout) -> Feed:
    reader = job.input(path)
    # Three gains may be those of three gathers or of three components: only the header tells.
    shared = reader.header.integer("gain_joint", -1)
    shapes = {1: [layout.shape[1:]], 0: [layout.shape]}.get(shared, [layout.shape[1:], layout.shape])
    feed = cli.matching_feed(reader, layout, shapes, "the gain of these traces")
    own, time = reader.axes[0], layout.time
    if shared >= 0 and (abs(own.d - time.d) > 1e-4 * time.d or abs(own.o - time.o) > 1e-2 * time.d):
        raise IndriError(
            f"{reader.name} has o1={own.o:g} d1={own.d:g} and the input o1={time.o:g} d1={time.d:g}; "
            "give the gain of these traces"
        )
    return feed


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout, batch = trace_by_trace(cli.gather_layout(source.header, par.caxis))
    gathers = job.gathers(source, layout)
    options = par.pick("tpow", "agc", "balance", "inv", "joint")
    chosen = not (par.inv or par.balance or job.dry_run) and par.tpow is None and par.agc is None
    if chosen:
        options["agc"] = agc_window(first_live_traces(job, gathers), layout.time)
    given = saved_gain(par.gain, job, layout) if par.inv and par.gain else None
    axes = layout._replace(component=None).axes if par.joint else layout.axes
    saved = job.side_output(None if par.inv else par.gain, axes, {"gain_joint": int(par.joint)})
    work = partial(apply, time=layout.time, components=layout.shape[0], keep=saved is not None, **options)
    job.run(work, [gathers, given], [job.output(layout.axes), saved], batch=batch)
    if chosen:
        job.report(f"applied AGC with agc={options['agc']:g} {layout.time.unit or 's'}")
