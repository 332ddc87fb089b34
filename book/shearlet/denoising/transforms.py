"""One threshold rule in three transforms: python transforms.py NOISY TRIALS WAVELET CURVELET SHEARLET.

Each is redundant, or averaged over shifts, so that none is at a loss for depending on where an event lies.
"""

import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pywt
from curvelets.numpy import UDCT

import indri

Bands = list[np.ndarray]
Transform = tuple[Callable[[np.ndarray], Bands], Callable[[Bands], np.ndarray]]
# Wavelets and curvelets need sides that halve evenly at every scale.
SIDE_STEP = 32
CURVELET_SHIFTS = [(0, 0), (1, 3), (2, 6), (3, 9)]


def wavelet(shape: tuple[int, ...], scales: int) -> Transform:
    """The stationary wavelet transform."""

    def forward(panel: np.ndarray) -> Bands:
        coarse, *levels = pywt.swt2(panel, "sym6", scales, trim_approx=True)
        return [coarse, *(band for level in levels for band in level)]

    def inverse(bands: Bands) -> np.ndarray:
        return pywt.iswt2([bands[0], *zip(bands[1::3], bands[2::3], bands[3::3], strict=True)], "sym6")

    return forward, inverse


def curvelet(shape: tuple[int, ...], scales: int) -> Transform:
    """The uniform discrete curvelet transform (Nguyen and Chauris, 2010) of shifted copies."""
    udct = UDCT(shape=shape, num_scales=scales + 1, wedges_per_direction=3)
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


def shearlet(shape: tuple[int, ...], scales: int) -> Transform:
    frame = indri.ShearletFrame(shape, nscale=scales)
    return lambda panel: list(frame.forward(panel)), lambda bands: frame.adjoint(np.array(bands))


TRANSFORMS = {"Wavelet": wavelet, "Curvelet": curvelet, "Shearlet": shearlet}


class Threshold:
    """Zeroes the coefficients under a multiple of what white noise gives their band. Edges are mirrored."""

    def __init__(self, name: str, shape: Sequence[int], scales: int) -> None:
        extra = [-side % SIDE_STEP for side in shape]
        self._margins = [(more // 2, more - more // 2) for more in extra]
        self._inside = tuple(
            slice(more // 2, more // 2 + side) for more, side in zip(extra, shape, strict=True)
        )
        padded = tuple(map(int, np.add(shape, extra)))
        self._forward, self._inverse = TRANSFORMS[name](padded, scales)
        # With a flat amplitude spectrum, one realisation gives each band's level almost exactly.
        spectrum = np.fft.rfft2(np.random.default_rng(0).standard_normal(padded))
        white = np.fft.irfft2(spectrum / abs(spectrum), padded, norm="ortho").astype(np.float32)
        self._levels = [np.sqrt(np.mean(abs(band) ** 2)) for band in self._forward(white)]

    def __call__(self, panel: np.ndarray, thresholds: Sequence[float]) -> list[np.ndarray]:
        """One result for each threshold, given as the deviation of white noise whose level it matches."""
        bands = self._forward(np.pad(panel, self._margins, "symmetric"))
        pairs = list(zip(bands, self._levels, strict=True))
        kept = ([band * (abs(band) > least * level) for band, level in pairs] for least in thresholds)
        return [self._inverse(strong)[self._inside] for strong in kept]


if __name__ == "__main__":
    source, trials, *targets = sys.argv[1:]
    noisy = indri.rsf.read(source)
    methods = json.loads(Path(trials).read_text(encoding="utf-8"))[Path(source).stem]["methods"]
    for name, target in zip(TRANSFORMS, targets, strict=True):
        best = methods[name]
        (denoised,) = Threshold(name, noisy.data.shape, best["scales"])(noisy.data, [best["threshold"]])
        indri.rsf.write(target, denoised, noisy.axes)
