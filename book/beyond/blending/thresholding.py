"""The peer: iterative hard thresholding in f-k windows, under a threshold that falls exponentially."""

import numpy as np
from clocks import shifted
from numpy.lib.stride_tricks import sliding_window_view

ITERATIONS, LAST_THRESHOLD = 60, 1e-3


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


def thresholded(blend: np.ndarray, lags: np.ndarray, window: tuple[int, int]) -> np.ndarray:
    """The (source, x, t) sources of an (x, t) blend. `window` is in traces and samples."""

    def completed(model: np.ndarray) -> np.ndarray:
        return model + shifted(blend - shifted(model, lags).sum(0), -lags) / len(lags)

    taper = np.outer(*(np.sin(np.pi * (np.arange(size) + 0.5) / size) for size in window))
    sources = completed(np.zeros((len(lags), *blend.shape)))
    for threshold in np.abs(_spectra(sources, taper)).max() * np.geomspace(0.9, LAST_THRESHOLD, ITERATIONS):
        spectra = _spectra(sources, taper)
        model = _sources(spectra * (np.abs(spectra) > threshold), taper)
        sources = completed(model[:, : blend.shape[0], : blend.shape[1]])
    return sources
