"""Extraction of one Rayleigh mode from its group velocity."""

import math

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Doubles, Floats, as_floats, fast_length, with_components
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri._core.geometry import check_panels, check_time, coordinates
from indri._core.no_harm import without_harm
from indri._core.scaling import filter_at_unit_scale
from indri._core.source_position import accept_offsets
from indri._core.threads import parallel_map
from indri._core.traces import ramp
from indri.motion._dispersion import FADE, pick_dispersion
from indri.motion._mode_fit import Band, fit_mode, track_wavenumber

_BANDS_PER_OCTAVE = 3
_LEAST_TRACES = 3
# A mode is followed up to this many record lengths past the start.
_LATEST = 1.5


def qrayleigh(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    *,
    f: ArrayLike | None = None,
    v: ArrayLike | None = None,
    extract: bool = False,
    nband: int | None = None,
    smooth: float = 1.0,
    joint: bool = True,
    guard: bool = True,
) -> Floats:
    """Remove or extract one Rayleigh-wave mode, along a dispersion curve that is picked or given.

    This is our own form of Sajeva and Menanno (2017): once corrected for its group velocity and made
    circular, a narrow band of one mode is one quaternion eigenimage. Neither the phase velocity, the
    ellipticity, the order of the components nor the time of the shot is needed. To clean a field record, use
    `qgroundroll`.

    Parameters
    ----------
    data : array ([component,] x, t)
        The shot.
    time : Axis
        Its time axis, in s.
    offset : Axis or array (x,)
        Signed distances from the source. Each side is fitted alone.
    f, v : array, optional
        Frequencies in Hz, and the mode's group velocity at each, or one for all. Only frequencies within the
        range of `f` are touched. By default the curve is that of `pick_dispersion`.
    extract : bool
        Return the mode, not the rest.
    nband : int, optional
        Overlapping bands, evenly spaced in log frequency (default: three an octave).
    smooth : float
        Wavelengths over which the mode's amplitude and phase may drift along the spread. 0 leaves each trace
        free, as published, which follows statics but takes in whatever crosses the mode.
    joint : bool
        False fits each component alone.
    guard : bool
        Work under an AGC that is undone afterwards, keep mutes, and subtract nothing where that would add
        power.

    Returns
    -------
    ndarray
        The shot without the mode, or the mode, shaped as `data`.

    Examples
    --------
    >>> mode = indri.synth(nc=2, nx=48, dx=5, t=0.1, p=1 / 300, f=12, amp=8)
    >>> shot = mode + indri.synth(nc=2, nx=48, dx=5, t=0.5, v=1800)
    >>> time, offset = indri.Axis(500, 0, 0.004), indri.Axis(48, 0, 5)
    >>> indri.snr(indri.qrayleigh(shot, time, offset, f=[1, 40], v=300, extract=True), mode) > 20
    True
    """
    samples = as_floats(data, ndim=2)
    gather = with_components(samples)
    check_time("t", time)
    x, dt = coordinates("offset", offset), time.d
    check_panels("data", samples, (len(x), time.n))
    if gather.ndim > 3:
        raise IndriError(f"data has shape {samples.shape}; give one shot at a time, as ([component,] x, t)")
    check_range("nband", nband, least=1, most=max(gather.shape[-1] // 4, 1))
    check_range("smooth", smooth, least=0)
    picking = f is None and v is None
    if not accept_offsets(gather, time, x, timed=False, needs="f= and v=" if picking else None):
        return np.zeros_like(samples) if extract else samples.copy()
    if picking:
        f, v = pick_dispersion(gather, time, x).widened()
        if not len(f):
            warn("found no surface wave, and removed nothing; check the offsets, or give f= and v=")
            return np.zeros_like(samples) if extract else samples.copy()
    if f is None or v is None:
        raise IndriError("f= and v= make one curve; give both, or neither to have it picked")
    frequency, slowness = _curve(f, v, dt)
    # The guard takes neighbouring traces to be neighbours on the ground.
    order = np.argsort(x, kind="stable")
    gather, x = gather[:, order], x[order]
    sides = _sides(x, slowness, gather.shape[-1] * dt)

    def fitted(part: Floats) -> Floats:
        mode = np.zeros_like(part)
        for side in sides:
            traces = side[part[:, side].any(axis=(0, 2))]
            if len(traces) >= _LEAST_TRACES and np.ptp(x[traces]):
                spread = np.abs(x[traces])
                mode[:, traces] = _one_side(part[:, traces], spread, frequency, slowness, dt, nband, smooth)
        return mode

    def extract_mode(part: Floats, _: slice) -> Floats:
        if not guard:
            return fitted(part)
        return part - without_harm(lambda traces: traces - fitted(traces), part)

    mode = filter_at_unit_scale(extract_mode, gather, joint=joint, balance=True)
    mode *= gather.any(axis=-1, keepdims=True)
    return (mode if extract else gather - mode)[:, order.argsort()].reshape(samples.shape)


def _curve(f: ArrayLike, v: ArrayLike, dt: float) -> tuple[Doubles, Doubles]:
    """Rising frequencies and their group slownesses, without the points that a velocity of 0 leaves out."""
    frequency, velocity = (
        as_floats(np.ravel(a), name).astype(np.float64) for name, a in (("f", f), ("v", v))
    )
    if len(velocity) not in (1, len(frequency)):
        raise IndriError(f"f= has {len(frequency)} values and v= has {len(velocity)}; give as many of each")
    check_range("f", frequency.min(), least=0)
    check_range("v", velocity.min(), least=0)
    order = np.argsort(frequency)
    frequency, velocity = frequency[order], np.broadcast_to(velocity, frequency.shape)[order]
    frequency, velocity = frequency[velocity > 0], velocity[velocity > 0]
    if len(frequency) < 2 or not np.diff(frequency).all():
        raise IndriError(
            "the group velocity spans no band; give it at two or more frequencies, all different"
        )
    if frequency[0] >= 0.5 / dt:
        raise IndriError(f"the curve starts beyond the Nyquist frequency, {0.5 / dt:g}; check its unit")
    return frequency, 1 / velocity


def _sides(x: Doubles, slowness: Doubles, duration: float) -> list[Array]:
    """The traces on each side of the source that the mode can reach, by rising distance."""
    order = np.argsort(np.abs(x))
    order = order[(np.abs(x[order]) - np.abs(x).min()) * slowness.min() < _LATEST * duration]
    sides = [order[x[order] >= 0], order[x[order] < 0]] if (x > 0).any() else [order]
    sides = [side for side in sides if len(side) >= _LEAST_TRACES and np.ptp(x[side])]
    if not sides:
        raise IndriError(
            f"at velocities up to {1 / slowness.min():g} the mode crosses under {_LEAST_TRACES} different "
            f"offsets of those from {x.min():g} to {x.max():g}; check the offsets, and km against m"
        )
    return sides


def _one_side(
    traces: Floats, x: Doubles, f: Doubles, slowness: Doubles, dt: float, nband: int | None, smooth: float
) -> Floats:
    count = traces.shape[-1]
    moveout = (x[-1] - x[0]) * slowness.max() / dt
    length = fast_length(count + math.ceil(min(max(moveout, count / 2), 2 * count)))
    frequency: Array = np.fft.rfftfreq(length, dt)
    bins = np.flatnonzero((frequency >= f[0]) & (frequency <= f[-1]))
    bins = bins[(bins > 0) & (2 * bins < length)]
    if len(bins) < 4:
        raise IndriError(f"the record cannot resolve a band from {f[0]:g} to {f[-1]:g}; give a wider curve")
    frequency = frequency[bins]
    if x[-1] * slowness.max() < dt:
        raise IndriError(f"the mode would reach offset {x[-1]:g} within a sample; check km against m")
    # The group slowness is the wavenumber's derivative, so its integral undoes all dispersion but for one
    # phase a trace (our derivation).
    sampled = np.interp(frequency, f, slowness)
    wavenumber = (np.cumsum(sampled) - sampled / 2) / (length * dt)
    advance = np.exp(2j * np.pi * np.outer(x, wavenumber)).astype(np.complex64)
    spectra = np.fft.rfft(traces, length)
    advance *= _delay_undone(spectra[..., bins] * advance)
    aligned = spectra[..., bins] * advance

    bands = []
    for weights in _band_weights(frequency, nband, count * dt):
        first, last = np.flatnonzero(weights)[[0, -1]]
        inside = slice(first, last + 1)
        means = np.average([frequency, sampled], axis=1, weights=weights).tolist()
        bands.append(Band(inside, weights[inside].astype(np.float32), 1 / (length * dt), *means))
    left = track_wavenumber(aligned, x, bands)
    fits = parallel_map(lambda band: fit_mode(aligned, x, band, left, smooth), bands)
    mode = np.zeros_like(spectra)
    for band, fit in zip(bands, fits, strict=True):
        mode[..., bins[band.bins]] += fit * advance[:, band.bins].conj()
    mode[..., bins] *= _faded_ends(frequency, f[0], f[-1])
    return np.fft.irfft(mode, length)[..., :count].astype(np.float32)


def _faded_ends(frequency: Doubles, low: float, high: float) -> Floats:
    """A band that ended abruptly would ring along the whole trace, and wrap round it."""
    width = (high - low) / 3
    rise = ramp(frequency, low, low + min(low * (FADE - 1), width)) if low else np.float32(1)
    return rise * (1 - ramp(frequency, high - min(high * (1 - 1 / FADE), width), high))


def _delay_undone(aligned: Array) -> Array:
    """The phases that move to time 0 the peak of the summed envelopes, in which each trace has one vote."""
    length = fast_length(4 * aligned.shape[-1])
    envelopes = np.linalg.norm(np.fft.ifft(aligned, length), axis=0)
    votes = envelopes / np.maximum(envelopes.max(axis=-1, keepdims=True), np.finfo(np.float32).tiny)
    return np.exp(2j * np.pi * np.arange(aligned.shape[-1]) * votes.sum(axis=0).argmax() / length)


def _band_weights(frequency: Doubles, nband: int | None, duration: float) -> list[Doubles]:
    """Raised cosines that sum to one. Below a few cycles a record, their spacing turns from log to even."""
    position = np.log2(frequency + 8 / duration)
    position -= position[0]
    count = int(nband or round(_BANDS_PER_OCTAVE * position[-1]) + 1)
    position *= (count - 1) / position[-1]
    distances = [np.abs(position - centre) for centre in range(count)]
    return [
        np.cos(np.pi / 2 * distance) ** 2 * (distance < 1) for distance in distances if distance.min() < 1
    ]
