"""Velocity by time for each gather: from a file of picks, a text table, a par file or typed pairs."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from indri import Axis, IndriError
from indri.cli import (
    ComputedFeed,
    Doubles,
    Feed,
    Indices,
    Job,
    Layout,
    Parameters,
    file,
    flag,
    matching_feed,
    numbers,
    warn,
)
from indri.importing import Function, check_dix, check_times, interpolated, read_functions, typed_functions
from indri.rsf import Header, is_other_file

# The header key by which sfqnmo marks its gathers.
CORRECTED = "nmo_corrected"


class VelocityParameters(Parameters):
    velocity = file(
        "RMS velocity by time: from sfvelpick, a text table of CMP, time and velocity, or an SU par file"
    )
    tnmo = numbers(None, "rising times of the velocities in vnmo=", "s")
    vnmo = numbers(
        None, "velocities: linear between those times, constant outside", "offset unit / time", above=0
    )
    cdp = numbers(None, "CMPs of several tnmo= and vnmo=, as in Seismic Unix; linear between them")
    slowness = flag(None, "an RSF velocity= file holds slownesses (default: if its label says so)")


class Velocities(NamedTuple):
    """Values at the times `knots`, wanted at `times`. Without `typed` ones, they come from a feed."""

    times: Doubles
    knots: Doubles
    typed: Doubles | None = None
    is_slowness: bool = False

    def values(self, listed: Doubles | None) -> Doubles:
        """One gather's velocity at each of its samples, given what the feed read for it."""
        known = self.typed if listed is None else np.ravel(listed)
        assert known is not None
        if known.min() < 0 or not (self.is_slowness or known.all()):
            raise IndriError(f"the velocity= file goes down to {known.min():g}; keep its values above 0")
        values = np.interp(self.times, self.knots, known)
        return 1 / values.clip(1e-30) if self.is_slowness else values


def warn_if_corrected(header: Header, remedy: str = "undo that with sfqnmo inv=y") -> None:
    if header.get(CORRECTED) == "y":
        warn(f"the header says that these gathers are NMO-corrected already; {remedy}")


def _counts_cmps(axis: Axis) -> bool:
    return bool(re.fullmatch(r"(cmp|cdp|midpoint)[ _]?(number|no\.?|x|y)?|m[xy]", axis.label.lower()))


def cmp_axis(job: Job, layout: Layout) -> tuple[Axis, int]:
    """The axis along which the CMPs lie, and how many gathers there are to one step of it."""
    # A lone gather's number is on an axis of length 1, which the layout has dropped.
    axes = [*layout.rest, job.history.axis(len(layout.axes) + 1)]
    long = [n for n, axis in enumerate(layout.rest) if axis.n > 1 and "component" not in axis.label.lower()]
    named = [n for n, axis in enumerate(axes) if _counts_cmps(axis)]
    if len(long) > 1 and len(named) != 1:
        raise IndriError(
            f"the gathers lie on {len(long)} axes, but velocities by CMP need one; "
            "label that axis CMP, or take one line at a time"
        )
    number = (named or long or [len(axes) - 1])[0]
    return axes[number], math.prod(axis.n for axis in axes[:number])


def _along_line(functions: Sequence[Function], job: Job, layout: Layout) -> Feed:
    axis, step = cmp_axis(job, layout)
    first, last = sorted((axis.o, axis.o + (axis.n - 1) * axis.d))
    name = axis.label or "an unlabelled axis"
    given = f"the velocities are for CMPs {functions[0].cmp:g} to {functions[-1].cmp:g}"
    if last < functions[0].cmp or first > functions[-1].cmp:
        if not _counts_cmps(axis):
            raise IndriError(
                f"{given}, but the gathers are {first:g} to {last:g} on {name}; "
                "sort them by CMP (sffromsegy key=offset,cdp), or put their numbers on that axis"
            )
        warn(f"{given} and the gathers are {first:g} to {last:g}, so the nearest holds; check the numbers")
    elif not _counts_cmps(axis):
        warn(f"{given}, which are taken to be on {name}, {first:g} to {last:g}; label that axis CMP if so")

    def at(gathers: Indices) -> Doubles:
        return interpolated(functions, axis.o + gathers // step % axis.n * axis.d, layout.time.coordinates)

    return ComputedFeed(layout.count, (layout.time.n,), at)


def _from_picks(par: VelocityParameters, job: Job, layout: Layout) -> tuple[Velocities, Feed]:
    reader = job.input(par.velocity)
    header, axis = reader.header, reader.axes[0]
    if "d1" not in header and axis.n == layout.time.n:
        axis = layout.time
    if axis.n > 1 and axis.d <= 0:
        raise IndriError(f"{reader.name} has d1={axis.d:g}; give velocities at rising times")
    is_slowness = "slowness" in header.get("label", "").lower() if par.slowness is None else par.slowness
    feed = matching_feed(reader, layout, [(axis.n,)], "one trace of velocities, or one a gather", np.float64)
    check_times(reader.name, axis.coordinates, layout.time.coordinates[-1])
    return Velocities(layout.time.coordinates, axis.coordinates, None, is_slowness), feed


def velocity_function(par: VelocityParameters, job: Job, layout: Layout) -> tuple[Velocities, Feed | None]:
    """For gathers of this layout. The feed goes to `Job.run`, and what it reads to `Velocities.values`."""
    times = layout.time.coordinates
    if par.velocity is None:
        cdp = [cmp for listed in par.all_of("cdp") for cmp in listed]
        functions = typed_functions(cdp, par.all_of("tnmo"), par.all_of("vnmo"), times[-1])
    elif par.tnmo or par.vnmo or par.cdp:
        raise IndriError("both a file and pairs give the velocity; keep velocity=, or tnmo= and vnmo=")
    elif not is_other_file(par.velocity):
        return _from_picks(par, job, layout)
    else:
        job.protect(par.velocity)
        functions = read_functions(par.velocity, layout.time, layout.space[0].unit if layout.space else "")
    check_dix(functions)
    if len(functions) == 1:
        return Velocities(times, functions[0].times, functions[0].velocities), None
    return Velocities(times, times), _along_line(functions, job, layout)
