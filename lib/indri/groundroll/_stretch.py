"""The powers of reflections and ground roll on a short stretch of the spread."""

import numpy as np
from scipy import ndimage

from indri._core.arrays import Array, Bools, Doubles, Floats, squared_modulus
from indri._core.traces import ramp
from indri.groundroll._broadband import broadband_share
from indri.groundroll._polarisation import coherences
from indri.groundroll._wiener import Model, jointly, separately

# The slowness allowed for dip, in units of 1 / vmin.
_DIP = 0.1
# Reflections count this many times their measured power, since losing them is worse than leaving noise.
# The last pass feeds no other, so it can be generous without letting noise grow.
_FAVOUR, _LAST_FAVOUR = 2.5, 10
# An aliased ridge is sought this far to both sides in wavenumber (cycles a trace), and in frequency (bins).
_RIDGE_WAVENUMBER, _RIDGE_FREQUENCIES = 0.17, (1, 2, 3, 4, 6)
# The trial slownesses across the zone.
_SLOWNESSES = 65
# The noise's shares of a window's power between which reflections must come to be broadband. Elsewhere
# the test would only remove the weaker of two that cross.
_BURIED = (0.45, 0.8)
_WHITE, _DAMPING, _LEAST = 0.04, 1e-4, 1e-12


def _smoothed(values: Array, *widths: float) -> Array:
    return np.asarray(ndimage.gaussian_filter(values, widths, truncate=3))


class Stretch:
    """Neighbouring traces at sorted, signed `offsets`. Spectra are (component, time, frequency, x).

    `times` are in samples, `frequencies` in cycles a sample, and `vmin` in the offsets' unit a sample.
    """

    def __init__(self, offsets: Doubles, step: float, times: Doubles, frequencies: Doubles, vmin: float):
        count = len(offsets)
        step = np.clip(np.ptp(offsets) / (count - 1), step / 2, step)
        span = int(np.clip(round(np.ptp(offsets) / step) + 1, count // 2, 4 * count))
        wavenumbers = np.fft.fftfreq(2 * span)
        self._waves = np.exp(-2j * np.pi * np.outer(offsets / step, wavenumbers)).astype(np.complex64)
        taper = np.sin(np.pi * np.arange(1, count + 1) / (count + 1))
        taper /= np.sqrt(taper @ taper * len(wavenumbers))
        self._analysis = (taper[:, None] * self._waves.conj()).astype(np.complex64)
        self._outwards = {1 if offset >= 0 else -1 for offset in offsets}
        # A hyperbola of velocity v has the slowness x / (v^2 t), and never more than 1 / v.
        slowness = (offsets / vmin / times[:, None]).clip(-1, 1)
        low, high = slowness.min(axis=1).clip(max=0) - _DIP, slowness.max(axis=1).clip(min=0) + _DIP
        middle, half = (
            np.outer(p / 2, frequencies * step / vmin)[..., None] for p in (high + low, high - low)
        )
        beyond = np.abs((wavenumbers - middle + 0.5) % 1 - 0.5) - half
        trials = np.linspace(low, high, _SLOWNESSES, axis=-1)
        self._trials = trials[:, None] * frequencies[:, None] * step / vmin
        # The zone fades out over the width that the taper gives to a plane wave.
        self._zone = (1.5 * (0.75 - beyond * span)).clip(0, 1).astype(np.float32)

    def _power(self, spectra: Array) -> Floats:
        return _smoothed(squared_modulus(spectra @ self._analysis), 0, 0.4, 0.5, 0)

    def _scattered(self, power: Floats) -> Floats:
        """The floor of the power outside the reflections' zone, which must go on inside it."""
        outside = 1 - self._zone
        count = outside.sum(axis=-1, keepdims=True)
        mean = (np.log(power + _LEAST) * outside).sum(axis=-1, keepdims=True) / (count + _LEAST)
        return np.exp(mean) * (4 * count / power.shape[-1]).clip(max=1)

    def _aliased(self, power: Floats) -> Floats:
        """The power of ridges that enter the zone at a lower frequency and leave it at a higher one."""
        outside, ridges = power * (1 - self._zone), np.zeros_like(power)
        shift = round(_RIDGE_WAVENUMBER * power.shape[-1])
        for sign in self._outwards:
            leaving, entering = np.roll(outside, -sign * shift, -1), np.roll(outside, sign * shift, -1)
            for bins in _RIDGE_FREQUENCIES:
                above, below = leaving[:, :, 2 * bins :], entering[:, :, : -2 * bins]
                between = ridges[:, :, bins:-bins]
                np.maximum(
                    between, np.minimum(np.sqrt(above * below), 3 * np.minimum(above, below)), out=between
                )
        return ridges

    def _broadband(self, signal: Floats, noise: Floats) -> Floats:
        """The `signal`, less what leaks into it under strong noise."""
        strong, whole = (
            _smoothed(part.sum(axis=(2, 3), keepdims=True), 0, 1, 0, 0) for part in (noise, noise + signal)
        )
        buried = ramp(strong / (whole + _LEAST), *_BURIED)
        spectrum = signal.sum(axis=(1, 3)) / self._zone.sum(axis=(0, 2))
        return signal * broadband_share(signal, spectrum, self._trials) ** buried

    def reflections(self, spectra: Array, earlier: Array | None, wanted: Bools, last: bool) -> Array:
        """In the `wanted` (time, frequency) cells, with powers from an `earlier` estimate if any.

        Only the `last` pass solves for the components together, since polarisations need a good estimate.
        """
        power = self._power(spectra)
        floor = self._scattered(power)
        if earlier is None:
            signal = self._zone * np.maximum(power - np.maximum(floor, self._aliased(power)), 0.1 * power)
            noise: Array = power - signal
            levels: Array = np.ones(spectra.shape, np.float32)
        else:
            rest = spectra - earlier
            levels = _smoothed(squared_modulus(rest), 0, 0, 1.5, 0.7) + _LEAST
            levels = np.sqrt(levels / levels.mean(axis=-1, keepdims=True) + 0.03)
            rest /= levels
            signal = self._zone * self._power(earlier)
            noise = self._power(rest) + self._zone * floor / 2
        broadband = self._broadband(signal, noise)
        signal, noise = (_LAST_FAVOUR if last else _FAVOUR) * broadband, noise + (signal - broadband)
        # Traces that stand closer than the step hold noise that no wave of the model can fit.
        white = _WHITE * power.shape[-1] * floor + _DAMPING * power.sum(axis=-1, keepdims=True) + _LEAST

        def by_cell(part: Array) -> Array:
            return np.moveaxis(part, 0, 2)[wanted]

        model = Model(*(by_cell(part).astype(np.float32) for part in (signal, noise, levels, white)))
        if last and earlier is not None and len(spectra) > 1:
            measured = coherences(earlier @ self._analysis, rest @ self._analysis, wanted)
            found = jointly(by_cell(spectra), self._waves.T, model, measured)
        else:
            found = separately(by_cell(spectra), self._waves.T, model)
        result = spectra.copy()
        result[:, wanted] = found.swapaxes(0, 1)
        return result
