"""Synthetic surveys in CMP order, with dipping and curved reflectors and planted statics."""

from typing import NamedTuple

import numpy as np

from indri import Axis

TIME = Axis(400, 0, 0.004)


def velocity(times):
    return 1800 + 600 * times


class Survey(NamedTuple):
    """`data` is (CMP, component, trace, time), and `planted` each (CMP, trace)'s delay."""

    data: np.ndarray
    where: dict
    planted: np.ndarray
    live: np.ndarray

    def errors(self, table):
        """What this table leaves of the planted delays, by (CMP, trace), without the constant."""
        left = self.planted.copy()
        for kind, x, y in ((1, "sx", "sy"), (2, "gx", "gy")):
            rows = table[table[:, 0] == kind]
            distance = np.hypot(self.where[x][..., None] - rows[:, 1], self.where[y][..., None] - rows[:, 2])
            left += rows[distance.argmin(axis=-1), 3]
        return left[self.live] - left[self.live].mean()

    def within_cmps(self, table):
        """Those errors without each CMP's mean, which is all that blurs a stack."""
        errors, cmp = self.errors(table), np.nonzero(self.live)[0]
        return errors - (np.bincount(cmp, errors) / np.bincount(cmp))[cmp]


def line(shots=40, channels=24, every=2, split=False):
    """Source and receiver places of each trace, as complex numbers, with stations 50 m apart."""
    source, channel = np.indices((shots, channels))
    return 50.0 * (every * source.ravel() + 20) + 0j, 50.0 * (
        every * source + 21 + channel - split * channels // 2
    ).ravel() + 0j


def patch(size=12):
    """An orthogonal 3-D survey, with lines four stations apart."""
    along, across = (axis.ravel() for axis in np.meshgrid(np.arange(size), np.arange(0, size, 4)))
    sources, receivers = np.meshgrid(
        50 * (across + 1.5 + 1j * (along + 0.5)), 50 * (along + 1j * (across + 2))
    )
    near = np.abs(sources - receivers) < 700
    return sources[near], receivers[near]


def survey(places, *, statics=0.008, noise=0.5, components=1, frequency=25, dip=1.0, seed=0, time=TIME):
    """`statics` is the rms delay of a station, and `noise` an rms, as a share of the signal's."""
    random, (sources, receivers) = np.random.default_rng(seed), places
    delay = 0
    for points in places:
        distinct, which = np.unique(points, return_inverse=True)
        delay = delay + random.normal(0, statics, len(distinct))[which]
    middle, distance = (sources + receivers) / 2, np.abs(receivers - sources)
    x = (middle - middle.mean()).real + 0.5 * (middle - middle.mean()).imag
    hertz = np.fft.rfftfreq(2 * time.n, time.d)
    wavelet = (hertz / frequency) ** 2 * np.exp(-((hertz / frequency) ** 2))
    spectra = np.zeros((components, len(x), len(hertz)), complex)
    for depth in np.linspace(0.2, 0.85, 12) * time.n * time.d + random.uniform(-0.03, 0.03, 12):
        t0 = depth + dip * (0.06 * np.sin(x / 500) + 0.04 * depth * np.sin(x / 1100 + 1))
        arrival = np.hypot(t0, distance / velocity(t0)) + delay
        spectra += random.normal(size=(components, 1, 1)) * np.exp(-2j * np.pi * hertz * arrival[:, None])
    traces = np.fft.irfft(spectra * wavelet)[..., : time.n]
    hiss = np.fft.irfft(np.fft.rfft(random.normal(size=(*traces.shape[:2], 2 * time.n))) * wavelet**0.5)
    traces = traces / traces.std() + noise * hiss[..., : time.n] / hiss.std()

    cmp = np.unique(np.round(middle, 3), return_inverse=True)[1]
    order = np.lexsort((distance, cmp))
    rank = np.empty_like(cmp)
    rank[order] = np.arange(len(cmp)) - np.searchsorted(cmp[order], cmp[order])

    def binned(values):
        grid = np.zeros((cmp.max() + 1, rank.max() + 1, *values.shape[1:]), values.dtype)
        grid[cmp, rank] = values
        return grid

    where = {"sx": sources.real, "sy": sources.imag, "gx": receivers.real, "gy": receivers.imag}
    data = binned(traces.swapaxes(0, 1).astype(np.float32)).swapaxes(1, 2)
    return Survey(
        data, {key: binned(values) for key, values in where.items()}, binned(delay), binned(cmp >= 0)
    )
