"""The scan that gathers need, and whether a scan meets that need. Nothing here depends on a unit."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, Floats
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri._core.geometry import coordinates
from indri.radon._curves import LINE, Curve
from indri.radon._events import Events, find_events, pooled
from indri.radon._prepared_gather import Recording

# The share of the events' weight that may lie beyond either end of a chosen scan, before its margin.
STRAYS = 0.004
# Beyond each event lie this many periods of moveout, and this share of the largest p: for amplitudes that
# change with offset, and for the gathers that were not seen.
SKIRT, MARGIN = 1.5, 0.05
# A step moves the farthest trace by this many of the shortest periods.
FINENESS = 0.5
LEAST_COLUMNS, MOST_COLUMNS = 8, 600
# A scan misses the data if this share of the events lies beyond one end, or between its steps.
MISSED = 0.15


def _quantile(values: Doubles, weights: Doubles, share: float) -> float:
    return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))


def _extent(events: Events) -> tuple[float, float, float]:
    """The least and the greatest p that the events need, and their greatest dt/dp."""
    least, most = (
        _quantile(events.least, events.weight, STRAYS),
        _quantile(events.most, events.weight, 1 - STRAYS),
    )
    # The fewer events stand out, the likelier that others lie beyond them.
    margin = (MARGIN + 1.5 / (len(events.weight) + 2)) * max(-least, most)
    margin += SKIRT * _quantile(events.period / events.rate, events.weight, 0.5)
    return least - margin, most + margin, _quantile(events.rate, events.weight, 1 - STRAYS)


def _rounded_axis(least: float, most: float, step: float) -> Axis:
    """With a step of two digits, so that it can be typed, and so that similar gathers share a plan."""
    step = min(max(step, (most - least) / MOST_COLUMNS), (most - least) / LEAST_COLUMNS)
    step = float(f"{step:.2g}")
    first = math.floor(least / step)
    return Axis(math.ceil(most / step) - first + 1, float(f"{first * step:.6g}"), step)


def common_scan(
    gathers: Iterable[tuple[ArrayLike, Axis | ArrayLike]],
    time: Axis,
    *,
    curve: str = "hyperbolic",
    fmax: float | None = None,
    covering: ArrayLike = (),
) -> Axis:
    """One `radon_scan` for several (gather, offsets) pairs, which also reaches the values `covering`."""
    check_range("fmax", fmax, above=0)
    family, found, bands, lever, split = Curve.named(curve), [], [], 0.0, False
    for data, offset in gathers:
        offsets = coordinates("offset", offset)
        gather = Recording(data, time, len(offsets), None)
        found.append(find_events(gather.data, time, offsets, family))
        bands.append(fmax or gather.band())
        lever = max(lever, np.abs(family.levers(offsets)).max())
        split |= min(-offsets.min(), offsets.max()) > 0.1 * np.ptp(offsets)
    if not lever:
        raise IndriError("all offsets are 0, so there is no moveout to scan; give the traces' offsets")
    if len((events := pooled(found)).weight):
        least, most, rate = _extent(events)
    else:
        # With nothing to go by, take every curve that crosses the whole spread within the record.
        most = (max(time.o, 0) * family.hyperbolic + time.n * time.d) / lever
        least, rate = -most, lever
    if family == LINE and split:
        least, most = min(least, -most), max(most, -least)
    least, most = np.min(np.append(covering, least)), np.max(np.append(covering, most))
    step = FINENESS / (min(float(np.median(bands)), 0.5 / time.d) * rate)
    axis = _rounded_axis(max(least, 0) if family.hyperbolic else least, most, step)
    # Every slowness of a hyperbola should stand for a velocity.
    return axis._replace(o=axis.d) if family.hyperbolic and not axis.o else axis


def radon_scan(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    *,
    curve: str = "hyperbolic",
    mask: ArrayLike | None = None,
    fmax: float | None = None,
) -> Axis:
    """The scan of p that the Radon calls choose for a ([component,] offset, time) gather if given none.

    It covers the events that stand out after AGC, with a margin. A step moves the farthest trace by half a
    period of `fmax`, by default the gather's own band. p is in the units of `time` and `offset`: a slowness,
    or for `curve="parabolic"` a time over a squared offset.
    """
    offsets = coordinates("offset", offset)
    return common_scan(
        [(Recording(data, time, len(offsets), mask).data, offsets)], time, curve=curve, fmax=fmax
    )


def check_scan(
    gather: Floats, time: Axis, offsets: Doubles, scan: Doubles, curve: str = "hyperbolic"
) -> None:
    """Warn if the scan misses the events of a (component, x, t) gather whose dead traces are zeros."""
    family = Curve.named(curve)
    events, values = find_events(gather, time, offsets, family), np.unique(scan)
    if family.hyperbolic:
        values = np.unique(np.abs(values))
    slack = events.period / events.rate
    below, above = events.least + slack < values[0], events.most - slack > values[-1]
    gaps = np.diff(values, prepend=values[0], append=values[-1])[values.searchsorted(events.most)]
    ends = [f"with p under {values[0]:.4g}", f"with p over {values[-1]:.4g}"]
    if family.hyperbolic:
        with np.errstate(divide="ignore"):
            ends = [f"faster than {1 / values[0]:.4g}", f"slower than {1 / values[-1]:.4g}"]
    missed = [end for end, lost in zip(ends, (below, above), strict=True) if events.weight @ lost > MISSED]
    if missed:
        warn(f"the scan misses events {' and '.join(missed)}; widen it")
    elif events.weight @ (gaps > 1.5 * slack) > MISSED:
        warn("the scan misses events between its steps, which are too long for the band; make them shorter")
