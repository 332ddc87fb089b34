"""The f-k fan, on traces at any positions.

The transform along the spread expands in the modes of a string with a bead at each live trace and free
ends. On a regular spread that is the cosine transform. So nothing wraps round, a flat event passes exactly,
and gaps and uneven spacing need no interpolation.
"""

import numpy as np

from indri._core.arrays import Doubles, Floats, fast_length
from indri._core.patches import axis_windows
from indri._core.threads import shared_plan
from indri.conditioning._band import from_mirrored, mirrored_spectrum

FEWEST_TRACES = 4
_POLES = 8
# The modes cost the cube of the traces, so a longer spread goes in overlapping parts.
_MOST_TRACES = 768
# Of the usual step: traces at one position are taken to be this far apart.
_CLOSEST = 0.1


def usual_step(positions: Doubles) -> float:
    """The median distance between neighbours among sorted positions, or 0 if all are the same."""
    steps = np.diff(positions)
    steps = steps[steps > _CLOSEST * steps.mean()] if len(steps) else steps
    return float(np.median(steps)) if len(steps) else 0


@shared_plan(8)
def _modes(gaps: bytes) -> tuple[Floats, Floats, Floats]:
    """The transform, its inverse and the wavenumbers, for traces with these distances in usual steps."""
    steps = np.frombuffer(gaps, np.float32).astype(np.float64)
    ends = np.pad(np.minimum(steps, 2), 1, constant_values=1)
    root = np.sqrt((ends[:-1] + ends[1:]) / 2)
    differences = np.diff(np.diag(1 / root), axis=0) / np.sqrt(steps)[:, None]
    values, vectors = np.linalg.eigh(differences.T @ differences)
    # A second difference turns the wavenumber k into 2 sin(pi k).
    chord = np.sqrt(values.clip(0)) / 2
    wavenumbers = np.arcsin(chord.clip(0, 1)) / np.pi * np.maximum(chord, 1)
    wavenumbers[0] = 0
    forward, inverse = vectors.T * root, vectors / root[:, None]
    return forward.astype(np.float32), inverse.astype(np.float32), wavenumbers.astype(np.float32)


def fan(traces: Floats, positions: Doubles, slowest: float | None, fastest: float | None) -> Floats:
    """(component, x, t) traces at sorted `positions`, less what lies outside two velocities.

    The velocities are in the positions' unit a sample, and the amplitude is halved at them.
    """
    nx, nt = traces.shape[1:]
    step = usual_step(positions)
    gaps = np.maximum(np.diff(positions) / step, _CLOSEST).round(3).astype(np.float32)
    length = min(fast_length(2 * nt), 3 * nt)
    frequencies = np.fft.rfftfreq(length).clip(0.5 / length).astype(np.float32)
    parts = axis_windows(nx, _MOST_TRACES, _MOST_TRACES // 3)
    result = np.zeros_like(traces)
    for start, weights in zip(parts.starts, parts.weights, strict=True):
        near = slice(start, start + parts.size)
        forward, inverse, wavenumbers = _modes(gaps[start : near.stop - 1].tobytes())
        slowness = wavenumbers[:, None] / frequencies
        spectrum = mirrored_spectrum(forward @ traces[:, near], length)
        with np.errstate(over="ignore", divide="ignore"):
            if slowest:
                spectrum *= 1 / (1 + (slowness * (slowest / step)) ** _POLES)
            if fastest:
                spectrum *= 1 / (1 + (slowness * (fastest / step)) ** -_POLES)
        result[:, near] += weights[:, None] * (inverse @ from_mirrored(spectrum, length, nt))
    return result
