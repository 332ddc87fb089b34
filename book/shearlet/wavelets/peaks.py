"""How many frequencies have a spectral peak of their own: python peaks.py TRACE FREQUENCY ..."""

import sys

import numpy as np

import indri

trace = indri.rsf.read(sys.argv[1])
frequency = np.fft.rfftfreq(trace.data.size, trace.axes[0].d)
amplitude = abs(np.fft.rfft(trace.data.ravel()))
# A peak is the summit of a stretch that stands over half of the maximum.
crossings = np.flatnonzero(np.diff(amplitude > amplitude.max() / 2, prepend=False, append=False))
peaks = np.array(
    [frequency[start + amplitude[start:end].argmax()] for start, end in crossings.reshape(-1, 2)]
)
print(f"found={sum(abs(peaks - float(tone)).min() <= 1 for tone in sys.argv[2:])}")
