"""A panel plus seeded erratic noise of its own energy: erratic_noise.py KIND CLEAN.rsf NOISY.rsf."""

import sys

import numpy as np
from scipy import ndimage

import indri


def spikes(white: np.ndarray, chance: np.random.Generator) -> np.ndarray:
    """On 1% of the samples."""
    return white * (chance.random(white.shape) < 0.01)


def bursts(white: np.ndarray, chance: np.random.Generator) -> np.ndarray:
    """40 samples long and 1 to 3 traces wide, one for every four traces."""
    nx, nt = white.shape
    envelope = np.zeros(white.shape)
    for x, t, width in chance.integers((0, 0, 1), (nx, nt - 40, 4), (nx // 4, 3)):
        envelope[x : x + width, t : t + 40] += np.hanning(40)
    return envelope * ndimage.gaussian_filter1d(white, 1)


def swell(white: np.ndarray, chance: np.random.Generator) -> np.ndarray:
    """Low frequencies, on a few traces around every fifteenth on average."""
    centres = chance.permutation(len(white)) < len(white) / 15
    return ndimage.gaussian_filter1d(centres * 1.0, 1)[:, None] * ndimage.gaussian_filter1d(white, 5)


if __name__ == "__main__":
    kind, source, target = sys.argv[1:]
    clean, chance = indri.rsf.read(source), np.random.default_rng(0)
    make = {"spikes": spikes, "bursts": bursts, "swell": swell}[kind]
    noise = make(chance.normal(size=clean.data.shape), chance)
    noise *= np.linalg.norm(clean.data) / np.linalg.norm(noise)
    indri.rsf.write(target, (clean.data + noise).astype(np.float32), clean.axes)
