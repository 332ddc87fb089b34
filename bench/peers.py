"""Python peers run in process, on the binaries that the benchmark wrote: peers.py CASE."""

import contextlib
import sys
from collections.abc import Callable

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


def told(denoise: Callable[[np.ndarray, float], np.ndarray]) -> None:
    """Denoise noisy.rsf into told.bin, given the clean binary and the shape after the first axis."""
    noisy = samples("noisy", -1, *map(int, sys.argv[3:]))
    scale = noisy.std()
    level = np.std(noisy.ravel() - np.fromfile(sys.argv[2], np.float32))
    (scale * denoise(noisy / scale, level / scale)).astype(np.float32, order="C").tofile("told.bin")


def bm3d_told() -> None:
    import bm3d

    told(bm3d.bm3d)


def bm4d_told() -> None:
    import bm4d

    told(bm4d.bm4d)


def pydrr() -> None:
    """Fill the 5-D gaps.rsf into pydrr.bin by damped rank reduction, given the rank."""
    # It uses two names that NumPy 2 dropped.
    vars(np).update(complex_=np.complex128, mat=np.asmatrix)
    from pydrr import drr5drecon

    gaps = samples("gaps", 6, 6, 6, 6, -1).T.astype(float)
    mask = np.broadcast_to(gaps.any(axis=0), gaps.shape).astype(float)

    def fill() -> None:
        with contextlib.redirect_stdout(None):
            filled = drr5drecon(gaps, mask, flow=0, fhigh=85, N=int(sys.argv[2]), K=4, Niter=30)
        filled.T.astype(np.float32, order="C").tofile("pydrr.bin")

    report(fill)


if __name__ == "__main__":
    cases = pyshearlets, bm3d, bm3d_told, bm4d_told, pydrr
    {case.__name__.replace("_", "-"): case for case in cases}[sys.argv[1]]()
