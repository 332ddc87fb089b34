"""Zero-phase filters that act alike on all components: notch, band-pass, stripes and f-k fan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Doubles, Floats, component_groups, peak_scale, rescaled
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri._core.geometry import coordinates
from indri._core.levels import SlidingWindow, trace_scales
from indri._core.mutes import muted, unmuted
from indri._core.no_harm import never_louder
from indri._core.period import period_of
from indri._core.threads import parallel_map
from indri._core.traces import trace_blocks
from indri.conditioning._band import POLES, band_pass, check_band, occupied_band
from indri.conditioning._fan import FEWEST_TRACES, fan, usual_step
from indri.conditioning._gather import along_spread, as_offsets, as_traces
from indri.conditioning._hum import without_hum
from indri.conditioning._stripes import common_mode

# The window of the AGC around the fan, in dominant periods.
_BALANCE = 6


class Filters(NamedTuple):
    """The options of `qfilter`."""

    flo: float | None = None
    fhi: float | None = None
    nplo: int = POLES
    nphi: int = POLES
    notch: ArrayLike | None = None
    hum: bool | None = None
    width: float | None = None
    stripes: bool = False
    span: int | None = None
    vmin: float | None = None
    vmax: float | None = None
    remute: bool = True
    joint: bool = True

    @property
    def notches(self) -> Doubles:
        return np.empty(0) if self.notch is None else coordinates("notch", self.notch)

    @property
    def has_fan(self) -> bool:
        return self.vmin is not None or self.vmax is not None

    @property
    def none_asked(self) -> bool:
        typed = any(value is not None for value in (self.flo, self.fhi, self.notch))
        return not (typed or self.hum or self.stripes or self.has_fan)

    def chosen_for(self, gather: Floats, time: Axis) -> "Filters":
        """What is done when no filter is asked for."""
        flo, fhi = occupied_band(gather, time)
        return self._replace(flo=flo, fhi=fhi, hum=self.hum is None)

    def check(self, time: Axis) -> None:
        check_band(self.flo, self.fhi, self.nplo, self.nphi, time)
        check_range("width", self.width, above=0, most=0.1 / time.d)
        for frequency in self.notches:
            check_range("notch", frequency, above=self.width or 0, below=0.495 / time.d)
        check_range("span", self.span, least=3)
        check_range("vmin", self.vmin, above=0)
        check_range("vmax", self.vmax, above=self.vmin or 0)
        if self.span and not self.stripes:
            raise IndriError("span= belongs to the removal of stripes; add stripes=y")
        if self.width and self.notch is None and not self.hum:
            raise IndriError("width= belongs to a notch; add notch= or hum=y")


def _without_stripes(traces: Floats, span: int | None) -> Floats:
    live = unmuted(traces)
    if np.count_nonzero(live.any(axis=1)) < FEWEST_TRACES:
        warn(f"gathers with under {FEWEST_TRACES} live traces keep their stripes")
        return traces
    scale = np.float32(peak_scale(traces))
    unit: Array = traces / scale
    return rescaled(
        never_louder(unit - common_mode(unit, live, span), unit, period_of(unit), joint=True), scale
    )


def _fanned(traces: Floats, offsets: Doubles, time: Axis, filters: Filters) -> Floats:
    live, positions = along_spread(traces, offsets)
    if len(live) < FEWEST_TRACES or not (step := usual_step(positions)):
        if len(live):
            warn(f"gathers with under {FEWEST_TRACES} live traces, or one offset, pass the fan unchanged")
        return traces
    slowest, fastest = (v and v * time.d for v in (filters.vmin, filters.vmax))
    aperture = np.ptp(positions)
    for name, v in (("vmin", slowest), ("vmax", fastest)):
        if v and not 4 * step / time.n < v < aperture:
            warn(f"the traces cannot resolve {name}={v / time.d:g}; it must be in the offsets' unit")
    scales = trace_scales(traces)[live]
    part = traces[:, live] / scales
    period = period_of(part)
    gain = SlidingWindow(_BALANCE * period, time.n).gain(part)
    result = traces.copy()
    passed = fan(part * gain, positions, slowest, fastest) / gain
    result[:, live] = rescaled(never_louder(passed, part, period, joint=True), scales)
    return result


def _band_passed(traces: Floats, time: Axis, filters: Filters) -> Floats:
    low, high = ((f or 0) * time.d for f in (filters.flo, filters.fhi))
    result = np.empty_like(traces)

    def work(near: slice) -> None:
        scales = trace_scales(traces[:, near])
        passed = band_pass(traces[:, near] / scales, low, high, filters.nplo, filters.nphi)
        result[:, near] = rescaled(passed, scales)

    parallel_map(work, trace_blocks(traces))
    return result


def _filtered(
    traces: Floats, time: Axis, offsets: Doubles | None, filters: Filters
) -> tuple[Floats, Doubles]:
    mute = muted(traces) if filters.remute else np.False_
    lines = np.empty(0)

    def remuted(result: Floats) -> Floats:
        return np.where(mute, np.float32(0), result) if mute.any() else result

    if filters.notch is not None or filters.hum:
        width = filters.width and filters.width * time.d
        traces, lines = without_hum(traces, filters.notches * time.d, bool(filters.hum), width)
        traces = remuted(traces)
    if filters.flo or filters.fhi:
        traces = remuted(_band_passed(traces, time, filters))
    if filters.stripes:
        traces = remuted(_without_stripes(traces, filters.span))
    if offsets is not None:
        traces = remuted(_fanned(traces, offsets, time, filters))
    return traces, lines / time.d


def filter_gather(
    data: ArrayLike, time: Axis, offset: Axis | ArrayLike | None, filters: Filters
) -> tuple[Floats, Doubles]:
    """The result of `qfilter`, and the frequency of every line of hum that was found on every trace."""
    gather, shape = as_traces(data, time)
    filters = filters.chosen_for(gather, time) if filters.none_asked else filters
    filters.check(time)
    offsets = as_offsets(offset, gather.shape[1], "the fan") if filters.has_fan else None
    groups = component_groups(len(gather), filters.joint)
    results, lines = zip(*(_filtered(gather[group], time, offsets, filters) for group in groups), strict=True)
    return np.concatenate(results).reshape(shape), np.concatenate(lines)


def qfilter(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike | None = None,
    *,
    flo: float | None = None,
    fhi: float | None = None,
    nplo: int = POLES,
    nphi: int = POLES,
    notch: ArrayLike | None = None,
    hum: bool | None = None,
    width: float | None = None,
    stripes: bool = False,
    span: int | None = None,
    vmin: float | None = None,
    vmax: float | None = None,
    remute: bool = True,
    joint: bool = True,
) -> Floats:
    """Zero-phase notch, band-pass, common-mode and f-k fan filters, alike on all components.

    Those that are asked for run in that order. With none, hum is removed and the band that a typical trace
    occupies is kept. Frequencies are in cycles per unit of `time`: Hz for seconds. The responses, for
    apparent velocity v in either direction and ``w(f) = tan(pi f dt)``, are::

        Butterworth band-pass   1 / (1 + (w(flo) / w(f))^nplo) / (1 + (w(f) / w(fhi))^nphi)
        fan                     1 / (1 + (vmin / v)^8) / (1 + (v / vmax)^8)

    Parameters
    ----------
    data : array ([component,] x, t)
        The gather.
    time : Axis
        Its time axis.
    offset : Axis or array (x,), optional
        Needed by the fan. Offsets may be uneven, and the spread split.
    flo, fhi : float, optional
        Low and high cut, where the amplitude is halved.
    nplo, nphi : int
        Poles of each cut, an even number. Each gives 6 dB an octave.
    notch : float or list, optional
        Frequencies of sinusoids to fit and subtract from every trace, so that strong arrivals do not ring.
    hum : bool, optional
        Find such sinusoids, and subtract them from the traces that have them.
    width : float, optional
        The band that each sinusoid may drift in (default: 2% of the lowest frequency).
    stripes : bool
        Subtract what the traces have in common at each time, flat events included.
    span : int, optional
        Neighbouring traces that share a stripe (default: all).
    vmin, vmax : float, optional
        The fan removes slower and faster apparent velocities. It works under an AGC that it undoes.
    remute : bool
        Keep mutes at zero.
    joint : bool
        False gives each component its own weights and AGC.

    Returns
    -------
    ndarray
        The filtered gather, shaped as `data`.

    Examples
    --------
    >>> clean = indri.synth(nc=3)
    >>> noisy, _ = indri.degrade(clean, snr=0)
    >>> indri.snr(indri.qfilter(noisy, indri.Axis(500, 0, 0.004), flo=8, fhi=55), clean) > 4
    True
    """
    filters = Filters(flo, fhi, nplo, nphi, notch, hum, width, stripes, span, vmin, vmax, remute, joint)
    return filter_gather(data, time, offset, filters)[0]
