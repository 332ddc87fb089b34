"""Each trace as its neighbours predict it, by a Wiener filter in local f-k windows.

A filtered trace keeps a share of its own noise, which the next iteration would take for signal. So that share
is taken out, as in approximate message passing (Donoho, Maleki and Montanari 2009).
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indri._core.arrays import TINY, Array, Complexes, Floats, squared_modulus
from indri._core.patches import overlap_add, sine_taper, sine_windows

# Where nearly all wavenumbers pass, the rest of the filter is too small to divide by.
MOST_OWN_SHARE = 0.8


class Windows(NamedTuple):
    """Windows of twice `traces` by twice `samples`, which start that far apart. `turn` moves their grid."""

    traces: int
    samples: int
    turn: int


@cache
def _tapered_dft(size: int) -> Complexes:
    return (np.fft.fft(np.eye(size), norm="ortho") * sine_taper(size)).astype(np.complex64)


def _with_neighbours(power: Floats, centre: float) -> Floats:
    """The mean with the frequencies on either side, among which its own has the weight `centre`."""
    padded = np.concatenate([power[..., :1], power, power[..., -1:]], axis=-1)
    return (padded[..., :-2] + padded[..., 2:]) * np.float32((1 - centre) / 2) + power * np.float32(centre)


class _TraceWindows:
    """Between (..., x, column) and (..., window, 2 hop, column), with every trace in two windows."""

    def __init__(self, count: int, hop: int, turn: int) -> None:
        self._count, self._hop, self._lead = count, hop, 5 * turn % hop

    def cut(self, values: Array) -> Array:
        hop, lead = self._hop, self._lead
        padding = [(0, 0)] * (values.ndim - 2) + [(hop + lead, hop + -(self._count + lead) % hop), (0, 0)]
        return sliding_window_view(np.pad(values, padding), 2 * hop, -2)[..., ::hop, :, :].swapaxes(-1, -2)

    def added(self, windows: Array) -> Array:
        summed = windows[..., :-1, self._hop :, :] + windows[..., 1:, : self._hop, :]
        return summed.reshape(*windows.shape[:-3], -1, windows.shape[-1])[..., self._lead :, :][
            ..., : self._count, :
        ]


def predict(gather: Floats, noise: Floats, windows: Windows, threshold: float, band: float) -> Floats:
    """The coherent part of a (component, x, t) gather, whose own noise has the local spectrum of `noise`.

    One filter serves all components. It halves what has `threshold` times the noise's power, and passes
    nothing over `band` cycles a sample.
    """
    (components, traces, samples), hop = gather.shape, windows.samples
    lead, kept = 7 * windows.turn % hop, min(int(2 * hop * band), hop) + 1

    def spectra(values: Floats) -> Complexes:
        cut = sine_windows(np.pad(values, ((0, 0), (0, 0), (lead, 0))), hop)
        whole = np.asarray(np.fft.rfft(cut, norm="ortho"), np.complex64)
        return whole[..., :kept].reshape(components, traces, -1)

    across, size = _TraceWindows(traces, windows.traces, windows.turn), 2 * windows.traces
    dft, weights, fx = _tapered_dft(size), np.square(sine_taper(size)), spectra(gather)
    fk = dft @ across.cut(fx)
    floor: Array = (weights / size) @ across.cut(squared_modulus(spectra(noise)).sum(0))
    floor = _with_neighbours(floor.reshape(len(floor), 1, -1, kept), 1 / 3) * np.float32(threshold)
    power = squared_modulus(fk).sum(0).reshape(len(floor), size, -1, kept)
    pooled = _with_neighbours(power, 1 / 2) + TINY
    stopped = 1 / (1 + np.square(np.minimum(pooled / (floor + 1e-20), 1e6)))
    gain = 1 - stopped
    # The derivative of a coefficient's output by its input, which also moves the gain.
    slope = gain * (1 + stopped * power / (components * pooled))
    own = across.added(weights[:, None] * slope.mean(1).reshape(len(slope), 1, -1))
    own = np.minimum(own, MOST_OWN_SHARE)
    fk *= gain.reshape(len(gain), size, -1)
    predicted = (across.added(dft.conj().T @ fk) - own * fx) * (1 / (1 - own))
    cut = np.fft.irfft(predicted.reshape(components, traces, -1, kept), 2 * hop, norm="ortho")
    return overlap_add(cut, lead + samples)[..., lead:]
