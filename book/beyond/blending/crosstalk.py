"""The SNR of the sources in the blend, and as three methods separate them."""

import sys

import numpy as np
from clocks import Trial
from thresholding import thresholded

import indri
from indri.book.findings import Findings

TITLES = {
    "pair": "Synthetic hyperbolas",
    "viking": "Marine shots, one-sided",
    "seabed": "Ocean-bottom split spread, one apex 1 km off",
    "land": "Raw land shots, two apexes",
}
METHODS = ("Blended", "Plain f-k thresholding", "method=radon", "Default")
WINDOWS = ((16, 32), (32, 64), (32, 128))
LEAST_GAIN_DB = 10


def scores(trial: Trial) -> np.ndarray:
    """For each method the SNR as recorded and under AGC. Thresholding gets its best window for each."""
    weights = trial.recorded(), trial.recorded() * trial.agc()

    def snr(estimate: np.ndarray) -> list[float]:
        return [indri.snr(estimate * weight, trial.true * weight) for weight in weights]

    peer = np.max([snr(thresholded(trial.blend, trial.lags, window)) for window in WINDOWS], 0)
    return np.array([snr(trial.aligned), peer, snr(trial.read("-panels")), snr(trial.read("-separated"))])


results = {title: scores(Trial(name)) for name, title in TITLES.items() if f"{name}.rsf" in sys.argv}
blended, peer, panels, default = np.stack(list(results.values()), 1)


def span(gains: np.ndarray) -> str:
    return f"{gains.min():.1f} to {gains.max():.1f} dB"


findings = Findings()
findings.claim(
    f"The fast Radon transform can separate hyperbolic sources (gaining {LEAST_GAIN_DB} dB or more).",
    f"The panels alone take the synthetic from {blended[0, 0]:.1f} to {panels[0, 0]:.1f} dB.",
    panels[0, 0] - blended[0, 0] > LEAST_GAIN_DB,
)
findings.claim(
    f"Given only the delays, the default gains {LEAST_GAIN_DB} dB or more, wherever the apexes lie.",
    f"It gains {span((default - blended)[:, 0])}, and {span((default - blended)[:, 1])} under AGC.",
    *(default - blended > LEAST_GAIN_DB).ravel(),
)
findings.claim(
    "The default beats plain f-k thresholding, for weak arrivals too.",
    f"It leads by {span((default - peer)[:, 0])}, and by {span((default - peer)[:, 1])} under AGC.",
    *(default > peer).ravel(),
)
findings.table(
    "separation",
    "SNR in dB of both sources over the samples that were recorded, and in brackets under their own AGC.",
    ("Record", *METHODS),
    [(title, *(f"{plain:.1f} ({gained:.1f})" for plain, gained in rows)) for title, rows in results.items()],
)
findings.print()
