"""The claims of chapters 4 and 5 and of the abstract, from trials.json and a few timings."""

import json
import timeit
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from trials import BASE, EDGE_TRACES, FACTORS

import indri
from indri.book.findings import Findings

TRIALS = json.loads(Path("trials.json").read_text(encoding="utf-8"))
SYNTHETIC = [trial for name, trial in TRIALS.items() if not name.startswith("shot")]
ALL = list(TRIALS.values())
# Smaller differences are within the scatter between seeds, in dB, and between timings, as a ratio.
SNR_MARGIN, TIME_MARGIN = 0.2, 1.15


def span(values: Iterable[float], form: str = ".1f") -> str:
    low, *_, high = sorted(values)
    return f"{low:{form}} to {high:{form}}"


def scores(method: str, key: str, trials: Iterable[Any] = ALL) -> np.ndarray:
    return np.array([trial["methods"][method][key] for trial in trials])


def by_setting(factor: str) -> np.ndarray:
    """SNR as (trial, setting), each with its best threshold."""
    return np.array([[result["snr"] for result in trial["factors"][factor].values()] for trial in ALL])


def mean_by_setting(factor: str) -> str:
    means = zip(FACTORS[factor], by_setting(factor).mean(axis=0), strict=True)
    return ", ".join(f"{snr:.1f} dB at {setting}" for setting, snr in means)


def quality(findings: Findings) -> None:
    noisiest = [trial for trial in SYNTHETIC if trial["snr"] < 0]
    snr = scores("Thesis", "snr", noisiest)
    findings.claim(
        "Results are good even at low SNR, with or without crossing events (taken as a gain of 6 dB).",
        f"From {noisiest[0]['snr']:.1f} dB the synthetics reach {span(snr)} dB. "
        f"Our default reaches {span(scores('Our default', 'snr', noisiest))} dB.",
        *(snr - noisiest[0]["snr"] >= 6),
    )
    kept = scores("Thesis", "kept", SYNTHETIC)
    findings.claim(
        "The signal is preserved (taken as 90% of its amplitude).",
        f"At the threshold with the best SNR, the synthetics keep {span(kept, '.0%')}. "
        f"Our default keeps {span(scores('Our default', 'kept', SYNTHETIC), '.0%')}.",
        *(kept >= 0.9),
    )
    edge = scores("Thesis", "edge", SYNTHETIC)
    findings.claim(
        "Edge effects are very small (taken as a quarter more error than inside).",
        f"On the synthetics' outer {EDGE_TRACES} traces the RMS error is {span(edge)} times that inside. "
        f"For our default it is {span(scores('Our default', 'edge', SYNTHETIC))} times.",
        *(edge <= 1.25),
    )
    leads = {
        name: scores(name, "snr") - scores("Wavelet", "snr") for name in ("Shearlet", "Curvelet", "Thesis")
    }
    findings.claim(
        "Shearlets and curvelets remove noise better than wavelets.",
        f"Under one rule, shearlets differ from stationary wavelets by {span(leads['Shearlet'], '+.1f')} dB "
        f"and curvelets by {span(leads['Curvelet'], '+.1f')} dB. With the thesis's one threshold for all "
        f"bands, shearlets differ by {span(leads['Thesis'], '+.1f')} dB.",
        *(np.r_[leads["Shearlet"], leads["Curvelet"]] > SNR_MARGIN),
    )


def parameters(findings: Findings) -> None:
    percents = np.array(ALL[0]["percents"])
    curves = np.array([trial["factors"]["scales"][str(BASE["nscale"])]["curve"] for trial in ALL])
    best = percents[curves.argmax(axis=1)]
    findings.claim(
        "Raising the threshold helps up to a point, and then removes signal.",
        f"Of {span(percents, 'd')}%, the best is {span(best, 'd')}%, by record and noise level.",
        *((percents[0] < best) & (best < percents[-1])),
    )
    statements = {
        "window": "Longer windows give better results.",
        "overlap": "More overlap gives better results.",
        "scales": "More scales give better results.",
    }
    for factor, statement in statements.items():
        gains = by_setting(factor)[:, -1] - by_setting(factor)[:, 0]
        findings.claim(
            statement,
            f"Mean SNR, with the threshold tuned for each: {mean_by_setting(factor)}. "
            f"From first to last, single trials change by {span(gains, '+.1f')} dB.",
            *(gains > SNR_MARGIN),
        )

    effects = {factor: np.ptp(by_setting(factor), axis=1).mean() for factor in FACTORS}
    near = (percents >= best[:, None] / 1.5) & (percents <= best[:, None] * 1.5)
    effects["threshold"] = np.mean([np.ptp(curve[tried]) for curve, tried in zip(curves, near, strict=True)])
    order = ["window", "threshold", "overlap", "scales"]
    findings.claim(
        "The window matters most, then the threshold, the overlap and the number of scales.",
        "Mean range of SNR over the settings above, and over thresholds within a factor of 1.5 of the best: "
        + ", ".join(f"{factor} {effects[factor]:.1f} dB" for factor in order)
        + ".",
        *(np.diff([effects[factor] for factor in order]) < 0),
    )


def speed(findings: Findings) -> None:
    panel = np.random.default_rng(0).standard_normal((50, 849), np.float32)
    pairs = {
        "window": (FACTORS["window"]["20 x 20"], FACTORS["window"]["200 x 35"]),
        "overlap": (FACTORS["overlap"]["0%"], FACTORS["overlap"]["60%"]),
        "threshold": (BASE | {"perc": 10}, BASE | {"perc": 60}),
        "scales": (FACTORS["scales"]["3"], FACTORS["scales"]["4"]),
    }

    def seconds(options: dict[str, Any]) -> float:
        with indri.use_threads(1):
            return min(
                timeit.repeat(lambda: indri.shearlet_denoise(panel, **{"perc": 25} | options), number=1)
            )

    ratio = {factor: seconds(larger) / seconds(smaller) for factor, (smaller, larger) in pairs.items()}
    findings.claim(
        "Larger windows, more overlap and a higher threshold all take longer; more scales add little.",
        f"On 849 x 50 samples, time is multiplied by {ratio['window']:.1f} from the smallest published "
        f"window to the largest, {ratio['overlap']:.1f} from no overlap to 60%, {ratio['threshold']:.1f} "
        f"from a threshold of 10% to 60%, and {ratio['scales']:.1f} by a fourth scale.",
        *(ratio[factor] > TIME_MARGIN for factor in ("window", "overlap", "threshold")),
        ratio["scales"] <= TIME_MARGIN,
    )


findings = Findings()
for section in (quality, parameters, speed):
    section(findings)
methods = list(ALL[0]["methods"])
findings.table(
    "methods",
    "SNR in dB after denoising: mean and standard deviation over five seeds. The first four methods are "
    "tuned against the truth, and ours are not. Wavelet, curvelet and shearlet share one rule: a hard "
    "threshold at a multiple of each band's noise level, with 2 to 4 scales. All of the shot counts as "
    "signal, so our default is also marked down for what it removes of the shot's own noise.",
    ["Record and noise", *methods],
    [
        [trial["title"], *("{snr:.1f} ± {spread:.1f}".format(**trial["methods"][name]) for name in methods)]
        for trial in ALL
    ],
)
findings.print()
