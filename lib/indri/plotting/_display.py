"""What is done to samples for display: differences, gain, spectra and decibels."""

from collections.abc import Sequence

import numpy as np

from indri._core.arrays import Array, Floats, first_bad_sample, peak_scale
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.levels import SlidingWindow
from indri.plotting._sections import Sections
from indri.plotting._styles import Style

# Of the greatest level. AGC stops here, or a synthetic's round-off and empty traces would look like events.
_LEAST_IN_TRACE, _LEAST_IN_RECORD = 1e-6, 1e-9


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
    sliding = SlidingWindow(window / abs(record.along.d or 1), record.along.n)
    alike = [peer.values for peer in peers if peer.values.shape == record.values.shape]
    levels = np.max([[sliding.levels(gather) for gather in values] for values in alike], axis=0)
    levels = np.maximum(levels, _LEAST_IN_TRACE * levels.max(axis=-1, keepdims=True), dtype=np.float64)
    levels = np.maximum(levels, _LEAST_IN_RECORD * float(levels.max()) or 1)
    gain = np.array([sliding.between(levels.max() / level) for level in levels]) / levels.max()
    return record._replace(values=_finite(record.values * gain[:, None], "the gained record"))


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


def displayed(records: list[Sections], style: Style) -> list[Sections]:
    """One group's records, and then any differences, as they are drawn."""
    given = len(records)
    if style.diff:
        records = records + differences(records)
    if style.tpow:
        records = [with_time_power(record, style.tpow) for record in records]
    if style.agc:
        records = [with_agc(each, records[:given] if style.share else [each], style.agc) for each in records]
    if transform := {"spectrum": amplitude_spectrum, "fk": fk_spectrum}.get(style.type):
        records = [transform(record) for record in records]
    if style.db:
        records = [in_decibels(each, records if style.share else [each], style.db) for each in records]
    return records
