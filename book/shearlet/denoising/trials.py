"""Tune each method on one seed and score it on others: python trials.py TARGET RECORD ..."""

import json
import sys
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter1d
from transforms import TRANSFORMS, Threshold

import indri

LEVELS = {"mild": 4.002, "strong": -4.1372}
SCORED_SEEDS = range(1, 6)
PERCENTS = [10, 15, 20, 25, 30, 35, 42, 50, 60, 70, 85]
MULTIPLES = [1.5, 2, 2.5, 3, 3.5, 4, 5]
SCALES = (2, 3, 4)
GAIN_SAMPLES = 125
EDGE_TRACES = 3

# Each factor is varied alone, from the windows of Fig. 4-9.
BASE = {"w": (150, 35), "overlap": (70, 12), "nscale": 3}
PUBLISHED = {(20, 20): (8, 8), (50, 30): (20, 10), (150, 35): (70, 12), (200, 35): (80, 13)}
FACTORS: dict[str, dict[str, dict[str, Any]]] = {
    "window": {f"{w[0]} x {w[1]}": {"w": w, "overlap": shared} for w, shared in PUBLISHED.items()},
    # Small windows, since large ones span the synthetics whatever their overlap.
    "overlap": {
        f"{share}%": {"w": (50, 25), "overlap": (50 * share // 100, 25 * share // 100)}
        for share in (0, 40, 60)
    },
    "scales": {str(scales): BASE | {"nscale": scales} for scales in SCALES},
}


def balanced(record: np.ndarray) -> np.ndarray:
    """After automatic gain, so that the first arrivals do not decide the score alone."""
    return (record / np.sqrt(uniform_filter1d(record.astype(float) ** 2, GAIN_SAMPLES))).astype(np.float32)


@cache
def threshold(name: str, shape: tuple[int, ...], scales: int) -> Threshold:
    return Threshold(name, shape, scales)


class Trial:
    def __init__(self, clean: np.ndarray, snr: float) -> None:
        self.clean = clean
        self.tuning, *self.scored = (
            indri.degrade(clean, snr=snr, seed=seed)[0] for seed in (0, *SCORED_SEEDS)
        )
        self.sigma = float(np.std(self.tuning - clean))

    def snrs(self, results: Sequence[np.ndarray]) -> list[float]:
        return [float(indri.snr(result, self.clean)) for result in results]

    def score(self, method: Callable[[np.ndarray], np.ndarray]) -> dict[str, Any]:
        """SNR and its spread, the share of amplitude kept, and RMS error at the sides over that inside."""
        results = np.array([method(noisy) for noisy in self.scored])
        snrs, errors = self.snrs(list(results)), np.mean((results - self.clean) ** 2, axis=(0, 2))
        sides, inside = np.r_[errors[:EDGE_TRACES], errors[-EDGE_TRACES:]], errors[EDGE_TRACES:-EDGE_TRACES]
        return {
            "snr": np.mean(snrs),
            "spread": np.std(snrs, ddof=1),
            "kept": float(np.vdot(results.mean(axis=0), self.clean) / np.vdot(self.clean, self.clean)),
            "edge": float(np.sqrt(sides.mean() / inside.mean())),
        }

    def thesis(self, options: dict[str, Any]) -> dict[str, Any]:
        curve = self.snrs([indri.shearlet_denoise(self.tuning, perc=perc, **options) for perc in PERCENTS])
        best = PERCENTS[np.argmax(curve)]
        score = self.score(lambda noisy: indri.shearlet_denoise(noisy, perc=best, **options))
        return score | {"curve": curve, "perc": best}

    def transform(self, name: str) -> dict[str, Any]:
        thresholds = [self.sigma * multiple for multiple in MULTIPLES]
        table = [
            self.snrs(threshold(name, self.clean.shape, scales)(self.tuning, thresholds)) for scales in SCALES
        ]
        row, column = np.unravel_index(np.argmax(table), np.shape(table))
        method = threshold(name, self.clean.shape, SCALES[row])
        score = self.score(lambda noisy: method(noisy, [thresholds[column]])[0])
        return score | {"scales": SCALES[row], "threshold": thresholds[column]}

    def run(self) -> dict[str, Any]:
        factors = {
            factor: {name: self.thesis(options) for name, options in settings.items()}
            for factor, settings in FACTORS.items()
        }
        tried = [result for results in factors.values() for result in results.values()]
        methods = {
            "Thesis": max(tried, key=lambda result: max(result["curve"])),
            **{name: self.transform(name) for name in TRANSFORMS},
            "Our default": self.score(indri.shearlet_denoise),
            "Ours, given sigma": self.score(lambda noisy: indri.shearlet_denoise(noisy, sigma=self.sigma)),
        }
        return {"factors": factors, "methods": methods}


if __name__ == "__main__":
    target, *sources = map(Path, sys.argv[1:])
    trials = {}
    for source in sources:
        record = indri.rsf.read(source).data
        clean = balanced(record) if source.stem == "shot" else record
        for level, snr in LEVELS.items():
            # These panels are too small to gain from threads.
            with indri.use_threads(1):
                result = Trial(clean, snr).run()
            title = f"{source.stem.capitalize()}, {snr:.0f} dB"
            trials[f"{source.stem}-{level}"] = {"title": title, "snr": snr, "percents": PERCENTS, **result}
    target.write_text(json.dumps(trials, indent=1), encoding="utf-8")
