"""The plain alternative, hard thresholding in f-k windows: thresholding.py BLEND DELAYS ALIGNED SEPARATED.

ALIGNED is the baseline: the blend on each source's clock.
"""

import sys

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indri import Axis, rsf

# The window is in traces and samples.
ITERATIONS, LAST_THRESHOLD, WINDOW = 60, 1e-3, (16, 32)


def shifted(traces: np.ndarray, samples: np.ndarray) -> np.ndarray:
    count = traces.shape[-1]
    phases = np.exp(-2j * np.pi * np.fft.rfftfreq(2 * count) * samples[..., None])
    return np.fft.irfft(np.fft.rfft(traces, 2 * count) * phases)[..., :count]


def _spectra(sources: np.ndarray, taper: np.ndarray) -> np.ndarray:
    hops = [size // 2 for size in taper.shape]
    padding = [(hop, hop + -count % hop) for hop, count in zip(hops, sources.shape[1:], strict=True)]
    windows = sliding_window_view(np.pad(sources, [(0, 0), *padding]), taper.shape, (1, 2))
    return np.fft.rfft2(windows[:, :: hops[0], :: hops[1]] * taper)


def _sources(spectra: np.ndarray, taper: np.ndarray) -> np.ndarray:
    windows, (traces, samples) = np.fft.irfft2(spectra) * taper, (size // 2 for size in taper.shape)
    windows = windows[:, :-1, :, traces:] + windows[:, 1:, :, :traces]
    windows = windows[:, :, :-1, :, samples:] + windows[:, :, 1:, :, :samples]
    return windows.swapaxes(2, 3).reshape(len(windows), traces * windows.shape[1], -1)


def thresholded(blend: np.ndarray, lags: np.ndarray) -> np.ndarray:
    """The (source, x, t) sources of an (x, t) blend."""

    def completed(model: np.ndarray) -> np.ndarray:
        return model + shifted(blend - shifted(model, lags).sum(0), -lags) / len(lags)

    taper = np.outer(*(np.sin(np.pi * (np.arange(size) + 0.5) / size) for size in WINDOW))
    sources = completed(np.zeros((len(lags), *blend.shape)))
    for threshold in np.abs(_spectra(sources, taper)).max() * np.geomspace(0.9, LAST_THRESHOLD, ITERATIONS):
        spectra = _spectra(sources, taper)
        model = _sources(spectra * (np.abs(spectra) > threshold), taper)
        sources = completed(model[:, : blend.shape[0], : blend.shape[1]])
    return sources


record, delays = map(rsf.read, sys.argv[1:3])
blend, lags = record.data.squeeze(), delays.data / record.axes[0].d
for file, sources in zip(sys.argv[3:], (shifted(blend, -lags), thresholded(blend, lags)), strict=True):
    rsf.write(file, sources.astype(np.float32), (*record.axes[:2], Axis(len(lags), 1, 1, "Source")))
