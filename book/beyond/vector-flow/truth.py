"""The flow's files as arrays, and what they should hold."""

import numpy as np
from model import GATHERS, WAVES

import indri
from indri import rsf

TIME, OFFSET = rsf.read("primaries.rsf").axes[:2]
HALF_WAVELET = 0.05


def line(name: str) -> np.ndarray:
    """A file of (gather, component, ...), with the components first as the library wants them."""
    return rsf.read(f"{name}.rsf").data.swapaxes(0, 1)


def times(wave: str) -> np.ndarray:
    """Zero-offset times, (gather, reflection)."""
    return np.array([[event.t + n * event.shift for event in WAVES[wave]] for n in range(GATHERS)])


def near_reflections(wave: str) -> np.ndarray:
    """Which (gather, time) samples of a stack belong to the wave."""
    return (np.abs(TIME.coordinates - times(wave)[..., None]) < HALF_WAVELET).any(axis=1)


def stack(gathers: np.ndarray, picks: np.ndarray) -> np.ndarray:
    """(component, gather, time), each gather with its own picks."""
    traces = [indri.qnmo(gathers[:, n], TIME, OFFSET, picks[n], stack=True) for n in range(GATHERS)]
    return np.stack(traces, axis=1)


def true_stack(wave: str) -> np.ndarray:
    velocities = [event.v for event in WAVES[wave]]
    return stack(
        line("primaries"), np.array([np.interp(TIME.coordinates, t, velocities) for t in times(wave)])
    )
