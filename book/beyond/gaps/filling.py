"""The fillings against the removed traces, beside linear interpolation after NMO."""

import sys

import numpy as np
from scipy.interpolate import make_interp_spline

import indri
from indri import rsf
from indri.book.findings import Findings

TITLES = {
    "holes": "Synthetic, all three kinds",
    "nearest": "Viking Graben, 4 near offsets",
    "near": "Viking Graben, 8 near offsets",
    "wide": "Viking Graben, wide gap",
    "scattered": "Viking Graben, scattered traces",
}
# Times and velocities of the primaries, which only the linear interpolation is told.
TRENDS = {
    "cmp": ((0.3, 0.6, 0.9, 1.2), (1600, 1800, 2100, 2400)),
    "viking": ((0.5, 0.8, 1.3, 1.8, 2.4), (1480, 1680, 1850, 2050, 2250)),
}
# An error with half the energy of the removed traces.
USEFUL_DB = 3


def linear_after_nmo(gaps: np.ndarray, times: np.ndarray, offsets: np.ndarray, source: str) -> np.ndarray:
    """Each trace from its live neighbours along the primaries; beyond the last of them, from that alone."""
    live, tau = np.flatnonzero(gaps.any(axis=-1)), np.linspace(times[0], times[-1], 4 * len(times))
    arrivals = np.hypot(tau, offsets[:, None] / np.interp(tau, *TRENDS[source]))
    flat = [np.nan_to_num(make_interp_spline(times, gaps[i])(arrivals[i], extrapolate=False)) for i in live]
    weights = [np.interp(np.arange(len(gaps)), live, live == trace) for trace in live]
    # Where hyperbolas cross, the later reflection is kept.
    ordered = arrivals <= np.minimum.accumulate(arrivals[:, ::-1], axis=1)[:, ::-1]
    rows = zip(arrivals, np.transpose(weights) @ flat, ordered, strict=True)
    return np.array([np.interp(times, arrival[kept], trace[kept], left=0) for arrival, trace, kept in rows])


def scores(name: str) -> list[float]:
    """SNR of the Radon's, sfqpocs's and the linear traces, then the Radon's rms over the true one."""
    source = "cmp" if name == "holes" else "viking"
    files = source, name, f"{name}-radon", f"{name}-qpocs"
    whole, gaps, *filled = (rsf.read(f"{file}.rsf").data for file in files)
    times, offsets = (axis.coordinates for axis in rsf.read(f"{name}.rsf").axes[:2])
    filled.append(linear_after_nmo(gaps, times, offsets, source))
    true, *filled = (times**2 * gather[~gaps.any(axis=-1)] for gather in (whole, *filled))
    return [*(indri.snr(traces, true) for traces in filled), float(filled[0].std() / true.std())]


results = {title: scores(name) for name, title in TITLES.items() if f"{name}.rsf" in sys.argv}
findings = Findings()
findings.claim(
    f"The fast Radon transform can interpolate missing traces (to {USEFUL_DB} dB or more).",
    " ".join(f"{title}: {radon:.1f} dB." for title, (radon, *_) in results.items()),
    *(radon > USEFUL_DB for radon, *_ in results.values()),
)
if near := {title: row[-1] for title, row in results.items() if "near" in title}:
    findings.claim(
        "Near offsets come back at their true amplitude (to 15%).",
        " ".join(f"{title}: {level:.0%}." for title, level in near.items()),
        *(abs(level - 1) < 0.15 for level in near.values()),
    )
findings.table(
    "gaps",
    "SNR of the filled traces in decibels, and the rms of the Radon's over that of the true ones. "
    "All are gained by time squared, so that the deep events count.",
    ["Gaps", "Radon", "sfqpocs", "Linear after NMO", "Amplitude"],
    [[title, *(f"{snr:.1f}" for snr in row[:-1]), f"{row[-1]:.2f}"] for title, row in results.items()],
)
findings.print()
