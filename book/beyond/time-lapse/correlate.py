"""The plain alternative, the peak of a sliding cross-correlation: correlate.py MONITOR BASE SHIFT."""

import sys

import numpy as np
from scipy import ndimage

from indri import rsf

# The best of six windows, in traces and samples. The lags, in samples, just cover the true ones.
WINDOW, LAGS = (5, 29), np.arange(-20, 20.1, 0.5)

monitor, base = map(rsf.read, sys.argv[1:3])


def correlation(lag: float) -> np.ndarray:
    advanced = ndimage.shift(monitor.data, (0, -lag), mode="mirror")
    product, power = (ndimage.uniform_filter(advanced * other, WINDOW) for other in (base.data, advanced))
    return product / np.sqrt(power)


best = LAGS[np.argmax([correlation(lag) for lag in LAGS], axis=0)]
# The usual median filter takes out lone cycle skips.
shift = base.axes[0].d * ndimage.median_filter(best, WINDOW)
rsf.write(sys.argv[3], shift.astype(np.float32), base.axes)
