"""The claims of Fig. 8, scored on the traces that were removed."""

import warnings

import numpy as np

import indri
from indri import rsf
from indri.book.findings import Findings

PUBLISHED = {
    "perci": 40,
    "percf": 8,
    "packing": "time",
    "schedule": "linear",
    "mode": "hard",
    "pad": 1,
    "niter": 300,
    "alpha": 0.4,
}

record = rsf.read("record.rsf").data
draws = [indri.degrade(record, perc=40, seed=seed) for seed in (1, 2, 3)]


def trial(**options: object) -> np.ndarray:
    """The SNR in dB of Z, H1, H2 and all three, and the share of the amplitude, averaged over the draws."""
    rows = []
    for data, live in draws:
        rebuilt, truth = indri.qpocs(data, live, **options)[:, ~live], record[:, ~live]
        amplitude = np.linalg.norm(rebuilt) / np.linalg.norm(truth)
        rows.append([*indri.snr(rebuilt, truth, joint=False), indri.snr(rebuilt, truth), amplitude])
    return np.mean(rows, axis=0)


def leakage(**options: object) -> float:
    """What appears on a silent H2, as a share of the amplitude of the other two components."""
    data, live = draws[0]
    with warnings.catch_warnings(action="ignore", category=indri.IndriWarning):
        rebuilt = indri.qpocs(data * np.reshape([1, 1, 0], (3, 1, 1)), live, **options)
    return float(np.sqrt(np.mean(rebuilt[2] ** 2) / np.mean(rebuilt[:2] ** 2)))


with indri.use_threads(1):
    results = {
        "POCS as published": trial(w=(100, 0), joint=False, **PUBLISHED),
        "QPOCS as published": trial(w=(100, 0), **PUBLISHED),
        "POCS in windows of 24 traces": trial(w=(100, 24), joint=False, **PUBLISHED),
        "QPOCS in windows of 24 traces": trial(w=(100, 24), **PUBLISHED),
        "Indri's default": trial(),
    }
pocs, qpocs, narrow_pocs, narrow_qpocs, default = results.values()

findings = Findings()
findings.claim(
    "QPOCS rebuilds the missing traces of a field record, and better than POCS does (Fig. 8).",
    f"On the removed traces, where empty gaps score 0 dB and we ask for 3: {qpocs[3]:.1f} against "
    f"{pocs[3]:.1f} dB as published, and {narrow_qpocs[3]:.1f} against {narrow_pocs[3]:.1f} dB in windows "
    f"of 24 traces. Indri's default gives {default[3]:.1f} dB.",
    qpocs[3] > max(pocs[3], 3),
    narrow_qpocs[3] > max(narrow_pocs[3], 3),
)
findings.claim(
    "Traces rebuilt by POCS are weaker than those rebuilt by QPOCS (Fig. 8).",
    f"They have {pocs[4]:.0%} against {qpocs[4]:.0%} of the true amplitude as published, and "
    f"{narrow_pocs[4]:.0%} against {narrow_qpocs[4]:.0%} in windows of 24 traces. We ask for a lead of 1%.",
    pocs[4] < qpocs[4] - 0.01,
    narrow_pocs[4] < narrow_qpocs[4] - 0.01,
)
leak = leakage(w=(100, 0), **PUBLISHED)
findings.claim(
    "QPOCS does not mix the components.",
    f"With H2 set to zero, the rebuilt H2 has {leak:.1%} of the amplitude of Z and H1. With Indri's "
    f"default it has {leakage():.1%}.",
    leak < 0.01,
)
findings.table(
    "field",
    "The rebuilt traces of the field record: signal-to-noise ratio, and share of the true amplitude.",
    ["", "Z (dB)", "H1 (dB)", "H2 (dB)", "All (dB)", "Amplitude"],
    [[name, *(f"{db:.1f}" for db in row[:4]), f"{row[4]:.0%}"] for name, row in results.items()],
)
findings.print()
