"""Python peers run in process, on the binaries that the benchmark wrote: peers.py CASE."""

import sys

import numpy as np

from stopwatch import report


def samples(name: str, *shape: int) -> np.ndarray:
    return np.fromfile(f"{name}.rsf@", np.float32).reshape(shape)


def pyshearlets() -> None:
    import FFST

    panel = samples("panel", 512, 512).astype(float)
    report(lambda: FFST.inverseShearletTransformSpect(*FFST.shearletTransformSpect(panel)))


def bm3d() -> None:
    import bm3d

    panel = samples("panel", 512, 512)
    # At 0 dB, half of the power is noise.
    report(lambda: bm3d.bm3d(panel, panel.std() / np.sqrt(2)))


def bm3d_told() -> None:
    """Denoise noisy.rsf into told.bin, given the samples a trace and the clean binary."""
    import bm3d

    noisy = samples("noisy", -1, int(sys.argv[2]))
    scale = noisy.std()
    level = np.std(noisy.ravel() - np.fromfile(sys.argv[3], np.float32))
    (scale * bm3d.bm3d(noisy / scale, level / scale)).astype(np.float32, order="C").tofile("told.bin")


if __name__ == "__main__":
    {"pyshearlets": pyshearlets, "bm3d": bm3d, "bm3d-told": bm3d_told}[sys.argv[1]]()
