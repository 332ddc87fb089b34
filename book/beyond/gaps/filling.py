"""Both fillings against the removed traces."""

import sys

import indri
from indri import rsf
from recipes.findings import Findings

TITLES = {
    "holes": "Synthetic, all three kinds",
    "wide": "Viking Graben, wide gap",
    "near": "Viking Graben, near offsets",
    "scattered": "Viking Graben, scattered traces",
}
# An error with half the energy of the removed traces.
USEFUL_DB = 3


def scores(name: str) -> list[float]:
    """SNR of the Radon's and of sfqpocs's traces, as recorded and then gained by time squared."""
    files = "cmp" if name == "holes" else "viking", name, f"{name}-radon", f"{name}-qpocs"
    whole, gaps, *filled = (rsf.read(f"{file}.rsf").data for file in files)
    removed = ~gaps.any(axis=-1)
    times = rsf.read(f"{name}.rsf").axes[0].coordinates
    return [
        indri.snr(gain * gather[removed], gain * whole[removed])
        for gain in (1, times**2)
        for gather in filled
    ]


results = {title: scores(name) for name, title in TITLES.items() if f"{name}.rsf" in sys.argv}
findings = Findings()
findings.claim(
    f"The fast Radon transform can interpolate missing traces (to {USEFUL_DB} dB or more).",
    " ".join(f"{title}: {radon:.1f} dB." for title, (radon, *_) in results.items()),
    *(radon > USEFUL_DB for radon, *_ in results.values()),
)
findings.table(
    "gaps",
    "SNR of the filled traces, in decibels. Early arrivals rule it as recorded; "
    "a gain of time squared lets the deep ones count.",
    ["Gaps", "Radon", "sfqpocs", "Radon, gained", "sfqpocs, gained"],
    [[title, *(f"{snr:.1f}" for snr in row)] for title, row in results.items()],
)
findings.print()
