"""The zero-phase band-pass."""

import math

import numpy as np

from indri._core.arrays import Floats, fast_length
from indri._core.errors import IndriError, check_range
from indri._core.threads import shared_plan

POLES = 6
# The response has fallen to this share of its peak before it can wrap round.
_TAIL = 1e-7


def check_band(flo: float | None, fhi: float | None, nplo: int, nphi: int, nt: int, dt: float) -> None:
    check_range("flo", flo, least=0)
    check_range("fhi", fhi, above=0)
    for name, poles in (("nplo", nplo), ("nphi", nphi)):
        check_range(name, poles, least=2, most=64)
    if flo and flo >= 0.5 / dt:
        raise IndriError(f"flo={flo:g} is past the Nyquist frequency, {0.5 / dt:g}; check it and d1=")
    if flo and fhi and flo >= fhi:
        raise IndriError(f"flo={flo:g} is not below fhi={fhi:g}; exchange them, or use notch=")


@shared_plan(4)
def _plan(nt: int, low: float, high: float, nplo: int, nphi: int) -> tuple[np.ndarray, int, Floats]:
    """The samples that extend a trace by its mirror images, where it starts among them, and the response."""
    decay = min(2 * np.pi * f * math.sin(np.pi / n) for f, n in ((low, nplo), (high, nphi)) if f)
    length = fast_length(nt + 2 * math.ceil(min(-math.log(_TAIL) / decay, nt)))
    # A trace and one whole mirror image repeat without a break, however long the response.
    length = min(length, 2 * nt)
    start = (length - nt) // 2
    f = np.fft.rfftfreq(length)
    response = np.ones_like(f)
    with np.errstate(over="ignore", divide="ignore"):
        if low:
            response /= 1 + (low / f) ** nplo
        if high:
            response /= 1 + (f / high) ** nphi
    return np.array([start, length - nt - start]), start, response.astype(np.float32)


def band_pass(traces: Floats, low: float, high: float, nplo: int = POLES, nphi: int = POLES) -> Floats:
    """(..., t) traces through 1 / (1 + (low / f)^nplo) / (1 + (f / high)^nphi), in cycles a sample; 0: no cut."""
    nt = traces.shape[-1]
    (before, after), start, response = _plan(nt, low, high, nplo, nphi)
    mirror = traces[..., ::-1]
    extended = np.concatenate([mirror[..., nt - before :], traces, mirror[..., :after]], axis=-1)
    spectrum = np.fft.rfft(extended, norm="ortho")
    spectrum *= response
    return np.fft.irfft(spectrum, extended.shape[-1], norm="ortho")[..., start : start + nt]
