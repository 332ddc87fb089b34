"""From the cube, a base and a monitor section and the delay between them, in the three files named."""

import sys

import numpy as np
from scipy.ndimage import map_coordinates

from indri import rsf

PUSHDOWN, RESERVOIR = 0.06, 110

cube = rsf.read(sys.argv[1])
base, DT = cube.data[5], cube.axes[0].d
x, t = np.indices(base.shape)
plume = np.exp(-(((x - 50) / 26) ** 2))


def delay(sample: np.ndarray) -> np.ndarray:
    return PUSHDOWN * plume / (1 + np.exp((RESERVOIR + 30 - sample) / 16))


# The delay belongs to the base's times, so find which of those each sample of the monitor came from.
origin = t
for _ in range(10):
    origin = t - delay(origin) / DT
phase = (np.pi * 30 * DT * (origin - RESERVOIR)) ** 2
bright = 6 * base.std() * plume**2 * (1 - 2 * phase) * np.exp(-phase)
monitor = map_coordinates(base, [x, origin], mode="mirror") - bright

for path, panel in zip(sys.argv[2:], (base, monitor, delay(t)), strict=True):
    rsf.write(path, panel.astype(np.float32), cube.axes[:2])
