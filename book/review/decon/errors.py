"""Summed squared errors of quaternion and scalar deconvolution, each at its best parameters."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
from model import SAMPLES, STEP, STRENGTHS, WATER, reflections
from scipy.signal import lfilter

import indri
from indri.book.findings import Findings

SEEDS = range(12)
PERIOD = 2 * WATER / 1500
PREWHITENING = (0.001, 0.01, 0.1)
PREDICTIVE = [
    {"gap": gap, "nf": nf, "eps": eps}
    for (gap, nf), eps in product([(18, 18), (24, 6), (26, 2)], PREWHITENING)
]
SPIKING = [{"gap": 1, "nf": nf, "eps": eps} for nf, eps in product((30, 36, 60), PREWHITENING)]
# The desired output and the ringing trace, each (component, 1, time).
Pair = tuple[np.ndarray, np.ndarray]


def ricker(seed: int, turn: float = 0) -> Pair:
    """Each bounce in the water turns the motion by `turn` degrees about the vertical."""
    times, motions = reflections(seed)
    arrivals = [indri.synth(nc=3, nx=1, nt=SAMPLES, t=times + n * PERIOD, pol=motions) for n in range(10)]
    echoes = [
        (-0.5) ** n * indri.qorient(arrival, angle=n * turn, axis=(0, 0, 1))[0]
        for n, arrival in enumerate(arrivals)
    ]
    return arrivals[0], np.sum(echoes, axis=0)


def minimum_phase(seed: int) -> Pair:
    """Spikes, and those spikes as damped 25 Hz sinusoids that ring at the nearest whole sample."""
    times, motions = reflections(seed)
    spikes = np.zeros((3, 1, SAMPLES))
    np.add.at(spikes[:, 0].T, np.rint(times / STEP).astype(int), motions)
    pole = 0.6 * np.exp(2j * np.pi * 25 * STEP)
    water = np.r_[1, np.zeros(round(PERIOD / STEP) - 1), 0.5]
    return spikes, lfilter(1, np.convolve(np.poly([pole, pole.conjugate()]), water), spikes)


METHODS: dict[str, Callable[..., np.ndarray]] = {
    "Quaternion": partial(indri.qdecon, filter="quaternion"),
    "Scalar": partial(indri.qdecon, joint=False),
    "One real filter for all": partial(indri.qdecon, filter="real"),
}
CASES = {
    "Predictive": (ricker, PREDICTIVE, 20),
    "Spiking": (minimum_phase, SPIKING, 20),
    "Predictive, without noise": (ricker, PREDICTIVE, None),
    "Spiking, without noise": (minimum_phase, SPIKING, None),
    "Predictive, each bounce turns the motion 30°": (partial(ricker, turn=30), PREDICTIVE, 20),
}


def least_errors(
    make: Callable[[int], Pair], settings: list[dict[str, float]], snr: float | None
) -> dict[str, np.ndarray]:
    """For each method, (seed, component) errors at the setting whose total is least."""
    desired, ringing = zip(*map(make, SEEDS), strict=True)
    records = [
        indri.degrade(trace, snr=snr, seed=seed)[0] for seed, trace in zip(SEEDS, ringing, strict=True)
    ]
    least = {}
    for name, method in METHODS.items():
        results = np.array([[method(record, **setting) for record in records] for setting in settings])
        least[name] = min(np.square(results - desired).sum(axis=(3, 4)), key=np.sum)
    return least


errors = {case: least_errors(*parts) for case, parts in CASES.items()}

findings = Findings()
findings.table(
    "errors",
    f"Summed squared errors on X / Y / Z, as means over {len(SEEDS)} seeds. Each method has the best of the "
    f"same {len(PREDICTIVE)} settings. The last column shows what mere pooling of the components gives.",
    ["Deconvolution", *METHODS],
    [
        [case, *(" / ".join(f"{error:.2f}" for error in found.mean(axis=0)) for found in row.values())]
        for case, row in errors.items()
    ],
)
for case in ("Predictive", "Spiking"):
    quaternion, scalar, _ = errors[case].values()
    ratios, wins = quaternion.sum(axis=0) / scalar.sum(axis=0), (quaternion < scalar).sum(axis=0)
    findings.claim(
        f"{case} deconvolution by quaternions has less error than scalar: clearly on X and Y (by a tenth, "
        "we ask), and slightly on Z.",
        f"Ratio of the errors, and wins in {len(SEEDS)} seeds: "
        + ", ".join(f"{name} {r:.2f} ({n})" for name, r, n in zip(STRENGTHS, ratios, wins, strict=True))
        + ".",
        *(ratios < (0.9, 0.9, 1)),
    )
findings.print()
