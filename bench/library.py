"""Indri's calls timed in process, after the imports and with nothing planned: library.py CASE."""

import sys

import numpy as np

import indri
from stopwatch import report


def shearlet() -> None:
    panel = indri.rsf.read("panel.rsf").data
    indri.shearlet_transform(np.ones((8, 8)))
    report(lambda: indri.inverse_shearlet_transform(indri.shearlet_transform(panel)))


def denoise() -> None:
    panel = indri.rsf.read("panel.rsf").data
    indri.shearlet_denoise(panel[:24, :32])
    report(lambda: indri.shearlet_denoise(panel))


if __name__ == "__main__":
    {"shearlet": shearlet, "denoise": denoise}[sys.argv[1]]()
