"""Wiener deconvolution with one quaternion filter a trace."""

import math

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Doubles, Floats, as_floats, fast_length, rescaled, with_components
from indri._core.errors import IndriError, check_range
from indri._core.threads import blocks, parallel_map
from indri.decon._levinson import levinson
from indri.quaternion import hamilton, pack, parts_of

_BLOCK_SAMPLES = 1 << 16
_SURVEYED_TRACES = 64
# Lags up to this share of the design window are searched for reverberation.
_LONGEST_REACH = 1 / 4
_SAMPLES_PER_COEFFICIENT = 200
_FAINT = 0.05


def qdecon(
    data: ArrayLike,
    *,
    nf: int | None = None,
    gap: int | None = None,
    eps: float = 0.001,
    tmin: float | None = None,
    tmax: float | None = None,
    mix: int | None = None,
    scalar: bool = False,
    joint: bool = True,
    dt: float = 1.0,
    t0: float = 0.0,
) -> Floats:
    """Spiking or predictive deconvolution of ([component,] ..., x, t), after Menanno and Mazzotti (2012).

    The result is the prediction error y_t = x_t - sum_m f_m x_(t-gap-m), m = 0..nf-1, for the quaternions f
    that make its energy least. They multiply from the left, and can turn the motion as well as scale it.

    nf: filter length in samples. By default it reaches over the lags at which the traces correlate.
    gap: prediction distance in samples; 1 is spiking. By default the wavelet's length in the
        autocorrelation, which removes echoes and keeps the wavelet.
    eps: prewhitening, as a fraction of the zero-lag autocorrelation.
    tmin, tmax: the design window, on a time axis that starts at `t0` in steps of `dt`.
    mix: neighbouring traces along x that share their autocorrelations. The default is 1 if `nf` is given,
        else enough for 200 samples a coefficient.
    scalar: three components acquire a scalar part, -sum_m f_m . x_(t-gap-m), which is no ground motion and
        is dropped. True returns it as the first of four components.
    joint: False gives each component its own real filter.
    """
    samples = as_floats(data)
    gather = with_components(samples)
    for name, value in {"nf": nf, "gap": gap, "mix": mix}.items():
        check_range(name, value, least=1)
    check_range("eps", eps, least=0, most=1e6)
    if scalar and not (joint and len(gather) == 3):
        raise IndriError("only three components with joint=y acquire a scalar part; drop scalar=y")
    window = _design_window(gather.shape[-1], tmin, tmax, dt, t0)
    span = window.stop - window.start
    vector = joint and len(gather) > 1
    traces = gather.reshape(len(gather) if vector else 1, -1, gather.shape[-1])

    if nf is None or gap is None:
        correlation = _typical_correlation(gather.reshape(len(gather), -1, gather.shape[-1])[..., window])
        gap = gap or _wavelet_length(correlation[0])
        if nf is None:
            nf = _reach(correlation, gap)
            mix = mix or math.ceil(_SAMPLES_PER_COEFFICIENT * nf / span)
    if gap + nf > span:
        raise IndriError(
            f"gap={gap} and nf={nf} reach beyond the design window of {span} samples; "
            "lower them (they count samples), or widen tmin= and tmax="
        )
    filters = _design(traces[..., window], gather.shape[-2], int(nf), int(gap), eps, int(mix or 1))
    errors = _apply(filters, traces, int(gap), slice(None) if scalar else parts_of(len(traces)))
    return errors.reshape((4, *samples.shape[1:]) if scalar else samples.shape)


def _design_window(count: int, tmin: float | None, tmax: float | None, dt: float, t0: float) -> slice:
    check_range("dt", dt, above=0)
    for name, value in {"t0": t0, "tmin": tmin, "tmax": tmax}.items():
        check_range(name, value)
    start = 0 if tmin is None else round(min(max((tmin - t0) / dt, 0), count))
    stop = count if tmax is None else round(min(max((tmax - t0) / dt + 1, 0), count))
    if stop - start < 2:
        raise IndriError(
            f"the design window holds under two samples of a record from {t0:g} to "
            f"{t0 + (count - 1) * dt:g}; give longer traces, or set tmin= and tmax= within them"
        )
    return slice(start, stop)


def _spectra(traces: Array, length: int) -> Array:
    """Of the quaternions' parts; scalar traces keep their one part."""
    spectra = np.fft.rfft(traces, length)
    return spectra if len(traces) == 1 else pack(spectra.view(traces.dtype)).view(spectra.dtype)


