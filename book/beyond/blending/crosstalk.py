"""The SNR of each source before and after separation."""

import sys

from clocks import stages

import indri
from recipes.findings import Findings

TITLES = {"pair": "Synthetic", "viking": "Viking Graben"}
LEAST_GAIN_DB = 10

sentences, gains = [], []
for name in (name for name in TITLES if f"{name}.rsf" in sys.argv):
    for number, (true, aligned, separated) in enumerate(zip(*stages(name), strict=True), 1):
        before, after = indri.snr(aligned, true), indri.snr(separated, true)
        sentences.append(f"{TITLES[name]}, source {number}: from {before:.1f} to {after:.1f} dB.")
        gains.append(after - before)

findings = Findings()
findings.claim(
    f"The fast Radon transform can separate simultaneous sources (gaining {LEAST_GAIN_DB} dB or more).",
    " ".join(sentences),
    *(gain > LEAST_GAIN_DB for gain in gains),
)
findings.print()
