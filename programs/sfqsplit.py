"""Measure shear-wave splitting, its fast direction and delay with their errors, and remove it.

Takes two horizontals, alone or with a vertical and pressure, which pass through. Window one shear wave with
tmin= and tmax=; the slow component of the whole trace is then advanced, and the output is in the input's
frame. A null measurement gets a warning and changes nothing. The table has six values for each sensor (or
gather), on the axis after the traces: 0 fast direction in degrees from the first horizontal towards the
second, 1 delay in s, 2-3 their standard errors, 4-5 the share of the energy off the line of motion, before
and after. The search is Silver and Chan's (1991); the weights, errors and test for nulls are our own.

Examples:
    sfsynth nc=3 nx=24 t=0.8 f=20 pol=0,0.3,1 | sfqsplit fast=35 dtime=0.012 inv=y > split.rsf
    sfdegrade snr=10 < split.rsf | sfqsplit per=gather tmin=0.6 tmax=1 table=table.rsf > corrected.rsf
    sfqsplit splitting=table.rsf noise=removed.rsf < split.rsf > again.rsf
"""

import math
from functools import partial
from typing import Any

import numpy as np

from indri import Axis, IndriError, cli
from indri.cli import Array, Doubles, Feed, Floats
from indri.motion import GROUPS, SPLITTING_ROWS, qsplit

from ._shared.tables import earlier_table

_OPTIONS = ("per", "tmin", "tmax", "maxdelay", "pol", "vertical", "inv")


class Parameters(cli.ComponentParameters):
    per = cli.choice("sensor", GROUPS, "one measurement for each trace, or one for all traces of a gather")
    tmin = cli.number(None, "start of the window of measurement", "s")
    tmax = cli.number(None, "end of that window", "s")
    picks = cli.file("each trace's arrival time, from which tmin= and tmax= then count")
    maxdelay = cli.number(None, "longest delay sought (default: the dominant period)", "s", above=0)
    pol = cli.numbers(
        None, "polarisation before splitting, if known: one, or one a trace; 0 if radial", "degrees"
    )
    vertical = cli.integer(None, "the vertical component, from 0 (default: the first of motion)", least=0)
    table = cli.file("output: the measurements and their errors")
    noise = cli.file("output: the input minus the output")
    fast = cli.number(None, "fast direction to correct for, in place of a measurement", "degrees")
    dtime = cli.number(None, "the delay that goes with fast=", "s", least=0)
    splitting = cli.file("correct by the table= file of an earlier run")
    inv = cli.flag(False, "put the given splitting in")


def correct(
    gather: Floats, picks: Doubles | None, splitting: Array | None, *, columns: int, **options: Any
) -> tuple[Array, ...]:
    """The result, its table, the part removed, and the table's live columns for the report."""
    result, table = qsplit(gather, picks=picks, splitting=splitting, **options)
    table = np.broadcast_to(table.reshape(len(table), -1), (len(table), columns))
    live = gather.any(axis=(0, -1)).reshape(columns, -1).any(axis=1)
    return result, table, gather - result, table[:4, live]


def given_splitting(par: Parameters, job: cli.Job, layout: cli.Layout) -> Feed | None:
    if (par.fast is None) != (par.dtime is None) or (par.splitting and par.fast is not None):
        raise IndriError("a known splitting needs both fast= and dtime=; give those two, or splitting= alone")
    if par.splitting:
        return earlier_table(par.splitting, job, layout, len(SPLITTING_ROWS), "splitting", "table")
    if par.fast is None:
        return None
    pair = np.array([par.fast, par.dtime])
    return cli.ComputedFeed(layout.count, (2,), lambda some: np.tile(pair, (len(some), 1)))


def summary(table: Array) -> str:
    fast, delay, fast_error, delay_error = table[:, table[1] > 0]
    said = f"splitting in {len(fast)} of {table.shape[1]} measurements"
    if not len(fast):
        return said
    mean = np.angle(np.exp(2j * np.radians(fast)).sum(), deg=True) / 2
    return (
        f"{said}{', typically' * (len(fast) > 1)}: fast direction {mean:.1f} +- {np.median(fast_error):.1f} "
        f"degrees, delay {1000 * np.median(delay):.3g} +- {1000 * np.median(delay_error):.2g} ms"
    )


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.gather_layout(source.header, par.caxis)
    given, picks = given_splitting(par, job, layout), job.per_trace(par.picks, layout, by_component=False)
    space = layout.space if par.per == "sensor" else (Axis(1, label="Gather"),)
    output, noise = job.output(layout.axes), job.side_output(par.noise, layout.axes)
    table = job.side_output(par.table, (*space, Axis(len(SPLITTING_ROWS), label="Quantity"), *layout.rest))
    columns, found = math.prod(axis.n for axis in space), cli.Tally()
    work = partial(correct, columns=columns, dt=layout.time.d, t0=layout.time.o, **par.pick(*_OPTIONS))
    job.run(work, [job.gathers(source, layout), picks, given], [output, table, noise, found])
    if found.rows and not given:
        job.report(summary(np.hstack(found.rows)))
