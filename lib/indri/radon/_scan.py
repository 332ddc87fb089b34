"""The scan that gathers need, and whether a scan meets that need. Nothing here depends on a unit."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Bools, Doubles, Floats, peak_scale
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri._core.geometry import coordinates
from indri.radon._curves import LINE, Curve
from indri.radon._events import Events, find_events, pooled
from indri.radon._prepared_gather import Recording

# The share of the events' weight that may lie beyond either end of a chosen scan, before its margin.
STRAYS = 0.004
# Beyond the events lie this many periods of moveout, and this share of the largest p: for amplitudes that
# change with offset, and for the gathers that were not seen.
SKIRT, MARGIN = 1.5, 0.05
# Deep primaries are faster than the multiples that outvote them, so the least slowness is lowered by this.
HIDDEN = 0.75
# So many events take the scan half way from the widest one to their own range.
FEW = 3
# A step moves the farthest trace by this many of the shortest periods.
FINENESS = 0.8
LEAST_COLUMNS, MOST_COLUMNS = 8, 600
# A scan misses the data if this share of the events lies beyond one end, or between its steps.
MISSED = 0.15


class Survey(NamedTuple):
    """What one gather asks of a scan."""

    events: Events
    offsets: Doubles
    fmax: float


def _extent(events: Events) -> tuple[float, float, float]:
    """The least and the greatest p that the events need, and their greatest dt/dp."""

    def quantile(values: Doubles, share: float) -> float:
        return float(np.quantile(values, share, weights=events.weight, method="inverted_cdf"))

    least, most = quantile(events.least, STRAYS), quantile(events.most, 1 - STRAYS)
    # The fewer events stand out, the likelier that others lie beyond them.
    margin = (MARGIN + 1.5 / (len(events.weight) + 2)) * max(-least, most)
    margin += SKIRT * quantile(events.period / events.rate, 0.5)
    return least - margin, most + margin, quantile(events.rate, 1 - STRAYS)


def _rounded_axis(least: float, most: float, step: float) -> Axis:
    """With a step of two digits, so that it can be typed, and so that similar gathers share a plan."""
    step = min(max(step, (most - least) / MOST_COLUMNS), (most - least) / LEAST_COLUMNS)
    step = float(f"{step:.2g}")
    first = math.floor(least / step)
    return Axis(math.ceil(most / step) - first + 1, float(f"{first * step:.6g}"), step)


def scan_for(surveys: list[Survey], time: Axis, curve: Curve, covering: ArrayLike) -> Axis:
    offsets = np.concatenate([survey.offsets for survey in surveys])
    check_range("fmax", fmax := float(np.median([survey.fmax for survey in surveys])), above=0)
    if not (lever := np.abs(curve.levers(offsets)).max()):
        raise IndriError("all offsets are 0, so there is no moveout to scan; give the traces' offsets")
    # With nothing to go by, take every curve that crosses the whole spread within the record.
    most = (max(time.o, 0) * curve.hyperbolic + time.n * time.d) / lever
    least, rate = 0 if curve.hyperbolic else -most, lever
    if curve.hyperbolic and np.size(covering):
        most = min(most, 1.5 * np.max(covering))
    if count := len((events := pooled([survey.events for survey in surveys])).weight):
        low, high, steepest = _extent(events)
        low *= HIDDEN if curve.hyperbolic else 1
        doubt = 1 / (1 + (count / FEW) ** 4)
        least, most = low + doubt * min(least - low, 0), high + doubt * max(most - high, 0)
        rate = steepest + doubt * (rate - steepest)
    if curve == LINE and min(-offsets.min(), offsets.max()) > 0.1 * np.ptp(offsets):
        # The two sides of a split spread mirror each other, even if only one stands out.
        least, most = min(least, -most), max(most, -least)
    # A value far beyond all events is in another unit, and must not hide that.
    wanted = np.append(np.clip(covering, None, most + abs(most) / 2), [least, most])
    limit = 0.8 * curve.longest_lag * time.n * time.d / lever
    least, most = max(wanted.min(), 0 if curve.hyperbolic else -limit), min(wanted.max(), limit)
    axis = _rounded_axis(least, most, FINENESS / (min(fmax, 0.5 / time.d) * rate))
    # Every slowness of a hyperbola should stand for a velocity.
    return axis._replace(o=axis.d) if curve.hyperbolic and not axis.o else axis


def common_scan(
    gathers: Iterable[tuple[ArrayLike, Axis | ArrayLike]],
    time: Axis,
    *,
    curve: str = "hyperbolic",
    mask: ArrayLike | None = None,
    fmax: float | None = None,
    covering: ArrayLike = (),
) -> Axis:
    """One `radon_scan` for several (gather, offsets) pairs, which also reaches the values `covering`."""
    family, surveys = Curve.named(curve), []
    for data, offset in gathers:
        offsets = coordinates("offset", offset)
        gather = Recording(data, time, len(offsets), mask)
        events = find_events(gather.sound, time, offsets, family)
        surveys.append(Survey(events, offsets, gather.band() if fmax is None else fmax))
    return scan_for(surveys, time, family, covering)


def radon_scan(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    *,
    curve: str = "hyperbolic",
    mask: ArrayLike | None = None,
    fmax: float | None = None,
) -> Axis:
    """Choose the range and step of p for a gather, as the Radon calls do when given none.

    The scan covers the events that stand out after AGC, with a margin. A step moves the farthest trace by 0.8
    periods of `fmax`.

    Parameters
    ----------
    data : array ([component,] offset, t)
        The gather.
    time : Axis
        Its time axis.
    offset : Axis or array (offset,)
        Full offsets.
    curve : {"hyperbolic", "linear", "parabolic"}
        The moveout, as in `butterfly_radon`.
    mask : array, optional
        One value a trace. Those with 0 are left out.
    fmax : float, optional
        The highest frequency, in Hz (default: the gather's own band).

    Returns
    -------
    Axis
        The values of p, in the units of `time` and `offset`: a slowness, or for parabolas a time over a
        squared offset.

    Examples
    --------
    >>> gather = indri.synth(t=[0.5, 1.2], p=[4e-4, -2e-4])
    >>> p = indri.radon_scan(gather, indri.Axis(500, 0, 0.004), indri.Axis(100, 0, 12.5), curve="linear")
    >>> print(-1e-3 < p.o < -2e-4, 4e-4 < p.coordinates[-1] < 1e-3)
    True True
    """
    return common_scan([(data, offset)], time, curve=curve, mask=mask, fmax=fmax)


def warn_if_missed(events: Events, scan: Doubles, curve: Curve) -> None:
    def matter(lost: Bools) -> bool:
        return bool(lost.sum() > 1 and events.weight @ lost > MISSED)

    values, slack = np.sort(np.abs(scan) if curve.hyperbolic else scan), events.period / events.rate
    below, above = events.least + slack < values[0], events.most - slack > values[-1]
    gaps = np.diff(values, prepend=values[0], append=values[-1])[values.searchsorted(events.most)]
    ends = [f"below its {values[0]:.4g}", f"above its {values[-1]:.4g}"]
    if curve.hyperbolic:
        with np.errstate(divide="ignore"):
            ends = [f"faster than {1 / values[0]:.4g}", f"slower than {1 / values[-1]:.4g}"]
    if missed := [end for end, lost in zip(ends, (below, above), strict=True) if matter(lost)]:
        warn(f"the scan misses events {' and '.join(missed)}; widen it")
    elif matter(gaps > 1.5 * slack):
        warn("the scan misses events between its steps, which are too long for the band; make them shorter")


def check_scan(
    gather: Floats, time: Axis, offsets: Doubles, scan: Doubles, curve: str = "hyperbolic"
) -> None:
    """Warn if the scan misses the events of a (component, x, t) gather whose dead traces are zeros."""
    family = Curve.named(curve)
    warn_if_missed(find_events(gather / np.float32(peak_scale(gather)), time, offsets, family), scan, family)
