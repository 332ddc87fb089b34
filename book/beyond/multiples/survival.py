"""What goes and what stays. A field gather has no known primaries, so weak ones are planted in it."""

import sys

import numpy as np
from scipy.ndimage import uniform_filter1d
from trends import TRENDS, load

import indri
from indri import rsf
from indri.book.findings import Findings

# Percent slower than the trend, since typed velocities are never exact.
LAGS = (0, 3, 6)
PLANTED = 4 * len(LAGS)
# Velocities under this share of the trend count as multiples, and those within NEAR of it as primaries.
SLOW, NEAR = 0.85, 0.04


def scored(name: str, time: indri.Axis) -> np.ndarray:
    first, last = TRENDS[name].scored
    return np.asarray((time.coordinates >= first) & (time.coordinates <= last))


def semblances(name: str, when: str) -> tuple[float, float]:
    """The highest semblance at each time, averaged: among the multiples, and along the trend."""
    scan = rsf.read(f"{name}-{when}.rsf")
    time, velocities = scan.axes
    share = velocities.coordinates[:, None] / TRENDS[name].velocity(time.coordinates)
    slow, near = (
        (scan.data * zone).max(axis=0)[scored(name, time)].mean()
        for zone in (share < SLOW, abs(share - 1) < NEAR)
    )
    return slow, near


def survival(name: str) -> list[float]:
    """The share of its amplitude that the stack keeps, then that planted primaries keep at each lag."""
    before, after, time, offsets = load(name)
    trend, span = TRENDS[name], scored(name, time)
    velocity = trend.velocity(time.coordinates)
    stacks = [indri.qnmo(gather, time, offsets, velocity, stack=True).ravel() for gather in (before, after)]
    level = np.sqrt(uniform_filter1d(stacks[1].astype(float) ** 2, round(0.3 / time.d)).clip(0))
    groups = np.linspace(*trend.scored, PLANTED + 2)[1:-1].reshape(-1, len(LAGS)).T
    planted = (before != 0) * np.array(
        [
            indri.synth(
                nt=time.n,
                dt=time.d,
                offset=offsets,
                t=times,
                v=(1 - lag / 100) * trend.velocity(times),
                amp=2 * np.interp(times, time.coordinates, level),
            )
            for lag, times in zip(LAGS, groups, strict=True)
        ]
    )
    result = indri.radon_demultiple(
        before + planted.sum(axis=0), time, offsets, velocity=velocity, tmin=trend.tmin
    )
    gains = np.linalg.lstsq(planted.reshape(len(LAGS), -1).T, (result.primaries - after).ravel())[0]
    return [float(np.linalg.norm(stacks[1][span]) / np.linalg.norm(stacks[0][span])), *gains]


def primaries_in_loss(kept: float, gain: float) -> float:
    """The most that primaries can be of the stack's lost energy: as if all that is left were primaries."""
    return min(1, kept**2 * max(0, 1 / gain**2 - 1) / (1 - kept**2))


findings = Findings()
true = rsf.read("true.rsf").data
before, after = (indri.snr(gather, true) for gather in load("cmp")[:2])
findings.claim(
    "The fast Radon transform can remove multiples (gaining 10 dB or more).",
    f"Against the true primaries, the synthetic goes from {before:.1f} to {after:.1f} dB.",
    after - before > 10,
)

if field := [name for name in ("viking", "marine") if f"{name}.rsf" in sys.argv]:
    peaks = {
        TRENDS[name].title: np.array([semblances(name, when) for when in ("before", "after")])
        for name in field
    }
    findings.claim(
        "In the spectra of marine gathers the multiples fall by half or more, and the primaries do not fall.",
        f"Mean peak semblance under {SLOW:.0%} of the primaries' velocity, and within {NEAR:.0%} of it. "
        + " ".join(
            "{}: from {:.2f} to {:.2f}, and from {:.2f} to {:.2f}.".format(title, *values.T.ravel())
            for title, values in peaks.items()
        ),
        *(new[0] < old[0] / 2 and new[1] >= old[1] for old, new in peaks.values()),
    )
    shares = {TRENDS[name].title: survival(name) for name in field}
    findings.claim(
        "Weak primaries on the velocity trend keep 90% of their amplitude or more.",
        " ".join(
            f"{title}: planted ones keep {gain:.0%} and the stack {kept:.0%}, so such primaries are at "
            f"most about {primaries_in_loss(kept, gain):.0%} of the energy that the stack loses."
            for title, (kept, gain, *_) in shares.items()
        ),
        *(gain > 0.9 for _, gain, *_ in shares.values()),
    )
    findings.table(
        "survival",
        "Amplitude kept by the stack, and by planted primaries that are slower than the typed velocities.",
        ["Gather", "Stack", *(f"Planted, {lag}% slower" if lag else "Planted on the trend" for lag in LAGS)],
        [[title, *(f"{share:.0%}" for share in row)] for title, row in shares.items()],
    )
findings.print()
