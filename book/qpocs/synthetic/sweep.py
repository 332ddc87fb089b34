"""SNR in dB by (method, seed, component, percent removed): python sweep.py CLEAN TARGET."""

import sys

import numpy as np

import indri
from indri import Axis, rsf

METHODS = ("POCS", "QPOCS", "Indri's Wiener")
REMOVED = Axis(7, 10, 10, "Traces removed", "%")
SEEDS = range(1, 6)
ALPHA = 0.3
PUBLISHED = {"packing": "time", "schedule": "linear", "mode": "hard", "w": 0, "pad": 1, "niter": 100}
LAST_THRESHOLDS = (2, 3, 4, 6)


def scores(clean: np.ndarray, perc: float) -> list[np.ndarray]:
    """(seed, component) for each method. Each component has the last threshold that is best on average."""
    records = [indri.degrade(clean, snr=3, perc=perc, seed=seed) for seed in SEEDS]

    def trial(**options: object) -> list[np.ndarray]:
        rebuilt = (indri.qpocs(data, live, alpha=ALPHA, **options) for data, live in records)
        return [indri.snr(result, clean, joint=False) for result in rebuilt]

    def tuned(joint: bool) -> np.ndarray:
        trials = np.array([trial(joint=joint, perci=50, percf=last, **PUBLISHED) for last in LAST_THRESHOLDS])
        best = trials.mean(axis=1, keepdims=True).argmax(axis=0, keepdims=True)
        return np.take_along_axis(trials, best, axis=0)[0]

    return [tuned(joint=False), tuned(joint=True), np.array(trial(method="wiener"))]


if __name__ == "__main__":
    clean = rsf.read(sys.argv[1]).data
    # The record is too small to gain from threads.
    with indri.use_threads(1):
        rsf.write(sys.argv[2], np.stack([scores(clean, perc) for perc in REMOVED.coordinates], -1), [REMOVED])
