"""The zero-phase band-pass, and the band that a record occupies."""

import math

import numpy as np

from indri._core.arrays import TINY, Array, Complexes, Floats, fast_length, squared_modulus
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri._core.levels import SlidingWindow
from indri._core.mutes import muted
from indri._core.threads import shared_plan
from indri._core.traces import window_sums
from indri.conditioning._gather import some_live_traces

POLES = 6
# The response has fallen to this share of its peak before it can wrap round.
_TAIL = 1e-7
# The share of a typical trace's energy that may lie beyond each end of its band.
_OUTSIDE = 0.002


def check_band(flo: float | None, fhi: float | None, nplo: int, nphi: int, time: Axis) -> None:
    check_range("flo", flo, least=0)
    check_range("fhi", fhi, above=0)
    for name, poles in (("nplo", nplo), ("nphi", nphi)):
        check_range(name, poles, least=2, most=64)
        if poles % 2:
            raise IndriError(
                f"{name}={poles} is odd, but zero phase takes poles in pairs; give an even number"
            )
    nyquist = 0.5 / time.d
    if flo and flo >= nyquist:
        raise IndriError(f"flo={flo:g} is past the Nyquist frequency, {nyquist:g}; check it and d1=")
    if flo and fhi and flo >= fhi:
        raise IndriError(f"flo={flo:g} is not below fhi={fhi:g}; exchange them, or use notch=")
    if fhi and fhi > nyquist:
        warn(f"fhi={fhi:g} is past the Nyquist frequency, {nyquist:g}, and cuts nothing")
    if fhi and fhi * time.n * time.d < 1:
        warn(f"fhi={fhi:g} is under one cycle a record and leaves little; it is in cycles per unit of axis 1")


def mirrored_spectrum(traces: Floats, length: int) -> Array:
    """Of traces extended at both ends by their mirror images, so that a bias or a swell makes no step."""
    nt, mirror = traces.shape[-1], traces[..., ::-1]
    before = (length - nt) // 2
    parts = [mirror[..., nt - before :], traces, mirror[..., : length - nt - before]]
    return np.fft.rfft(np.concatenate(parts, axis=-1), norm="ortho")


def from_mirrored(spectrum: Complexes, length: int, nt: int) -> Array:
    return np.fft.irfft(spectrum, length, norm="ortho")[..., (length - nt) // 2 :][..., :nt]


@shared_plan(4)
def _plan(nt: int, low: float, high: float, nplo: int, nphi: int) -> tuple[int, Complexes]:
    # The bilinear transform's frequencies give a response that dies away exponentially.
    low, high = math.tan(np.pi * low), math.tan(np.pi * high) if high < 0.5 else 0
    cuts = [(corner, poles) for corner, poles in ((low, nplo), (high, nphi)) if corner]
    decay = min(
        (math.atanh(min(2 * w * math.sin(np.pi / n) / (1 + w * w), 0.99)) for w, n in cuts), default=1
    )
    # A trace and one whole mirror image repeat without a break, however long the response.
    length = min(fast_length(nt + 2 * math.ceil(min(-math.log(_TAIL) / decay, nt))), 2 * nt)
    warped = np.tan(np.pi * np.fft.rfftfreq(length))
    response = np.ones_like(warped)
    with np.errstate(over="ignore", divide="ignore"):
        if low:
            response /= 1 + (low / warped) ** nplo
        if high:
            response /= 1 + (warped / high) ** nphi
    return length, response.astype(np.complex64)


def band_pass(traces: Floats, low: float, high: float, nplo: int = POLES, nphi: int = POLES) -> Floats:
    """Butterworth's filter, forward and back. The corners are in cycles a sample, and 0 means no cut."""
    length, response = _plan(traces.shape[-1], low, high, nplo, nphi)
    spectrum = mirrored_spectrum(traces, length)
    spectrum *= response
    return from_mirrored(spectrum, length, traces.shape[-1])


def occupied_band(gather: Floats, time: Axis) -> tuple[float, float | None]:
    """Corners, to two digits, that pass what a typical trace holds above the floor of its spectrum.

    The spectrum is the median over traces, so noise on a minority does not widen the band. It is taken
    with and without AGC, so that both the early high frequencies and the late low ones count.
    """
    least = 2 / max(time.n, 16)
    traces = some_live_traces(gather)
    traces = band_pass(traces, least, 0) * ~muted(traces)
    power = np.zeros(time.n // 2 + 1)
    for version in (traces[0], traces[0] * SlidingWindow(time.n / 8, time.n).gain(traces)):
        spectra = squared_modulus(np.fft.rfft(version))
        power += np.median(spectra / (spectra.sum(axis=-1, keepdims=True) + TINY), axis=0)
    smooth = window_sums(power, time.n // 64) / window_sums(np.ones_like(power), time.n // 64)
    floor = np.quantile(smooth, 0.2)
    if smooth.max() > 4 * floor:
        power *= np.maximum(1 - 1.5 * floor / (smooth + TINY), 0)
    total = power.cumsum()
    low, high = np.searchsorted(total, total[-1] * np.array([_OUTSIDE, 1 - _OUTSIDE])) / time.n
    # A corner halves the amplitude, so it must lie well outside.
    low, high = max(low / 1.6, least), 1.4 * high
    return float(f"{low / time.d:.2g}"), float(f"{high / time.d:.2g}") if 2 * low < high < 0.45 else None
