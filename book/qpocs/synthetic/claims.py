"""The claims of Figs. 4 and 5."""

from sweep import METHODS, REMOVED

import indri
from indri import rsf
from indri.book.findings import Findings

clean, pocs, qpocs, scores = (rsf.read(f"{name}.rsf").data for name in ("clean", "pocs", "qpocs", "scores"))
findings = Findings()

alone, together = (indri.snr(result, clean, joint=False) for result in (pocs, qpocs))
findings.claim(
    "QPOCS leaves less noise and fewer artefacts than POCS on each component (Fig. 4).",
    "; ".join(f"{c}: {q:.2f} against {p:.2f} dB" for c, q, p in zip("XYZ", together, alone, strict=True))
    + ".",
    *(together > alone),
)

gains = scores[1] - scores[0]
mean = gains.mean(axis=0)
findings.claim(
    "QPOCS has the higher signal-to-noise ratio on every component, whatever share is removed (Fig. 5).",
    f"With both tuned, it is ahead at {(mean > 0).sum()} of {mean.size} points, by {mean.min():+.1f} to "
    f"{mean.max():+.1f} dB (mean {mean.mean():+.1f}), and in {(gains > 0).sum()} of {gains.size} trials.",
    *(mean > 0).flat,
)
findings.table(
    "removed",
    "Signal-to-noise ratio in dB of Figure 5, averaged over seeds and components.",
    ["Traces removed", *(f"{perc:.0f}%" for perc in REMOVED.coordinates)],
    [
        [name, *(f"{db:.1f}" for db in row)]
        for name, row in zip(METHODS, scores.mean(axis=(1, 2)), strict=True)
    ],
)
findings.print()
