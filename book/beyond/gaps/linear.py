"""The plain alternative, linear interpolation after NMO: linear.py GAPS PICKS FILLED."""

import sys

import numpy as np
from scipy.interpolate import make_interp_spline

from indri import rsf

gather, picks = map(rsf.read, sys.argv[1:3])
times, offsets = (axis.coordinates for axis in gather.axes[:2])
live, tau = np.flatnonzero(gather.data.any(axis=-1)), np.linspace(times[0], times[-1], 4 * len(times))
arrivals = np.hypot(tau, offsets[:, None] / np.interp(tau, times, picks.data.ravel()))
flat = [
    np.nan_to_num(make_interp_spline(times, gather.data[i])(arrivals[i], extrapolate=False)) for i in live
]

filled = gather.data.copy()
for trace in np.setdiff1d(range(len(offsets)), live):
    # Beyond the last live trace, that one is copied.
    mixed = np.array([np.interp(trace, live, live == other) for other in live]) @ flat
    # Where hyperbolas cross, the later reflection is kept.
    kept = arrivals[trace] <= np.minimum.accumulate(arrivals[trace, ::-1])[::-1]
    filled[trace] = np.interp(times, arrivals[trace, kept], mixed[kept], left=0)
rsf.write(sys.argv[3], filled, gather.axes)
