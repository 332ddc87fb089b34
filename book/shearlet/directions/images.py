"""The test images: python images.py OCTAGON STRIPES."""

import sys

import numpy as np

import indri


def octagon(size: int = 128, apothem: float = 42) -> np.ndarray:
    x, y = abs(np.indices((size, size)) - size // 2)
    distance = np.maximum(np.maximum(x, y), (x + y) / np.sqrt(2))
    return np.clip(apothem + 0.5 - distance, 0, 1)


def stripes(width: int = 512, height: int = 96) -> np.ndarray:
    frequency = np.geomspace(0.3, 0.003, width)
    phase = frequency.cumsum()
    # A whole number of cycles, since the transform joins the two ends.
    return np.sin(2 * np.pi * phase * phase[-1].round() / phase[-1])[:, None].repeat(height, axis=1)


for path, image in zip(sys.argv[1:], (octagon(), stripes()), strict=True):
    axes = [indri.Axis(n, 0, 1, label, "pixels") for n, label in zip(image.shape[::-1], "yx", strict=True)]
    indri.rsf.write(path, image, axes)
