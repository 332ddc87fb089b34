"""Levinson's recursion for quaternion Toeplitz systems, many at a time."""

import numpy as np

from indri._core.arrays import Doubles
from indri.quaternion import multiply

# Part k of the product of units i and j.
_TABLE = multiply(np.eye(4)[:, :, None], np.eye(4)[:, None, :])
# A prediction error this small against r_0 is rounding, and a longer filter would only fit that.
_EXHAUSTED = 1e-12


def levinson(r: Doubles, g: Doubles) -> Doubles:
    """The f with sum_m f_m r_(l-m) = g_l for l = 0..n-1, where r_(-l) = conj r_l.

    All are shaped (system, part, n), with four parts or the scalar one alone. Quaternions do not commute,
    so the backward error filter b is not the reversed conjugate of the forward one a, and both are carried
    (our derivation). With K = sum_m a_m r_(n-m), e = g_n - sum_m f_m r_(n-m) and the error power E:

        a' = (a, 0) - K/E (0, b)      b' = (0, b) - conj K/E (a, 0)
        E' = E - |K|^2/E              f' = (f, 0) + e/E' b'
    """
    systems, parts, n = r.shape
    table = _TABLE[:parts, :parts, :parts]
    summing, acting = table.reshape(parts, -1).T, table.swapaxes(0, 1).reshape(parts, -1)
    conjugating = np.array([1, -1, -1, -1])[:parts]
    lags = np.ascontiguousarray(r[..., ::-1].swapaxes(1, 2))

    def inner(series: Doubles, order: int) -> Doubles:
        return (series[..., : order + 1] @ lags[:, n - 1 - order :]).reshape(systems, -1) @ summing

    def times(factor: Doubles, series: Doubles) -> Doubles:
        return (factor @ acting).reshape(systems, parts, parts) @ series

    forward, backward, f = np.zeros((3, *r.shape))
    # The backward filter grows towards the front, so that (0, b) needs no copy.
    forward[:, 0, 0] = backward[:, 0, -1] = 1
    power = r[:, 0, :1].copy()
    floor = _EXHAUSTED * power
    for order in range(n):
        a, b = forward[..., : order + 1], backward[..., n - 1 - order :]
        if order:
            reflection = inner(forward, order) / power
            step = times(reflection * conjugating, a)
            a -= times(reflection, b)
            b -= step
            power *= 1 - np.sum(reflection**2, axis=1, keepdims=True)
        power[power <= floor] = np.inf
        f[..., : order + 1] += times((g[..., order] - inner(f, order)) / power, b)
    return f
