"""Python peers timed in process, on the binaries that the benchmark wrote: peers.py CASE."""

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


if __name__ == "__main__":
    {"pyshearlets": pyshearlets, "bm3d": bm3d}[sys.argv[1]]()
