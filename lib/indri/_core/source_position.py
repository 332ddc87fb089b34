"""A shot's offsets checked against its arrivals, which must spread out from offset 0."""

import numpy as np

from indri._core.arrays import Doubles, Floats
from indri._core.arrivals import line_through, pretrigger_peak
from indri._core.axis import Axis
from indri._core.errors import warn
from indri._core.geometry import check_not_stations, counts_in_ones

_MOST_TRACES = 400
# The onset is where this share of a trace's energy has arrived. Only power counts that is so many times
# that of the quietest of so many parts, and above all that came before the shot.
_ONSET, _ABOVE_NOISE, _PARTS = 0.02, 15, 16
# The rank correlation of onset and distance that shows a source, and that in standard errors.
_CLEAR, _SIGNIFICANT = 0.7, 3.5
# Another source must raise that correlation by this much, and halfway to 1.
_BETTER = 0.01
# The onset at the true source, over that at offset 0. The apex of a reflection is as early only at a dip
# of over 50 degrees.
_EARLIER = 0.6
# An error of fewer traces does no harm, and could come from statics.
_TOLERANCE = 3


def _ranks(values: Doubles) -> Doubles:
    """Along the last axis, with zero mean and unit length. Equal values share one rank."""
    ranks = np.array([np.searchsorted(np.sort(row), row) for row in np.atleast_2d(values)], np.float64)
    ranks -= ranks.mean(axis=1, keepdims=True)
    return np.asarray(ranks / np.linalg.norm(ranks, axis=1, keepdims=True).clip(1))


def _onsets(traces: Floats, time: Axis) -> Doubles:
    """NaN where a trace holds only steady noise."""
    traces = traces / np.abs(traces).max(axis=(0, 2), keepdims=True)
    power = np.square(traces - np.median(traces, axis=-1, keepdims=True)).sum(axis=0)
    quiet = np.min([part.mean(axis=1) for part in np.array_split(power, min(_PARTS, time.n), axis=1)], axis=0)
    floor = np.maximum(_ABOVE_NOISE * quiet[:, None], pretrigger_peak(power, time.coordinates))
    arrived = np.maximum(power - floor, 0).cumsum(axis=1)
    onsets = time.coordinates[(arrived > _ONSET * arrived[:, -1:]).argmax(axis=1)]
    return np.where(arrived[:, -1] > _ONSET * power.sum(axis=1), onsets, np.nan)


def _other_apex(x: Doubles, onsets: Doubles, apex: int) -> str | None:
    nearest = int(np.abs(x).argmin())
    at_apex, at_nearest = (np.median(onsets[np.abs(x - x[i]).argsort()[:3]]) for i in (apex, nearest))
    if abs(apex - nearest) >= _TOLERANCE and at_apex < _EARLIER * at_nearest:
        return f"the arrivals spread out from near offset {x[apex]:g}, as if the source were not at 0"
    return None


def _other_start(distances: Doubles, onsets: Doubles) -> str | None:
    """Arrivals speed up with distance, so the line through them cannot reach time 0 far from the source."""
    intercept, slowness = line_through(distances, onsets)
    start = -intercept / slowness if slowness > 0 else 0
    if min(start, distances.min()) > max(distances.min(), np.ptp(distances)) / 2:
        return (
            f"the arrivals lead back to offset {start:.5g} at time 0, as if the offsets were station "
            "numbers or coordinates, or the shot were not at time 0"
        )
    return None


def _doubt(gather: Floats, time: Axis, offsets: Doubles, timed: bool) -> str | None:
    live = np.flatnonzero(gather.any(axis=(0, 2)))
    live = live[offsets[live].argsort()][:: len(live) // _MOST_TRACES + 1]
    onsets = _onsets(gather[:, live], time)
    x, onsets = offsets[live][np.isfinite(onsets)], onsets[np.isfinite(onsets)]
    if len(x) <= _SIGNIFICANT**2:
        return None
    given, *tried = _ranks(np.abs(x - np.append(0, x)[:, None])) @ _ranks(onsets)[0]
    if (best := max(tried)) < max(_CLEAR, _SIGNIFICANT / np.sqrt(len(x))):
        return None
    if best - given > max(1 - best, _BETTER) and (doubt := _other_apex(x, onsets, tried.index(best))):
        return doubt
    return _other_start(np.abs(x), onsets) if timed or counts_in_ones(x) else None


def accept_offsets(gather: Floats, time: Axis, offsets: Doubles, *, timed: bool, needs: str | None) -> bool:
    """Whether to work on a (component, x, t) shot. Warns if its arrivals start elsewhere than at offset 0.

    timed: the shot is known to be at time 0, which also places a source beyond the end of the spread.
        Offsets that count in ones are held to that in any case.
    needs: the parameter that would overrule the doubt, which is only evidence. None if it is overruled.
    """
    check_not_stations(offsets)
    if not (doubt := _doubt(gather, time, offsets, timed)):
        return True
    remedy = "give signed distances from the source, by o2= and d2= or by offset=FILE"
    if needs:
        warn(f"{doubt}, so the shot is left as it is; {remedy}, or {needs} if the offsets are right")
    else:
        warn(f"{doubt}; if so the result is wrong: {remedy}")
    return not needs
