"""Noise that neighbouring traces share, as the gauge length of a DAS fibre makes them.

It has no floor across wavenumbers, so the record is filtered across its traces until it has. Its spectrum
is read near the Nyquist frequency, where a properly sampled record has no signal.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from indri._core.arrays import Floats, squared_modulus
from indri.shearlet._noise import LEAST_POWER, hann

# Patches in traces and samples; about so many along each axis are measured.
PATCH, PATCHES = (64, 32), 8
# The band without signal starts here, in cycles a sample. It must have this share of the peak power.
TOP_BAND, LEAST_SHARE = 0.35, 0.1
# Peaks of fewer wavenumbers are flat events or stripes.
NARROW = 7
# Ranges of power: under the first the noise counts as white, and no more than the second is evened out.
LEAST_RANGE, MOST_RANGE = 4, 100


def trace_colour(panel: Floats) -> Floats | None:
    """The amplitude of an (x, t) panel's noise at each term of a cosine transform along x; None if white."""
    if panel.shape[0] < PATCH[0] or panel.shape[1] < PATCH[1]:
        return None
    across, along = (max(n // PATCHES, size // 2) for n, size in zip(panel.shape, PATCH, strict=True))
    patches = sliding_window_view(panel, PATCH)[::across, ::along].reshape(-1, *PATCH)
    power = np.median(squared_modulus(fft.rfft2(patches * hann(PATCH))), axis=0)
    top = power[:, fft.rfftfreq(PATCH[1]) > TOP_BAND].mean(1)
    if top.mean() <= LEAST_SHARE * power.mean(0).max() + LEAST_POWER:
        return None
    # Dips favour one sign of wavenumber, and noise neither.
    top = ndimage.uniform_filter1d(np.minimum(top, np.roll(top[::-1], 1)), 3, mode="wrap")
    top = ndimage.grey_opening(top, NARROW, mode="wrap")[: PATCH[0] // 2 + 1]
    if top.max() <= LEAST_RANGE * np.quantile(top, 0.25):
        return None
    wavenumbers = np.arange(len(panel)) / (2 * len(panel))
    colour = np.interp(wavenumbers, fft.rfftfreq(PATCH[0]), np.maximum(top / top.max(), 1 / MOST_RANGE))
    return np.sqrt(colour).astype(np.float32)


def coloured(gather: Floats, colour: Floats) -> Floats:
    """A (..., x, t) gather filtered across its traces."""
    return fft.idct(fft.dct(gather, axis=-2) * colour[:, None], axis=-2)
