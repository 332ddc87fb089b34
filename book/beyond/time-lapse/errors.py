"""The measured shifts against the true pushdown."""

import numpy as np

from indri import rsf
from indri.book.findings import Findings

HALF_PERIOD_MS, TRUSTED = 14, 0.2
# Later samples of the base have no partner in the monitor.
PAIRED = np.s_[:, :280]


def scores(shift: str, confidence: str) -> tuple[float, float, float]:
    found, true, trust = (rsf.read(f"{name}.rsf").data[PAIRED] for name in (shift, "pushdown", confidence))
    error = 1e3 * np.abs(found - true)
    skipped = error > HALF_PERIOD_MS
    return np.sqrt(np.mean(error**2)), skipped.mean(), np.mean(skipped & (trust > TRUSTED))


results = {
    "Search and phase": scores("shift", "confidence"),
    "Phase alone": scores("phase", "phase-confidence"),
}
findings = Findings()
findings.table(
    "pushdown",
    f"A skip is an error over half a period, and trusted means a confidence over {TRUSTED}.",
    ["Method", "RMS error (ms)", "Skipped", "Skipped and trusted"],
    [[name, f"{rms:.2f}", f"{skips:.1%}", f"{missed:.1%}"] for name, (rms, skips, missed) in results.items()],
)
findings.print()
