"""The files of one trial as arrays of (source, offset, time), each source on its own clock."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from indri import rsf

AGC_SECONDS = 0.08


def shifted(traces: np.ndarray, samples: np.ndarray) -> np.ndarray:
    count = traces.shape[-1]
    phases = np.exp(-2j * np.pi * np.fft.rfftfreq(2 * count) * samples[..., None])
    return np.fft.irfft(np.fft.rfft(traces, 2 * count) * phases)[..., :count]


class Trial:
    """`aligned` is the blend with each source's delays undone, and `lags` those delays in samples."""

    def __init__(self, name: str) -> None:
        self.name, self.axes = name, rsf.read(f"{name}.rsf").axes[:2]
        self.true, self.blend = self.read(""), self.read("-blended")
        self.lags = self.read("-delay") / self.axes[0].d
        self.aligned = shifted(self.blend, -self.lags)

    def read(self, suffix: str) -> np.ndarray:
        # Some of the files have a component axis of length one.
        return rsf.read(f"{self.name}{suffix}.rsf").data.squeeze().astype(float)

    def recorded(self) -> np.ndarray:
        """The samples that the delays leave within the record."""
        return np.arange(self.axes[0].n) + self.lags[..., None] < self.axes[0].n - 1

    def agc(self) -> np.ndarray:
        """The gain of the true sources, which stops at ten times that of their median level."""
        level = np.sqrt(gaussian_filter1d(self.true**2, AGC_SECONDS / self.axes[0].d))
        return 1 / (level + 0.1 * np.median(level[level > 1e-6 * level.max()]))
