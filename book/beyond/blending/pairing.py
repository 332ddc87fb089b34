"""Two records as two sources of equal energy, on the first one's axes: pairing.py FIRST SECOND TARGET."""

import sys

import numpy as np

from indri import Axis, rsf

first, second = map(rsf.read, sys.argv[1:3])
traces = min(first.axes[1].n, second.axes[1].n)
sources = np.stack([record.data[:traces] / record.data[:traces].std() for record in (first, second)])
rsf.write(sys.argv[3], sources, (first.axes[0], first.axes[1]._replace(n=traces), Axis(2, 1, 1, "Source")))
