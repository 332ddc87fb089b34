"""Multicomponent records: their shapes, the scales of pressure and motion, and windows over them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Floats, as_floats, peak_scale, with_components
from indri._core.errors import IndriError
from indri._core.patches import per_axis

Window = int | Sequence[int] | None


def as_line(samples: Floats, name: str = "data") -> Floats:
    """A view shaped (component, x, t)."""
    gather = with_components(samples)
    if gather.ndim > 3:
        raise IndriError(f"{name} has shape {samples.shape}; give one line at a time, as ([component,] x, t)")
    return gather


def as_sensors(data: ArrayLike, name: str = "data") -> Floats:
    """Samples shaped (component, ..., t) with 2 to 4 components. A lone sensor needs no axis of space."""
    samples = as_floats(data, name)
    if samples.ndim < 2 or not 2 <= len(samples) <= 4:
        raise IndriError(
            f"{name} has no direction of motion; give 2 to 4 components (on axis 3, or first in an array)"
        )
    return samples


def motion(gather: Array) -> Array:
    """A view without the pressure that comes first of four components."""
    return gather[-3:]


def balancing_scales(gather: Floats) -> Floats:
    """Divisors (component, 1, 1) that bring motion to a peak near 1, and pressure to the level of motion."""
    scales = np.full((len(gather), 1, 1), peak_scale(motion(gather)), np.float32)
    if len(gather) == 4:
        levels = np.abs(gather).mean(axis=(1, 2), dtype=np.float64)
        moving = levels[1:].mean()
        scales[0] = scales[0] * (levels[0] / moving) if levels[0] and moving else peak_scale(gather[0])
    return scales


def window_or(w: Window, gather: Floats, traces: int, samples: float) -> tuple[int, int]:
    """(traces, samples) from the user's `w`, which has time first and 0 for a whole axis, or else these."""
    if w is None:
        return traces, round(samples)
    across, along = per_axis("w", w, 2)
    return across or 8 * gather.shape[-2], along or 8 * gather.shape[-1]


def squared_norm(vectors: Array) -> Floats:
    """Of real or complex vectors along the first axis."""
    if np.iscomplexobj(vectors):
        return squared_norm(vectors.real) + squared_norm(vectors.imag)
    return np.einsum("c...,c...->...", vectors, vectors)
