"""Running a vector filter at unit amplitude, on all components or on each alone."""

from collections.abc import Callable

import numpy as np

from indri._core.arrays import Floats, component_groups, peak_scale, rescaled


def filter_at_unit_scale(
    method: Callable[[Floats, slice], Floats], gather: Floats, *, joint: bool, balance: bool
) -> Floats:
    """`method(samples, components)` on all components of a gather or on each alone, with peaks of about 1.

    `balance` also gives the components one rms, so that their units do not matter.
    """
    shape = (-1,) + (1,) * (gather.ndim - 1)
    results = []
    for group in component_groups(len(gather), joint):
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
