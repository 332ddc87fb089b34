"""Traces as continuous, band-limited functions of time: the one definition that every method sums."""

import math

import numpy as np

from indri._core.arrays import Array, Complexes, Doubles, Floats, fast_length, peak_scale, squared_modulus
from indri._core.axis import Axis
from indri._core.threads import blocks, parallel_map
from indri.radon._tables import cis

# The standard deviation of a band edge, over fmax. A sharp edge would ring far beyond the record.
EDGE = 0.04
# Band limits taken from data lie on a ladder, so that similar gathers share a plan.
RUNGS_AN_OCTAVE = 6
MIXES = 64
SAMPLES_A_BLOCK = 1 << 17


def padded(signals: Floats, length: int) -> Floats:
    """With zeros to this length. NumPy's FFT is three times slower if left to add them itself."""
    if signals.shape[-1] >= length:
        return signals[..., :length]
    longer = np.zeros((*signals.shape[:-1], length), np.float32)
    longer[..., : signals.shape[-1]] = signals
    return longer


def analyse(signals: Floats, length: int, count: int) -> Complexes:
    """sum_j signals[:, j] exp(-2 pi i j k / length) for k < count, which may pass the Nyquist bin."""
    # A scaled transform stays in single precision; NumPy runs an unscaled one in double.
    half: Array = np.fft.rfft(padded(signals, length), norm="forward")
    if count > (bins := half.shape[1]):
        half = np.hstack([half, half[:, length - np.arange(bins, count)].conj()])
    return half[:, :count] * length


def synthesise(spectra: Complexes, length: int) -> Floats:
    """Re sum_k spectra[:, k] exp(2 pi i j k / length) for j < length: the adjoint of `analyse`."""
    bins, count = length // 2 + 1, spectra.shape[1]
    half = np.zeros((len(spectra), bins), np.complex64)
    np.multiply(spectra[:, :bins], np.float32(length / 2), out=half[:, :count])
    if count > bins:
        half[:, length - np.arange(bins, count)] += spectra[:, bins:].conj() * np.float32(length / 2)
    half[:, 0] *= 2
    if length % 2 == 0:
        half[:, -1] *= 2
    return np.asarray(np.fft.irfft(half, length), np.float32)


def trace_blocks(traces: int, length: int) -> list[slice]:
    return blocks(traces, SAMPLES_A_BLOCK // length)


def low_pass(frequency: Doubles, corner: float, width: float) -> Doubles:
    """A box from -corner to corner, smoothed by a Gaussian of standard deviation `width`."""
    scale = math.sqrt(2) * width
    gains = [math.erf((corner + f) / scale) + math.erf((corner - f) / scale) for f in frequency.tolist()]
    return np.array(gains) / 2


class Band:
    """Traces, zero outside their record, as d(t) = Re sum_f S(f) exp(2 pi i f (t - start)).

    The gain is one half at `fmin` and `fmax`. With `fmax` at Nyquist (the default) and no `fmin`, d(t)
    passes through the samples. To within `tol`, d(t) is zero outside `start` to `end`, and its spectrum
    above `top`. Being a Fourier series it repeats, but not within the times `clear`.
    """

    def __init__(
        self, time: Axis, fmin: float, fmax: float, tol: float, clear: tuple[float, float] | None = None
    ) -> None:
        self.time, self.fmin, self.fmax = time, fmin, fmax
        self._upper_width = EDGE * fmax
        self._lower_width = min(max(fmin / 3, 1 / (time.n * time.d)), self._upper_width)
        deviations = math.sqrt(2 * math.log(0.5 / min(tol, 0.1)))
        ringing = deviations / (2 * math.pi * (self._lower_width if fmin else self._upper_width))
        self._margin = math.ceil(ringing / time.d)
        self.start = time.o - self._margin * time.d
        self.end = time.o + (time.n - 1 + self._margin) * time.d
        first, last = clear or (self.start, self.end)
        span = max(self.end - min(first, self.start), last - self.start)
        self.length = fast_length(math.ceil(span / time.d) + 1)
        self.period = self.length * time.d
        self.bottom = max(fmin - deviations * self._lower_width, 0)
        self.top = fmax + deviations * self._upper_width
        self.count = min(int(self.top * self.period) + 1, self.length)
        self._gain: Complexes | None = None

    @property
    def frequencies(self) -> Doubles:
        return np.arange(self.count) / self.period

    @property
    def gain(self) -> Complexes:
        if self._gain is None:
            f = self.frequencies
            gain = low_pass(f, self.fmax, self._upper_width) - low_pass(f, self.fmin, self._lower_width)
            gain[1:] *= 2
            self._gain = (gain / self.length).astype(np.float32) * cis(-f * self._margin * self.time.d)
        return self._gain

    def spectra(self, traces: Floats) -> Complexes:
        """(h, t) samples to the (h, f) coefficients S."""
        spectra, gain = np.empty((len(traces), self.count), np.complex64), self.gain

        def transform(rows: slice) -> None:
            np.multiply(analyse(traces[rows], self.length, self.count), gain, out=spectra[rows])

        parallel_map(transform, trace_blocks(len(traces), self.length))
        return spectra

    def traces(self, spectra: Complexes) -> Floats:
        """The adjoint of `spectra`."""
        traces, gain = np.empty((len(spectra), self.time.n), np.float32), self.gain.conj()

        def transform(rows: slice) -> None:
            traces[rows] = synthesise(spectra[rows] * gain, self.length)[:, : self.time.n]

        parallel_map(transform, trace_blocks(len(traces), self.length))
        return traces


def highest_frequency(traces: Floats, dt: float, tol: float, fmin: float) -> float:
    """The lowest `fmax` on the ladder that changes (h, t) traces, above `fmin`, by less than `tol`."""
    # The padding lets an abrupt start or end of the record count as the high frequencies that it is.
    length = fast_length(traces.shape[1] + 16)
    weights = np.full(len(traces), 1 / peak_scale(traces), np.float32)
    # Sums of a few traces with scrambled signs have, on average, the power of the traces in them.
    weights[np.sin(np.arange(len(traces)) ** 2.0) < 0] *= -1
    group = -(-len(traces) // MIXES)
    whole = len(traces) // group * group
    mixes = weights[:whole].reshape(-1, 1, group) @ traces[:whole].reshape(-1, group, traces.shape[1])
    mixes = np.vstack([mixes[:, 0], weights[whole:] @ traces[whole:]])
    power = squared_modulus(np.fft.rfft(mixes, length, norm="forward")).sum(0, dtype=np.float64)
    frequency = np.fft.rfftfreq(length, dt)
    rungs = 0.5 / dt * 2 ** (-np.arange(5 * RUNGS_AN_OCTAVE + 1) / RUNGS_AN_OCTAVE)
    ratios = np.linspace(0.7, 1.3, 61)
    lost = np.interp(frequency / rungs[:, None], ratios, 1 - low_pass(ratios, 1, EDGE)) ** 2 @ power
    enough = (lost <= tol**2 * power[frequency >= fmin].sum()) & (
        rungs > max(fmin, 0.25 / (traces.shape[1] * dt))
    )
    return float(rungs[enough].min(initial=rungs[0]))
