"""Amplitude scales that the vector filters work at."""

from collections.abc import Callable

import numpy as np

from indri._core.arrays import Array, Floats, peak_scale
from indri._core.errors import IndriError


def rescaled(result: Floats, scale: Array) -> Floats:
    """Multiply in place."""
    with np.errstate(over="ignore"):
        result *= scale
    if not np.isfinite(result).all():
        raise IndriError("the result overflows single precision; scale the data down")
    return result


def filter_at_unit_scale(
    method: Callable[[Floats, slice], Floats], gather: Floats, *, joint: bool, balance: bool
) -> Floats:
    """`method(samples, components)` on all components of a gather or on each alone, with peaks of about 1.

    `balance` also gives the components one rms, so that their units do not matter.
    """
    groups = [slice(None)] if joint else [slice(i, i + 1) for i in range(len(gather))]
    shape = (-1,) + (1,) * (gather.ndim - 1)
    results = []
    for group in groups:
        samples = gather[group]
        if not samples.any():
            results.append(np.zeros_like(samples))
            continue
        peaks = np.array([peak_scale(part) for part in (samples if balance else [samples])])
        if balance:
            rms = np.array(
                [np.linalg.norm(part / np.float32(p)) for part, p in zip(samples, peaks, strict=True)]
            )
            peaks *= np.where(rms > 0, rms / rms.max(), 1)
        scale = peaks.astype(np.float32).reshape(shape)
        results.append(rescaled(method(samples / scale, group), scale))
    return np.concatenate(results)
