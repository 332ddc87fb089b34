"""An f-k fan filter: python fan.py SOURCE TARGET VELOCITY. Apparent velocities above VELOCITY (m/s) pass."""

import sys

import numpy as np

import indri

source, target, velocity = sys.argv[1:]
gather = indri.rsf.read(source)
time, offset = gather.axes[:2]
padded = (2 * offset.n, 2 * time.n)
f, k = np.fft.rfftfreq(padded[1], time.d), np.fft.fftfreq(padded[0], offset.d)[:, None]
# The gain falls to zero over a further third of the fan's width, since a sharp edge would ring.
gain = np.clip(4 - 3 * float(velocity) * abs(k) / np.maximum(f, f[1]), 0, 1)
filtered = np.fft.irfft2(np.fft.rfft2(gather.data, padded) * gain, padded)
indri.rsf.write(target, filtered[: offset.n, : time.n], gather.axes)
