"""SNR by threshold, and CPU time: python study.py CLEAN NAME:W:OVERLAP:NSCALE ...

One process makes all the runs, since a program's start-up would take far longer than each of them. The last
setting is also timed at a low and a high threshold.
"""

import sys
import time

import numpy as np

import indri

PERCENTS = np.arange(10, 71, 5)
SEEDS = (1, 2, 3)

clean = indri.rsf.read(sys.argv[1]).data
settings = {}
for name, *words in (setting.split(":") for setting in sys.argv[2:]):
    w, overlap, (nscale,) = (tuple(map(int, word.split(","))) for word in words)
    settings[name] = {"w": w, "overlap": overlap, "nscale": nscale}


def run(seed: int, perc: int, name: str) -> tuple[float, float]:
    noisy, _ = indri.degrade(clean, snr=4, seed=seed)
    start = time.process_time()
    denoised = indri.shearlet_denoise(noisy, perc=perc, **settings[name])
    return time.process_time() - start, indri.snr(denoised, clean)


def typical(seconds: np.ndarray) -> np.ndarray:
    """Of (round, case) times. Each counts against its own round, so that a busy spell falls on all alike."""
    rounds = seconds.mean(axis=1, keepdims=True)
    return np.median(seconds / rounds, axis=0) * np.median(rounds)


with indri.use_threads(1):
    runs = np.array([[[run(seed, perc, name) for name in settings] for perc in PERCENTS] for seed in SEEDS])
    thresholds = np.array([[run(1, perc, list(settings)[-1])[0] for perc in (10, 40, 40)] for _ in range(30)])

rounds = runs[..., 0].reshape(-1, len(settings))
columns = np.median(runs[..., 1], axis=0).T, typical(rounds[::2]), typical(rounds[1::2])
for name, snr, cpu, again in zip(settings, *columns, strict=True):
    print(f"{name}.best={snr.max():.2f} {name}.cpu={cpu:.4f} {name}.again={again:.4f}")
    print(*(f"{name}.snr{perc}={median:.2f}" for perc, median in zip(PERCENTS, snr, strict=True)))
print("low.cpu={:.4f} high.cpu={:.4f} high.again={:.4f}".format(*typical(thresholds)))
