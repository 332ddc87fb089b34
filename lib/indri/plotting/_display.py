"""What is done to samples for display: differences, gain, spectra and decibels."""

from collections.abc import Sequence

import numpy as np

from indri._core.arrays import Array, Doubles, Floats, first_bad_sample, peak_scale
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri.plotting._sections import Sections

# AGC lifts nothing by over 80 dB, or the tails of synthetic wavelets would look like events.
_LEAST_ENERGY = 1e-8


def _finite(values: Array, cause: str) -> Floats:
    with np.errstate(over="ignore"):
        floats = values.astype(np.float32)
    if first_bad_sample(floats) is not None:
        raise IndriError(f"{cause} is beyond single precision; scale it down")
    return floats


def differences(records: Sequence[Sections]) -> list[Sections]:
    """The first record minus each later one."""
    first, *later = records
    if not later or any(record.values.shape != first.values.shape for record in later):
        raise IndriError("diff=y subtracts later records from the first; give two or more of the same sizes")
    return [
        record._replace(
            values=_finite(first.values.astype(np.float64) - record.values, "the difference"),
            name=f"{first.name} \N{MINUS SIGN} {record.name}"
            if len(later) > 1 and first.name
            else "Difference",
        )
        for record in later
    ]


def _running_mean(energy: Doubles, half: int) -> Doubles:
    nt = energy.shape[-1]
    sums = np.concatenate([np.zeros_like(energy[..., :1]), energy.cumsum(axis=-1)], axis=-1)
    ends, starts = np.minimum(np.arange(nt) + half + 1, nt), np.maximum(np.arange(nt) - half, 0)
    return (sums[..., ends] - sums[..., starts]) / (ends - starts)


def with_time_power(record: Sections, tpow: float) -> Sections:
    times = np.abs(record.along.coordinates)
    with np.errstate(over="ignore", invalid="ignore"):
        gain = np.power(times, tpow, out=np.zeros_like(times), where=times > 0)
        return record._replace(values=_finite(record.values * gain, f"tpow={tpow:g}"))


def with_agc(record: Sections, peers: Sequence[Sections], window: float) -> Sections:
    """Divided by a running RMS over all components: the largest among the `peers` of its size.

    Panels then still compare, and a trace that is dead in one does not brighten in the others.
    """
    if window < 2 * abs(record.along.d):
        raise IndriError(f"agc={window:g} is under two samples of {record.along.d:g}; give a longer window")
    alike = [peer.values for peer in peers if peer.values.shape == record.values.shape]
    half = round(min(window / abs(record.along.d or 1) / 4, record.along.n))
    energies = [np.square(values, dtype=np.float64).mean(axis=1, keepdims=True) for values in alike]
    # Two passes make a triangle, which leaves no step beside a strong event.
    energy = np.max([_running_mean(_running_mean(energy, half), half) for energy in energies], axis=0)
    level = np.sqrt(np.maximum(energy, _LEAST_ENERGY * energy.max() or 1))
    return record._replace(values=(record.values / level).astype(np.float32))


def _reciprocal(axis: Axis, n: int, origin: int, label: str) -> Axis:
    step = 1 / (axis.n * abs(axis.d or 1))
    unit = {"s": "Hz", "ms": "kHz", "": ""}.get(axis.unit, f"1/{axis.unit}")
    return Axis(n, origin * step, step, label, unit)


def _time_spectrum(record: Sections) -> tuple[Array, Axis, float]:
    """The unitary transform, its axis, and the scale that was taken out of it."""
    scale = peak_scale(record.values)
    spectra = np.fft.rfft(record.values / np.float32(scale), norm="ortho")
    return spectra, _reciprocal(record.along, spectra.shape[-1], 0, "Frequency"), scale


def amplitude_spectrum(record: Sections) -> Sections:
    """The RMS over live traces of their amplitude spectra."""
    spectra, frequency, scale = _time_spectrum(record)
    live = np.maximum(record.values.any(axis=-1, keepdims=True).sum(axis=-2, keepdims=True), 1)
    power = np.square(np.abs(spectra), dtype=np.float64).sum(axis=-2, keepdims=True) / live
    return record._replace(
        values=_finite(np.sqrt(power) * scale, "the spectrum"), along=frequency, across=Axis(1)
    )


def fk_spectrum(record: Sections) -> Sections:
    """Amplitudes at positive frequencies. An event of dip p lies along k = p f."""
    spectra, frequency, scale = _time_spectrum(record)
    nx = record.across.n
    rising = spectra if record.across.d >= 0 else spectra[..., ::-1, :]
    amplitudes = np.abs(np.fft.fftshift(np.fft.ifft(rising, axis=-2, norm="ortho"), axes=-2))
    return record._replace(
        values=_finite(amplitudes.astype(np.float64) * scale, "the spectrum"),
        along=frequency,
        across=_reciprocal(record.across, nx, -(nx // 2), "Wavenumber"),
    )


def in_decibels(record: Sections, peers: Sequence[Sections], span: float) -> Sections:
    """Magnitudes relative to the largest of `peers`, down to -`span` dB."""
    peak = max(float(np.abs(peer.values).max()) for peer in peers) or 1
    ratios = np.maximum(np.abs(record.values, dtype=np.float64) / peak, 10 ** (-span / 20))
    return record._replace(values=(20 * np.log10(ratios)).astype(np.float32))
