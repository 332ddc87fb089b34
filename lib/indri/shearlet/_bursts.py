"""Bursts and swell: power that a few traces have, at some time and frequency, far beyond their neighbours."""

import numpy as np
from scipy import fft

from indri._core.arrays import Bools, Complexes, Floats, Indices, fast_length, squared_modulus
from indri._core.patches import overlap_add, sine_taper, sine_windows
from indri._core.threads import blocks
from indri._core.traces import window_sums
from indri.shearlet._neighbours import mirrored, neighbours_level
from indri.shearlet._noise import LEAST_POWER

# The step between windows, in dominant periods and at the least in samples.
HOP_PERIODS, LEAST_HOP = 1.5, 12
# Traces on each side that a burst and that swell are compared with.
BURST_TRACES, SWELL_TRACES = 5, 20
# Power over the neighbours' at which noise is certain, and down to which GROWTH steps follow it from there.
BURST, BURST_EDGE = 8.0, 0.8
SWELL, SWELL_EDGE = 6.0, 2.0
GROWTH = 4
# Windows of adjacent traces that correlate so well hold an event, however strong.
ALIKE = 0.9
# Adjacent traces whose cross-spectra add up so well over five windows hold the same events.
IN_STEP = 0.75
# Swell lasts: over at least so many windows, the quartiles of its power lie within this ratio.
LEAST_WINDOWS, UNSTEADY = 8, 12.0
# Events this many times the record's upper quartile, as beside a source, vary more from trace to trace.
PROMINENT = 3.0
# The most that such an event, and the coupling of a geophone, raise the power allowed.
MOST_LEEWAY, MOST_COUPLING = 100, 16
# Traces on each side from which a cell is rebuilt, and from which their covariance is taken.
NEAR, FAR = 4, 10
ROUNDS = 2
BATCH = 2048


def _over_frequencies(power: Floats) -> Floats:
    padded = np.pad(power, ((0, 0), (0, 0), (1, 1)), "edge")
    return np.asarray((padded[..., :-2] + padded[..., 2:] + power) / 3, np.float32)


def _followed(certain: Bools, likely: Bools) -> Bools:
    """The `certain` cells, and the `likely` ones that a few steps through such cells reach from them."""
    for _ in range(GROWTH):
        grown = certain.copy()
        for axis in range(grown.ndim):
            source, target = certain.swapaxes(0, axis), grown.swapaxes(0, axis)
            target[1:] |= source[:-1]
            target[:-1] |= source[1:]
        certain = grown & likely
    return certain


def _continues(spectra: Complexes) -> Bools:
    """The (x, f) at which a trace mostly keeps in step with an adjacent one, as events do."""
    cross = spectra[1:] * spectra[:-1].conj()
    sums, bounds = (window_sums(window_sums(part, 2, 1), 1, 2) for part in (cross, abs(cross)))
    in_step = (abs(sums) > IN_STEP * bounds).sum(1) > (bounds > 0).sum(1) / 2
    return np.pad(in_step, ((1, 0), (0, 0))) | np.pad(in_step, ((0, 1), (0, 0)))


