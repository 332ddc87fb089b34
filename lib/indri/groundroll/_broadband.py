"""Reflections told by their bandwidth from noise of the same slowness.

A reflection has one slowness at all frequencies. Ground roll that leaks or is aliased into the reflections'
zone has, at each frequency, another. So the power is pooled over frequency along lines of constant slowness.
"""

import numpy as np
from scipy import ndimage

from indri._core.arrays import TINY, Doubles, Floats

# Of the greatest power in a cell: a notch in a reflection's spectrum counts as no deeper.
_FLOOR = 1e-3
# A slowness with this share of the best one's pooled power counts in full.
_ENOUGH = 0.55


def broadband_share(power: Floats, spectrum: Floats, wavenumbers: Doubles) -> Floats:
    """How much of a (component, time, frequency, wavenumber) `power` is reflections, from 0 to 1.

    spectrum: the reflections' power by (component, frequency), which is each frequency's vote.
    wavenumbers: in cycles a trace, of each (time, frequency, trial slowness).
    """
    *cells, count = power.shape[1:]
    bins = np.rint(wavenumbers * count).astype(int) % count
    bins += count * np.arange(np.prod(cells)).reshape(*cells, 1)

    def by_wavenumber(values: Floats) -> Floats:
        sums = np.bincount(bins.ravel(), np.broadcast_to(values, bins.shape).ravel(), power[0].size)
        return np.asarray(ndimage.gaussian_filter1d(sums.reshape(power.shape[1:]), 0.6, mode="wrap"))

    hits, shares = by_wavenumber(np.ones(1, np.float32)) + 1e-3, np.empty_like(power)
    for own, votes, share in zip(power, spectrum, shares, strict=True):
        along = own.ravel()[bins]
        along /= along.max(axis=-1, keepdims=True) + TINY
        # A geometric mean, so that a slowness must be strong at most frequencies.
        pooled = np.exp(votes / (votes.sum() + TINY) @ np.log(along + _FLOOR))
        pooled = ndimage.gaussian_filter1d(pooled / pooled.max(axis=-1, keepdims=True), 1, axis=0)
        share[:] = by_wavenumber(pooled[:, None]) / hits
    return np.square(np.minimum(shares / (_ENOUGH * shares.max(axis=-1, keepdims=True)), 1))