def _autocorrelation(traces: Floats, lags: int) -> Doubles:
    """r_l = sum_t x_t conj x_(t-l) over r_0, shaped (part, trace, lag). Zeros for a dead trace.

    In double precision, since the normal equations square the range of the spectrum.
    """
    length = fast_length(traces.shape[-1] + lags)
    spectra = _spectra(traces.astype(np.float64), length)
    mirrored = spectra.conj()
    mirrored[1:] *= -1
    r = np.fft.irfft(hamilton(spectra, mirrored), length)[..., :lags]
    return r / np.where(r[0, :, :1] > 0, r[0, :, :1], 1)


def _typical_correlation(traces: Floats) -> Doubles:
    """The mean (part, lag) autocorrelation of some live traces."""
    live = np.flatnonzero(traces.any(axis=(0, 2)))
    chosen = live[:: -(-len(live) // _SURVEYED_TRACES)] if len(live) else [0]
    lags = max(int(_LONGEST_REACH * traces.shape[-1]), 2)
    return _autocorrelation(traces[:, chosen], lags).mean(axis=1)


def _wavelet_length(r: Doubles) -> int:
    """The lag at which the envelope of an autocorrelation has died, or turns up towards an echo.

    Ringing may keep it from doing either, so the limit is twice the second zero crossing.
    """
    length = 4 * len(r)
    envelope = np.abs(np.fft.ifft(np.fft.hfft(r, length)[: length // 2], length))[: len(r)]
    ends = np.flatnonzero((envelope[:-1] < _FAINT * envelope[0]) | (np.diff(envelope) > 0))
    crossings = np.flatnonzero(np.diff(r > 0))
    return max(int(min([len(r) // 2, *ends[:1], *(2 * crossings[1:2] + 2)])), 1)


def _reach(r: Doubles, gap: int) -> int:
    """Coefficients to pass the strongest echo's second return, since shot and receiver may both ring."""
    wavelet = _wavelet_length(r[0])
    beyond = np.linalg.norm(r[:, max(gap, wavelet) :], axis=0)
    if not beyond.any():
        return 1
    echo = max(gap, wavelet) + int(beyond.argmax())
    return max(min(2 * echo + wavelet, r.shape[-1]) - gap, 1)


def _trace_blocks(traces: Array) -> list[slice]:
    return blocks(traces.shape[1], _BLOCK_SAMPLES // traces.shape[-1])


def _design(traces: Floats, line: int, nf: int, gap: int, eps: float, mix: int) -> Doubles:
    """Prediction filters (part, trace, nf) for (component, trace, t), whose traces form lines of `line`."""
    pieces = parallel_map(lambda block: _autocorrelation(traces[:, block], gap + nf), _trace_blocks(traces))
    r = np.concatenate(pieces, axis=1)
    if mix > 1:
        mix = min(mix, line)
        sums = np.pad(r.reshape(len(r), -1, line, gap + nf), [(0, 0), (0, 0), (1, 0), (0, 0)]).cumsum(axis=2)
        first = np.clip(np.arange(line) - mix // 2, 0, line - mix)
        r = (sums[:, :, first + mix] - sums[:, :, first]).reshape(r.shape)
    r[0, :, 0] = np.maximum(r[0, :, 0], 1) * (1 + eps)
    systems = r.swapaxes(0, 1)
    filters = parallel_map(
        lambda block: levinson(systems[block, :, :nf], systems[block, :, gap:]),
        blocks(len(systems), _BLOCK_SAMPLES // (len(r) * nf)),
    )
    return np.concatenate(filters).swapaxes(0, 1)


def _apply(filters: Doubles, traces: Floats, gap: int, parts: slice) -> Floats:
    count = traces.shape[-1]
    length = fast_length(count + filters.shape[-1])

    def errors(block: slice) -> Floats:
        peaks = np.abs(traces[:, block]).max(axis=(0, 2))[:, None]
        unit = traces[:, block] / np.where(peaks > 0, peaks, 1)
        response = np.fft.rfft(filters[:, block].astype(np.float32), length)
        predicted = np.fft.irfft(hamilton(response, _spectra(unit, length))[parts], length)
        error = pack(unit)[parts]
        # Ahead of a trace's first arrival the FFT leaves only rounding, which would spoil a mute.
        begun = np.logical_or.accumulate(unit.any(axis=0), axis=-1)
        error[..., gap:] -= (predicted[..., :count] * begun)[..., : count - gap]
        return rescaled(error, peaks)

    return np.concatenate(parallel_map(errors, _trace_blocks(traces)), axis=1)
