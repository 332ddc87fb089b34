"""A velocity function of time, from a file of picks or from typed pairs."""

from typing import NamedTuple

import numpy as np

from indri import IndriError
from indri.cli import Doubles, Feed, Job, Layout, Parameters, file, flag, matching_feed, numbers


class VelocityParameters(Parameters):
    velocity = file("velocity by time, as sfvelpick writes it: one trace, or one a gather; or give vnmo=")
    tnmo = numbers(None, "rising times of the velocities in vnmo=", "s")
    vnmo = numbers(
        None, "velocities: linear between those times, level outside", "offset unit / time", above=0
    )
    slowness = flag(None, "the velocity= file holds slownesses (default: if its label says so)")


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


def _typed(par: VelocityParameters, times: Doubles) -> Velocities:
    if par.vnmo is None:
        raise IndriError("no velocity is given; give velocity=FILE, or pairs as tnmo=0.5,2 vnmo=1500,2400")
    knots = np.array(par.tnmo or [0.0])
    if len(knots) != len(par.vnmo):
        raise IndriError(
            f"vnmo= has {len(par.vnmo)} values and tnmo= has {len(par.tnmo or ())}; give a time for each"
        )
    if (np.diff(knots) <= 0).any():
        raise IndriError("the times in tnmo= do not rise; put the pairs in order of time")
    return _within_record("tnmo=", Velocities(times, knots, np.array(par.vnmo)))


def _within_record(name: str, velocities: Velocities) -> Velocities:
    knots, last = velocities.knots, velocities.times[-1]
    if len(knots) > 1 and knots[knots > 0].min(initial=np.inf) > 20 * last > 0:
        raise IndriError(
            f"the times of {name} run from {knots[0]:g} to {knots[-1]:g}, but the record ends at {last:g}; "
            "give them in the record's unit"
        )
    return velocities


def velocity_function(par: VelocityParameters, job: Job, layout: Layout) -> tuple[Velocities, Feed | None]:
    """For gathers of this layout. The feed goes to `Job.run`, and what it reads to `Velocities.values`."""
    times = layout.time.coordinates
    if par.velocity is None:
        return _typed(par, times), None
    if par.tnmo or par.vnmo:
        raise IndriError("both a file and pairs give the velocity; keep velocity=, or tnmo= and vnmo=")
    reader = job.input(par.velocity)
    header, axis = reader.header, reader.axes[0]
    if "d1" not in header and axis.n == layout.time.n:
        axis = layout.time
    if axis.n > 1 and axis.d <= 0:
        raise IndriError(f"{reader.name} has d1={axis.d:g}; give velocities at rising times")
    is_slowness = "slowness" in header.get("label", "").lower() if par.slowness is None else par.slowness
    feed = matching_feed(reader, layout, [(axis.n,)], "one trace of velocities, or one a gather", np.float64)
    return _within_record(reader.name, Velocities(times, axis.coordinates, None, is_slowness)), feed
