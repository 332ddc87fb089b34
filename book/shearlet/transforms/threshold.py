"""One threshold rule in three transforms: python threshold.py NOISY CLEAN WAVELET CURVELET SHEARLET.

Each is redundant, or averaged over shifts, so that none is at a loss for depending on where an event lies.
"""

import sys
from collections.abc import Callable

import numpy as np
import pywt
from curvelets.numpy import UDCT

import indri

Bands = list[np.ndarray]
Transform = tuple[Callable[[np.ndarray], Bands], Callable[[Bands], np.ndarray]]
SCALES = 3
# Wavelets and curvelets need sides that halve evenly at every scale.
SIDE_STEP = 32
CURVELET_SHIFTS = [(0, 0), (1, 3), (2, 6), (3, 9)]


def wavelet(shape: tuple[int, ...]) -> Transform:
    """The stationary wavelet transform."""

    def forward(panel: np.ndarray) -> Bands:
        coarse, *levels = pywt.swt2(panel, "sym6", SCALES, trim_approx=True)
        return [coarse, *(band for level in levels for band in level)]

    def inverse(bands: Bands) -> np.ndarray:
        return pywt.iswt2([bands[0], *zip(bands[1::3], bands[2::3], bands[3::3], strict=True)], "sym6")

    return forward, inverse


def curvelet(shape: tuple[int, ...]) -> Transform:
    """The uniform discrete curvelet transform (Nguyen and Chauris, 2010) of shifted copies."""
    udct = UDCT(shape=shape, num_scales=SCALES + 1, wedges_per_direction=3)
    layout = udct.forward(np.zeros(shape))

    def forward(panel: np.ndarray) -> Bands:
        copies = (udct.forward(np.roll(panel, shift, (0, 1))) for shift in CURVELET_SHIFTS)
        return [wedge for copy in copies for scale in copy for cone in scale for wedge in cone]

    def inverse(bands: Bands) -> np.ndarray:
        wedges = iter(bands)
        copies = []
        for shift in CURVELET_SHIFTS:
            nested = [[[next(wedges) for _ in cone] for cone in scale] for scale in layout]
            copies.append(np.roll(udct.backward(nested), np.negative(shift), (0, 1)))
        return np.mean(copies, axis=0)

    return forward, inverse


def shearlet(shape: tuple[int, ...]) -> Transform:
    frame = indri.ShearletFrame(shape, nscale=SCALES)
    return lambda panel: list(frame.forward(panel)), lambda bands: frame.adjoint(np.array(bands))


# Each with its threshold, in multiples of a band's noise level.
MULTIPLES = {wavelet: 3.5, curvelet: 3.0, shearlet: 3.5}


def threshold(
    panel: np.ndarray, transform: Callable[[tuple[int, ...]], Transform], level: float
) -> np.ndarray:
    """Zeroes the coefficients under what white noise of deviation `level` gives their band."""
    extra = [-side % SIDE_STEP for side in panel.shape]
    padded = np.pad(panel, [(more // 2, more - more // 2) for more in extra], "symmetric")
    forward, inverse = transform(padded.shape)
    # With a flat amplitude spectrum, one realisation gives each band's level almost exactly.
    spectrum = np.fft.rfft2(np.random.default_rng(0).standard_normal(padded.shape))
    white = np.fft.irfft2(spectrum / abs(spectrum), padded.shape, norm="ortho").astype(np.float32)
    limits = [level * np.sqrt(np.mean(abs(band) ** 2)) for band in forward(white)]
    kept = [band * (abs(band) > limit) for band, limit in zip(forward(padded), limits, strict=True)]
    return inverse(kept)[extra[0] // 2 :, extra[1] // 2 :][: panel.shape[0], : panel.shape[1]]


if __name__ == "__main__":
    noisy, clean = map(indri.rsf.read, sys.argv[1:3])
    sigma = float(np.std(noisy.data - clean.data))
    for (transform, multiple), target in zip(MULTIPLES.items(), sys.argv[3:], strict=True):
        indri.rsf.write(target, threshold(noisy.data, transform, multiple * sigma), noisy.axes)