def _swell_power(spectra: Complexes, power: Floats) -> Floats:
    """The noise in (x, window, f) `power` that lasts through a trace, and that most traces around lack."""
    recorded = np.asarray(power.any(2))
    traces = np.flatnonzero(recorded.sum(1) >= LEAST_WINDOWS)
    noise = np.zeros_like(power)
    if len(traces) <= BURST_TRACES:
        return noise
    # Muted windows sort first, and are passed over.
    ranks = power.shape[1] - 1 - np.outer(recorded[traces].sum(1) - 1, [0.75, 0.5, 0.25]).astype(np.intp)
    low, steady, high = np.sort(power[traces], axis=1)[np.arange(len(traces)), ranks.T]
    around = mirrored(
        np.arange(len(traces))[:, None] + np.arange(-SWELL_TRACES, SWELL_TRACES + 1), len(traces)
    )
    usual = np.sort(steady[around], axis=1)[:, around.shape[1] // 3]
    certain = (high < UNSTEADY * low) & (steady > np.maximum(SWELL * usual, usual.mean(1, keepdims=True)))
    certain &= ~_continues(spectra[traces])
    swell = _followed(certain, (high < 4 * UNSTEADY * low) & (steady > SWELL_EDGE * usual))
    noise[traces] = (swell * (steady - usual))[:, None]
    return noise * recorded[..., None]


def _like_a_neighbour(spectra: Complexes, x: Indices, window: Indices) -> Bools:
    """Whether these windows have the waveform of an adjacent trace, at any shift and strength."""
    own, others = spectra[x, window], spectra[mirrored(x + np.array([[-1], [1]]), len(spectra)), window]
    correlation = abs(fft.ifft(own * others.conj(), 4 * (spectra.shape[2] - 1), norm="forward")).max(-1)
    return (correlation > ALIKE * np.linalg.norm(own, axis=-1) * np.linalg.norm(others, axis=-1)).any(0)


def _burst_power(spectra: Complexes, power: Floats) -> Floats:
    """The noise in (x, window, f) `power` that the next traces lack around that time."""
    allowed = neighbours_level(power, BURST_TRACES) + LEAST_POWER
    broadband, recorded = allowed.mean(2, keepdims=True), np.asarray(power.any(2))
    leeway = np.clip(broadband / (PROMINENT * np.quantile(broadband[recorded], 0.75)), 1, MOST_LEEWAY)
    coupling = np.median(power.mean(2, keepdims=True) / broadband, axis=1, keepdims=True)
    leeway *= np.clip(coupling / (np.median(coupling[recorded.any(1)]) + LEAST_POWER), 1, MOST_COUPLING)
    # Across gaps, neighbours are less alike.
    leeway /= np.float32(recorded.any(1).mean() ** 2)
    # A burst must matter beside the whole band: the weak ends of a spectrum differ on the best of records.
    certain = power > BURST * leeway * np.maximum(allowed, broadband)
    x, window = np.nonzero(certain.any(2))
    certain[x, window] &= ~_like_a_neighbour(spectra, x, window)[:, None]
    return power * _followed(certain, power > BURST_EDGE * leeway * allowed)


def _rebuilt(spectra: Complexes, signal: Complexes, noise: Floats, cells: Indices) -> Complexes:
    """The Wiener estimates R (R + N)^-1 d of the (x, window, f) `cells` from the traces beside them.

    R is the covariance across traces of the `signal` so far, and N holds the `noise` of each trace.
    """
    nx, _, nf = spectra.shape
    x, window, f = cells[..., None]
    band = mirrored(f + np.arange(-1, 2), nf)[..., None]
    far = x + np.arange(-FAR, FAR + 1)
    taper = sine_taper(2 * FAR + 1) * ((far >= 0) & (far < nx))
    patch = signal[far.clip(0, nx - 1)[:, None], window[..., None], band] * taper[:, None]
    power = squared_modulus(fft.fft(patch, fast_length(2 * (FAR + NEAR) + 1))).mean(1)
    correlation = fft.ifft(power.astype(np.float64)) / np.square(taper).sum(1, keepdims=True)
    lags = np.arange(-NEAR, NEAR + 1)
    near = (x + lags).clip(0, nx - 1), window, f
    level = correlation[:, :1].real + LEAST_POWER
    absent = (near[0] != x + lags) | (spectra[near] == 0)
    covariance = correlation[:, lags[:, None] - lags]
    system = covariance.copy()
    system[:, lags + NEAR, lags + NEAR] += noise[near] + level * np.where(absent, 1e6, 0.01)
    weights = np.linalg.solve(system, spectra[near][..., None])[..., 0]
    return (covariance[:, NEAR] * weights).sum(1)


def find_bursts(panel: Floats, dominant: float) -> Floats:
    """The swell and bursts in an (x, t) panel that peaks near one."""
    hop = fast_length(max(round(HOP_PERIODS / dominant), LEAST_HOP))
    spectra = fft.rfft(sine_windows(panel, hop), norm="ortho")
    signal = spectra.copy()
    for measure in (_swell_power, _burst_power):
        power = _over_frequencies(squared_modulus(signal))
        if not power.any():
            break
        noise = measure(signal, power)
        cells, recorded = np.array(np.nonzero(noise)), signal.copy()
        signal[*cells] = 0
        for _ in range(ROUNDS if cells.size else 0):
            batches = blocks(cells.shape[1], BATCH)
            signal[*cells] = np.concatenate([_rebuilt(recorded, signal, noise, cells[:, b]) for b in batches])
    return overlap_add(fft.irfft(spectra - signal, norm="ortho"), panel.shape[1])
