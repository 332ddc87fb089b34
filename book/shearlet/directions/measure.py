"""How the shearlets turn, and the mean frequency in each band: python measure.py SIDES SCALES."""

import sys

import numpy as np
from shearlets import best_matches

import indri


def ridge_angle(image: np.ndarray) -> float:
    """Degrees clockwise from horizontal, with y running down, from the second moments of the spectrum."""
    power = abs(np.fft.fft2(image)) ** 2
    kx, ky = np.meshgrid(*map(np.fft.fftfreq, image.shape), indexing="ij")
    return round(np.degrees(np.angle((power * (ky - 1j * kx) ** 2).sum())) / 2) % 180


sides, scales = (indri.rsf.read(path).data for path in sys.argv[1:])
angles = [ridge_angle(shearlet) for shearlet in best_matches(sides, scale=1)]
print(f"clockwise={np.sum(np.diff(angles) > 0)}")

power = (abs(np.fft.rfft(scales, axis=1)) ** 2).sum(axis=2)
spectra = {"all": power.sum(axis=0)} | {f"band{band}": power[band] for band in (3, 9, 21)}
for name, spectrum in spectra.items():
    print(f"{name}={np.average(np.fft.rfftfreq(scales.shape[1]), weights=spectrum):.4f}")
