"""A MATLAB file, with samples in D and SU header words in H, as SEG-Y. Arguments: IN OUT."""

import sys

import numpy as np
import scipy.io
import segyio

WORDS = "tracl fldr tracf cdp trid offset gelev selev sdepth scalel sx gx sut ns dt"
IEEE, FEET = 5, 2

if __name__ == "__main__":
    stored = scipy.io.loadmat(sys.argv[1], squeeze_me=True)
    traces, words = np.ascontiguousarray(stored["D"].T, np.float32), stored["H"]
    spec = segyio.spec()
    spec.samples = np.arange(traces.shape[1]) * words["dt"][0] / 1000
    spec.tracecount, spec.format = len(traces), IEEE
    with segyio.create(sys.argv[2], spec) as file:
        file.bin[segyio.BinField.MeasurementSystem] = FEET
        for number, trace in enumerate(traces):
            # Its scalco is left out: the coordinates are whole feet, as the offsets show.
            file.header[number] = {getattr(segyio.su, key): int(words[key][number]) for key in WORDS.split()}
            file.trace[number] = trace
