"""The spectra of many gathers: those of one pattern of offsets are scanned side by side."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Doubles, Floats, peak_scale
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.machine import machine_memory
from indri._core.threads import shared_plan
from indri.conditioning import qgain
from indri.velocity._hyperbolas import STRETCH, Hyperbolas, lanes_for
from indri.velocity._patterns import Pattern, patterns_of
from indri.velocity._spectra import EPS, GROUPS, NB, Scan

_SAMPLES_AT_ONCE, _MOST_PATTERNS = 1 << 23, 4


def _gathers_at_once(parts: int, nx: int, nv: int, nt: int) -> int:
    return lanes_for(_SAMPLES_AT_ONCE // (2 * parts * max(nx, nv) * nt) + 1)


def batch_size(live: Bools, offsets: Doubles, nv: int, nt: int) -> int:
    """How many gathers fill the lanes of each pattern, by some (gather, component, x) marks and offsets."""
    shared = sum(len(pattern.traces) > 1 for pattern in patterns_of(offsets, np.asarray(live.any(axis=1))))
    each = _gathers_at_once(live.shape[1], live.shape[2], nv, nt)
    return each * min(max(shared, 1), _MOST_PATTERNS)


def _check_size(points: int, gathers: int, layers: int) -> None:
    if (size := 4 * points * (gathers + layers)) > machine_memory() / 2:
        raise IndriError(f"this scan would take {size / 1e6:.6g} MB; give fewer velocities or samples")


class Gathers(NamedTuple):
    """(component, gather, x, t) samples, with a mark for each live trace, and (gather, x) offsets."""

    samples: Floats
    live: Bools
    time: Axis
    offsets: Doubles


@shared_plan(_MOST_PATTERNS)
def _shared_curves(
    time: Axis, offsets: tuple[float, ...], velocities: tuple[float, ...], stretch: float
) -> Hyperbolas:
    return Hyperbolas(time, np.array(offsets), np.array(velocities), stretch, keep=True)


def _side_by_side(
    gathers: Gathers, pattern: Pattern, numbers: list[int], agc: float | None
) -> tuple[Floats, Bools]:
    """Balanced (x, t, component, gather) traces and their marks, with dead gathers to fill the lanes."""
    shape = (len(pattern.offsets), len(gathers.samples), lanes_for(len(numbers)))
    traces, live = np.zeros((shape[0], gathers.time.n, *shape[1:]), np.float32), np.zeros(shape, bool)
    for lane, number in enumerate(numbers):
        order = pattern.traces[number]
        one, alive = gathers.samples[:, number, order], gathers.live[:, number, order] & (order >= 0)
        one[~alive] = 0
        one /= np.float32(peak_scale(one))
        balanced = one if agc == 0 else qgain(one, gathers.time, agc=agc).data
        traces[..., lane], live[..., lane] = balanced.transpose(1, 2, 0), alive.T
    return traces, live


def scan_gathers(
    gathers: Gathers,
    velocities: Doubles,
    *,
    type: str = "semblance",
    nb: int = NB,
    stretch: float = STRETCH,
    f: float | None = None,
    groups: int = GROUPS,
    balance: bool = True,
    eps: float = EPS,
    agc: float | None = None,
) -> Floats:
    """The (gather, velocity, time) spectra, as `qvscan` describes them."""
    samples, live, time, offsets = gathers
    (components, count, nx, nt), nv = samples.shape, len(velocities)
    by_eigenvalues = type in ("covariance", "combined", "eigenvalue")
    _check_size(max(nt, nx) * nv, count, 10 + components * (3 * groups if by_eigenvalues else 4))
    parts = 2 * components if type in ("matched", "correlation") else components
    together = 1 if by_eigenvalues else _gathers_at_once(parts, nx, nv, nt)
    panels = np.zeros((count, nv, nt), np.float32)
    for pattern in patterns_of(offsets, np.asarray(live.any(axis=0))):
        numbers = list(pattern.traces)
        if len(numbers) > 1:
            curves = _shared_curves(time, tuple(pattern.offsets), tuple(velocities), stretch)
        else:
            curves = Hyperbolas(time, pattern.offsets, velocities, stretch, keep=False)
        scan = Scan(curves, min(nb, nt), groups, eps, balance, f and f * time.d)
        for first in range(0, len(numbers), together):
            batch = numbers[first : first + together]
            panel = scan.measure(type, *_side_by_side(gathers, pattern, batch, agc))
            # Transposing row by row stays in the cache.
            for row in range(nv):
                panels[batch, row] = panel[:, row, : len(batch)].T
    return panels
