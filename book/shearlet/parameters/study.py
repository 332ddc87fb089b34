"""SNR by threshold, and CPU time: python study.py CLEAN NAME:W:OVERLAP:NSCALE ...

One process makes all the runs, since a program's start-up would take far longer than each of them.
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


# The settings take turns, so that a busy spell of the machine falls on all alike.
with indri.use_threads(1):
    runs = [[[run(seed, perc, name) for name in settings] for perc in PERCENTS] for seed in SEEDS]

for name, (seconds, snr) in zip(settings, np.transpose(runs, (2, 3, 1, 0)), strict=True):
    medians = np.median(snr, axis=1)
    print(f"{name}.best={medians.max():.2f}")
    print(*(f"{name}.snr{perc}={median:.2f}" for perc, median in zip(PERCENTS, medians, strict=True)))
    for level, part in zip(("low", "middle", "high"), np.split(seconds[:-1], 3), strict=True):
        print(f"{name}.cpu_{level}={part.min():.4f}")
