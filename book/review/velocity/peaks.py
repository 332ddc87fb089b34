"""The width and height of the peaks of joint and scalar scans, and the time that they take."""

from time import process_time

import numpy as np
from model import MEASURES, MOTIONS, TIMES, VELOCITIES
from scipy.signal import peak_widths

import indri
from indri import rsf
from indri.book.findings import Findings

SEEDS = range(4)
clean = rsf.read("clean.rsf")
TIME, OFFSET = clean.axes[:2]
VELOCITY = rsf.read("semblance.rsf").axes[1]
# Each event's components, strongest first.
ORDER = np.argsort(-np.abs(MOTIONS), axis=1)


def scan(measure: str, seed: int) -> tuple[np.ndarray, list[float]]:
    """The joint, Z, X and Y panels, and the seconds for the first and for the other three."""
    gather = indri.degrade(clean.data, snr=-6, seed=seed)[0]
    panels, seconds = [], []
    for joint in (True, False):
        start = process_time()
        panels.append(indri.qvscan(gather, TIME, OFFSET, VELOCITY, type=measure, joint=joint, agc=0))
        seconds.append(process_time() - start)
    return np.concatenate([panels[0][None], panels[1]]), seconds


def peak(panel: np.ndarray, time: float, velocity: float) -> tuple[float, float, float]:
    """At an event's time: the peak's width at half height, its error, and its share of the panel's top."""
    profile = panel[:, round(time / TIME.d)]
    top = profile.argmax()
    whole_height = (profile[[top]].astype(float), np.array([0]), np.array([len(profile) - 1]))
    width = peak_widths(profile, [top], prominence_data=whole_height)[0][0] * VELOCITY.d
    return width, abs(VELOCITY.coordinates[top] / velocity - 1), profile[top] / panel.max()


def focused(peaks: np.ndarray) -> np.ndarray:
    """By panel: the seeds in which both shear peaks lie within 2% and reach a third of the panel's top."""
    return ((peaks[..., 2:, 1] < 0.02) & (peaks[..., 2:, 2] > 1 / 3)).all(axis=-1).sum(axis=0)


widths, speedups, focus = {}, {}, {}
with indri.use_threads(1):
    for measure in MEASURES:
        scans, seconds = zip(*(scan(measure, seed) for seed in SEEDS), strict=True)
        events = list(zip(TIMES, VELOCITIES, strict=True))
        peaks = np.array([[[peak(panel, *event) for event in events] for panel in four] for four in scans])
        width = peaks[..., 0].mean(axis=0)
        widths[measure] = [width[0].mean(), *np.take_along_axis(width[1:].T, ORDER[:, :2], 1).mean(axis=0)]
        joint, scalar = np.min(seconds, axis=0)
        speedups[measure], focus[measure] = scalar / joint, focused(peaks)

findings = Findings()
findings.table(
    "peaks",
    f"Velocity scans over {len(SEEDS)} seeds. Widths are at half height, as means over the four events, for "
    "the joint scan and for each event's strongest and second component. A shear wave is in focus if its "
    "peak is within 2% of its velocity and reaches a third of the panel's highest.",
    [
        "Measure",
        "Width (m/s): joint / strongest / second",
        "Seeds with both shear waves in focus: joint / Z / X / Y",
        "Time of three scalar scans over joint",
    ],
    [
        [
            measure.capitalize(),
            " / ".join(f"{width:.0f}" for width in widths[measure]),
            " / ".join(map(str, focus[measure])),
            f"{speedups[measure]:.1f}",
        ]
        for measure in MEASURES
    ],
)
joint, *scalar = np.transpose(list(widths.values()))
strongest, second = joint / scalar
findings.claim(
    "Quaternion velocity spectra are sharper than scalar ones, by all four measures.",
    f"Joint peaks are {strongest.min():.2f} to {strongest.max():.2f} times as wide as on an event's "
    f"strongest component, and {second.min():.2f} to {second.max():.2f} times as wide as on its second.",
    *(strongest < 0.95),
    *(second < 0.95),
)
findings.claim(
    "One quaternion scan is quicker than three scalar ones.",
    "Speed-up: " + ", ".join(f"{measure} {speedup:.1f}" for measure, speedup in speedups.items()) + ".",
    *(speedup > 1 for speedup in speedups.values()),
)
counts = np.sum(list(focus.values()), axis=0)
findings.claim(
    "A quaternion scan focuses both the fast and the slow shear wave.",
    "Both are in focus in {} of {} joint scans; on Z alone in {}, on X in {} and on Y in {}.".format(
        counts[0], len(SEEDS) * len(MEASURES), *counts[1:]
    ),
    *(seeds[0] == len(SEEDS) for seeds in focus.values()),
)
findings.print()
