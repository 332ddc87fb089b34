"""How sharp each panel is, and how well it predicts its gather."""

import sys

import numpy as np

import indri
from indri import rsf
from indri.book.findings import Findings

TITLES = {"close": "Synthetic", "viking": "Viking Graben"}


def support(panel: np.ndarray) -> float:
    """The least share of the samples that holds nine tenths of the energy."""
    energy = np.sort(panel.astype(float) ** 2, axis=None)[::-1].cumsum()
    return float(np.mean(energy < 0.9 * energy[-1]))


def compare(name: str) -> tuple[float, ...]:
    """Support of the sparse and the plain panel, then their misfits."""
    gather, plain, sparse, predicted = (
        rsf.read(f"{name}{part}.rsf") for part in ("", "-plain", "-sparse", "-predicted")
    )
    (time, offset), scan = gather.axes, plain.axes[1]
    slowness = 1 / scan.coordinates if scan.label == "Velocity" else scan.coordinates
    smeared = indri.butterfly_radon(plain.data, time, offset, slowness, adj=False).astype(float)
    smeared *= np.vdot(smeared, gather.data) / np.vdot(smeared, smeared)
    misfits = (10 ** (-indri.snr(model, gather.data) / 20) for model in (predicted.data, smeared))
    return support(sparse.data), support(plain.data), *misfits


results = {title: compare(name) for name, title in TITLES.items() if f"{name}.rsf" in sys.argv}
findings = Findings()
findings.claim(
    "The fast transform pair can be iterated to a panel of high resolution.",
    "Share of the panel that holds 90% of its energy, sparse against plain. "
    + " ".join(f"{title}: {row[0]:.2%} against {row[1]:.2%}." for title, row in results.items()),
    *(sparse < plain / 2 for sparse, plain, _, _ in results.values()),
)
findings.claim(
    "That panel gives the gather back.",
    "Misfit, sparse against plain. "
    + " ".join(f"{title}: {row[2]:.1%} against {row[3]:.1%}." for title, row in results.items()),
    *(sparse < plain / 2 for _, _, sparse, plain in results.values()),
)
findings.print()
