"""Sinusoidal noise, such as power-line hum: finding it, and subtracting it.

A notch in the spectrum makes every strong arrival ring for a second, also above the first break. Here the
sinusoid is fitted by least squares under an AGC, so mostly where the trace is quiet, and is subtracted
(after Butler and Russell, 1993). Traces are (component, trace, t), and frequencies in cycles a sample.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indri._core.arrays import TINY, Bools, Doubles, Floats, Indices, fast_length, rescaled, squared_modulus
from indri._core.levels import SlidingWindow, trace_scales
from indri._core.mutes import unmuted
from indri._core.patches import axis_windows
from indri._core.period import period_of
from indri._core.threads import blocks
from indri._core.traces import refined_peak, window_sums
from indri.conditioning._band import band_pass

# The notches' width, as a share of the lowest frequency.
_WIDTH = 0.02
_MOST_LINES = 8
_MOST_TERMS = 5
# An envelope other than a constant must leave less than this share of what the constant leaves.
_BETTER = 0.97
# A line's power over the median around it. Gaussian noise passes x at one frequency in 2^x.
_ALONE, _AMONG_OTHERS = 40, 14
# Independent frequencies in that median, and the least distance from zero frequency.
_NEIGHBOURHOOD, _FEWEST_CYCLES = 32, 16
# Of the energy that the trace's own envelope explains, the share that hum's envelope must.
_STEADY = 0.85
# A line's power over that four independent frequencies away.
_SHARP = 8
_OVERSAMPLING = 3
_AGC_PERIODS, _SHORTEST_AGC = 6, 48
_SAMPLES_A_BLOCK = 1 << 14


def _agc(traces: Floats, live: Bools, window: SlidingWindow) -> Floats:
    gain = window.gain(traces) * live
    return gain / (gain.max(axis=1, keepdims=True) + TINY)


def _envelopes(gain: Floats) -> list[Floats]:
    """What a sinusoid's amplitude is under the AGC `gain`, which is zero in mutes.

    It may be constant in the record, or have been gained with time, or fade with the trace as a resonance of
    the ground does.
    """
    gained = gain * np.square(np.linspace(0, 1, gain.shape[1], dtype=np.float32))
    return [gain, gained / (gained.max(axis=1, keepdims=True) + TINY), (gain > 0).astype(np.float32)]


def _fit(balanced: Floats, envelope: Floats, waves: Doubles, width: float) -> Doubles:
    """The least-squares fit of `envelope` times ([trace,] wave, t) `waves` times a polynomial, in windows.

    A polynomial of n terms over a time T spans a band of about n / T.
    """
    size = math.ceil((_MOST_TERMS - 1) / width)
    windows = axis_windows(balanced.shape[-1], size, size // 3)
    terms = min(round(windows.size * width) + 2, _MOST_TERMS, windows.size)
    drifts = np.cos(np.arange(terms)[:, None] * np.arccos(np.linspace(-1, 1, windows.size)))
    fitted = np.zeros(balanced.shape)
    for start, taper in zip(windows.starts, windows.weights, strict=True):
        near = slice(start, start + windows.size)
        basis = (waves[..., None, near] * drifts).reshape(len(waves), -1, windows.size) * envelope[
            :, None, near
        ]
        normal = basis @ basis.swapaxes(1, 2)
        normal += np.eye(basis.shape[1]) * (1e-12 * normal.max(axis=(1, 2), keepdims=True) + 1e-100)
        amplitudes = np.linalg.solve(normal, basis @ balanced[..., near].transpose(1, 2, 0))
        fitted[..., near] += taper * (amplitudes.swapaxes(1, 2) @ basis).swapaxes(0, 1)
    return fitted


def _subtract(traces: Floats, live: Bools, window: SlidingWindow, lines: Doubles, width: float) -> Floats:
    """Traces less sinusoids that may drift within `width`. `lines` is (trace or 1, line).

    `live` is false in mutes, and `window` is that of the AGC.
    """
    phase = 2 * np.pi * lines[..., None] * np.arange(traces.shape[-1])
    waves = np.concatenate([np.cos(phase), np.sin(phase)], axis=1)
    gain = _agc(traces, live, window)
    balanced, envelopes = traces * gain, np.array(_envelopes(gain))
    misfits = np.array([balanced - _fit(balanced, envelope, waves, width) for envelope in envelopes])
    energies = np.einsum("ecxt,ecxt->ex", misfits, misfits)
    energies[0] *= _BETTER
    best, rows = energies.argmin(axis=0), np.arange(len(gain))
    # Strong hum hides where the trace is quiet, so the AGC is taken again without it.
    gain += TINY
    again = _agc((misfits[best, :, rows].swapaxes(0, 1) / gain).astype(np.float32), live, window)
    fitted = _fit(traces * again, envelopes[best, rows] / gain * again, waves, width)
    return (traces - fitted / (again + TINY)).astype(np.float32)


def _height(power: Floats) -> Floats:
    """(trace, frequency) power over its running median, which on a slope is that of the higher side.

    It is 0 but at peaks as sharp as a steady sinusoid's, which those of dispersed ground roll are not.
    """
    count, half = power.shape[1], _OVERSAMPLING * _NEIGHBOURHOOD // 2
    padded = np.pad(power, ((0, 0), (half, 2 * half)), mode="reflect")
    runs = sliding_window_view(padded, 2 * half, axis=1)[:, ::half, ::_OVERSAMPLING]
    medians = np.sort(runs, axis=-1)[..., runs.shape[-1] // 2]
    background = np.repeat(np.maximum(medians[:, :-1], medians[:, 1:]), half, axis=1)[:, :count]
    means, away = window_sums(padded, _OVERSAMPLING, 1) / (2 * _OVERSAMPLING + 1), 4 * _OVERSAMPLING
    flanks = means[:, half - away :][:, :count] + means[:, half + away :][:, :count]
    floor = 1e-9 * power.max(axis=1, keepdims=True) + TINY
    return power * (power > _SHARP * flanks / 2) / np.maximum(background, floor)


def _find(traces: Floats, live: Bools, window: SlidingWindow) -> Doubles:
    """Each trace's hum, as (trace, line) frequencies, strongest first and then zeros.

    Reverberations also make sharp peaks, but they fade with the record, and so are passed over. A weak line
    counts if other traces have it clearly.
    """
    nx, nt = live.shape
    lines = np.zeros((nx, _MOST_LINES))
    if nt < 4 * _FEWEST_CYCLES:
        return lines
    gain = _agc(traces, live, window)
    length, balanced = fast_length(_OVERSAMPLING * nt), traces * gain
    constant, gained, fading = (
        squared_modulus(np.fft.rfft(balanced * envelope, length, norm="ortho")).sum(axis=0)
        / (np.square(envelope).sum(axis=1, keepdims=True) + TINY)
        for envelope in _envelopes(gain)
    )
    power, height = (
        np.maximum(constant, gained),
        np.max([_height(p) for p in (constant, gained, fading)], axis=0),
    )
    peaks = power >= _STEADY * fading
    peaks[:, 1:-1] &= (power[:, 1:-1] > power[:, :-2]) & (power[:, 1:-1] >= power[:, 2:])
    peaks[:, : _OVERSAMPLING * _FEWEST_CYCLES] = peaks[:, -length // 200 - 1 :] = False
    shared = window_sums(np.count_nonzero(peaks & (height > _ALONE), axis=0), 1) >= max(2, nx / 50)
    strength = np.where(peaks & (height > np.where(shared, _AMONG_OTHERS, _ALONE)), power, 0)
    for found in lines.T:
        rows = np.flatnonzero(strength.any(axis=1))
        best = strength[rows].argmax(axis=1)
        found[rows] = (best - 1 + refined_peak(power[rows, best + np.arange(-1, 2)[:, None]])) / length
        # A strong line's side lobes are not lines.
        bins = np.abs(np.arange(power.shape[1]) - best[:, None]) * nt / length
        strength[rows] *= (bins > 2) & (strength[rows] * bins**2 > power[rows, best][:, None])
    return lines


def _without_drift(traces: Floats, live: Bools, typed: Doubles) -> Floats:
    """Less any strong bias or swell, which would hide from the AGC where a trace is quiet.

    Other traces are left alone, since a low cut spreads their arrivals into those quiet parts.
    """
    rest = live * band_pass(traces, min([_FEWEST_CYCLES / 4 / max(live.shape[1], 16), *typed / 4]), 0)
    hidden = np.square(traces - rest).sum(axis=0) > np.square(rest).sum(axis=0)
    return np.where((3 * hidden.sum(axis=1) > live.sum(axis=1))[:, None], rest, traces)


def without_hum(traces: Floats, typed: Doubles, find: bool, width: float | None) -> tuple[Floats, Doubles]:
    """The traces less the `typed` lines and any that are found; and the latter, once for each trace."""
    scales = trace_scales(traces)
    live, unit = unmuted(traces), traces / scales
    result = _without_drift(unit, live, typed)
    before = result.copy()
    window = SlidingWindow(max(_AGC_PERIODS * period_of(result), _SHORTEST_AGC), traces.shape[-1])

    def subtract(rows: Indices, lines: Doubles) -> None:
        own_width = width or _WIDTH * float(np.median(lines.min(axis=1)))
        for near in blocks(len(rows), _SAMPLES_A_BLOCK // (lines.shape[1] * traces.shape[-1])):
            some, own = rows[near], lines[near] if len(lines) > 1 else lines
            result[:, some] = _subtract(result[:, some], live[some], window, own, own_width)

    if len(typed):
        subtract(np.flatnonzero(live.any(axis=1)), np.unique(typed)[None])
    found = _find(result, live, window) if find else np.zeros((len(live), 0))
    counts = np.count_nonzero(found, axis=1)
    for count in np.unique(counts[counts > 0]):
        subtract(np.flatnonzero(counts == count), found[counts == count, :count])
    return rescaled(unit - (before - result), scales), found[found > 0]
