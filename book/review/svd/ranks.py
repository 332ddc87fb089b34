"""Joint and scalar rank filters on flat and dipping events, each at its best rank."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

import indri
from indri import rsf
from indri.book.findings import Findings

SEEDS = range(5)
LEVELS = (3, -3, -9)
PICTURED = -3
Filter = Callable[..., np.ndarray]
# The filter, and the ranks tried; None leaves the choice to it.
FILTERS: dict[str, tuple[Filter, Sequence[int | None]]] = {
    "SVD, best rank": (indri.qsvd, (1, 2, 3, 4, 6, 8, 12)),
    "sfqsvd, defaults": (indri.qsvd, (None,)),
    "SSA, plain form, best rank": (partial(indri.qssa, form="plain", shrink=False, w=0), (1, 2, 3)),
    "sfqssa, defaults": (indri.qssa, (None,)),
}
signals = {name: rsf.read(f"{name}.rsf").data for name in ("flat", "dipping")}


def filtered(events: str, level: int, name: str, joint: bool) -> np.ndarray:
    """(seed, component, x, t) at the rank of least error. Without `joint`, each component has its own."""
    signal, (method, ranks) = signals[events], FILTERS[name]
    records = [indri.degrade(signal, snr=level, seed=seed)[0] for seed in SEEDS]
    results = np.array([[method(record, rank=rank, joint=joint) for record in records] for rank in ranks])
    errors = np.square(results - signal).sum(axis=(1, 3, 4))
    best = np.full(3, errors.sum(axis=1).argmin()) if joint else errors.argmin(axis=0)
    return np.stack([results[rank, :, component] for component, rank in enumerate(best)], axis=1)


def snr(events: str, level: int, name: str) -> np.ndarray:
    """(joint or scalar, seed)."""
    results = (filtered(events, level, name, joint) for joint in (True, False))
    return np.array([[indri.snr(result, signals[events]) for result in seeds] for seeds in results])


def amplitudes(joint: bool) -> np.ndarray:
    """The share of each component's signal that the result holds."""
    signal, result = signals["flat"], filtered("flat", PICTURED, "SVD, best rank", joint).mean(axis=0)
    return (result * signal).sum(axis=(1, 2)) / np.square(signal).sum(axis=(1, 2))


cases = [("flat", level) for level in LEVELS] + [("dipping", PICTURED)]
scores = {case: {name: snr(*case, name) for name in FILTERS} for case in cases}

findings = Findings()
findings.table(
    "ranks",
    f"SNR in dB after joint / scalar rank filters, as means over {len(SEEDS)} seeds. The plain form "
    "keeps its rank at every frequency, also where there is only noise.",
    ["Events", "Input (dB)", *FILTERS],
    [
        [events.capitalize(), str(level), *("{:.1f} / {:.1f}".format(*s.mean(axis=1)) for s in row.values())]
        for (events, level), row in scores.items()
    ],
)
gains = {level: np.subtract(*scores["flat", level]["SVD, best rank"]) for level in LEVELS}
findings.claim(
    "Quaternion SVD removes more noise than scalar SVD.",
    "Gain on flat events: "
    + ", ".join(f"{g.mean():+.1f} dB at {level} dB" for level, g in gains.items())
    + ".",
    *(gain.min() > 0 for gain in gains.values()),
)
joint, scalar = amplitudes(True), amplitudes(False)
findings.claim(
    "Quaternion SVD keeps amplitudes well.",
    "Of the signal on i, j and k it keeps {:.0%}, {:.0%} and {:.0%}; "
    "scalar SVD keeps {:.0%}, {:.0%} and {:.0%}.".format(*joint, *scalar),
    (np.abs(joint - 1) < 0.1).all(),
    np.ptp(joint) < np.ptp(scalar),
)
svd, _, plain, ours = (score[0] for score in scores["dipping", PICTURED].values())
findings.claim(
    "Quaternion SVD suits only flat events; quaternion SSA should denoise dipping ones.",
    f"On dipping events at {PICTURED} dB, SVD gives {svd.mean():.1f} dB, "
    f"plain quaternion SSA {plain.mean():.1f} dB, and sfqssa's defaults {ours.mean():.1f} dB.",
    (plain > svd).all(),
    (ours > svd).all(),
)
findings.print()
