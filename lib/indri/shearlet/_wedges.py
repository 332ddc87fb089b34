"""A compact shearlet frame for denoising: complex bands, each sampled no finer than it needs.

Seismic events crowd into one cone and a few octaves, where the standard frame has few bands. This one
has only the time cone, continued through the spatial Nyquist so that an aliased event stays in its shear.
Its scales are a fraction of an octave wide, which lets each have a noise level of its own. It is
Parseval, and the size of a coefficient is the envelope of its event, free of the wavelet's oscillation.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft

from indri._core.arrays import Array, Complexes, Floats, fast_length
from indri._core.threads import parallel_map, shared_plan

# Shears fade out over this many cycles a trace on either side of the spatial Nyquist.
ALIAS_FADE = 0.1
# A scale ends just short of its neighbours' centres, where its window is zero.
REACH = 0.999
# Shears that pass less of the power of white noise only graze the spectrum, and are left out.
NEGLIGIBLE = 1e-12


# A point of the spectrum lies in an even and an odd shear, and in each as a positive and a negative
# wavenumber. With a copy of the spectrum for each case, no two wedges share a place.
LAYERS = 4


# From the coefficients of panels, (panel, shear, x, t) on a grid that spans them, to those of the first few.
Weigh = Callable[["Scale", Complexes], Complexes]


class Scale(NamedTuple):
    """All shears of one frequency band, each wrapped into a small rectangle: (shear, k, f)."""

    columns: slice
    rows: Array  # in the stacked layers; the row after them takes what lies outside a wedge
    windows: Floats
    passband: Floats  # each frequency's share of the power passed
    noise_gain: Floats  # (shear, 1, 1): the variance of a coefficient of unit white noise

    def filtered(self, spectra: Complexes, weigh: Weigh) -> Complexes:
        """This scale's part of the spectra, [..., columns], with the coefficients that `weigh` returns."""
        nx, width = spectra.shape[1], self.rows.shape[-1]
        places = self.rows.astype(np.intp)
        places *= width
        flat = places.reshape(len(places), -1)
        flat += np.arange(flat.shape[1]) % width
        wedges = spectra[..., self.columns].reshape(len(spectra), -1).take(places, axis=1, mode="wrap")
        wedges *= self.windows
        coefficients = weigh(self, fft.ifft2(wedges, norm="ortho", overwrite_x=True))
        wedges = fft.fft2(coefficients, norm="ortho", overwrite_x=True)
        wedges *= self.windows
        layers = np.zeros((len(wedges), (LAYERS * nx + 1) * width), np.complex64)
        for layer, panel in zip(layers, wedges, strict=True):
            layer[places.ravel()] = panel.ravel()
        return layers[:, :-width].reshape(-1, LAYERS, nx, width).sum(1)


def _bump(distance: Array) -> Floats:
    """Zero from |distance| = 1 on; the squares of copies a unit apart sum to one."""
    return np.sin(np.float32(np.pi / 2) * np.maximum(1 - abs(distance), 0), dtype=np.float32)


def _centres(dominant: float, width: float) -> Array:
    """Frequencies from 0 to Nyquist, `width` x `dominant` apart at `dominant` and as sqrt(f) elsewhere."""
    centres = [0.0]
    while centres[-1] < 0.5:
        centres.append(centres[-1] + width * np.sqrt(dominant * max(centres[-1], dominant / 4)))
    return np.array(centres) * 0.5 / centres[-1]


def _shears(nx: int, steps: Array, sheared: bool) -> tuple[Array, Floats]:
    """The rows and windows of a scale whose shears are `steps[f]` wavenumber samples apart."""
    if sheared:
        most = int((0.5 + ALIAS_FADE) * nx / steps.min()) + 1
        shears = np.arange(-most, most + 1)
    else:
        shears = np.arange(round(nx / steps[0]))
    height = fast_length(int(np.ceil(2 * steps.max())))
    centres = shears[:, None, None] * steps
    lowest = np.floor(centres - steps).astype(np.int32) + 1
    offsets = np.arange(height, dtype=np.int32)[:, None] - lowest % height
    offsets += np.int32(height) * (offsets < 0)
    distance = offsets.astype(np.float32) + (lowest - centres).astype(np.float32)
    windows = _bump(distance / steps.astype(np.float32))
    k = lowest + offsets
    if sheared:
        beyond = (abs(k).astype(np.float32) / nx - 0.5 + ALIAS_FADE) / (2 * ALIAS_FADE)
        windows *= _bump(np.maximum(beyond, 0))
    k += (nx + 2 * nx * (shears % 2)).astype(np.int32)[:, None, None]
    return np.where(windows > 0, k, LAYERS * nx).astype(np.min_scalar_type(LAYERS * nx)), windows


@shared_plan(keep=9)
def build_scales(nx: int, nt: int, dominant: float, width: float, nshear: int) -> tuple[Scale, ...]:
    """The frame of an (nx, nt) panel whose signal is near `dominant` cycles a sample.

    There, a scale is `width` x `dominant` from the next and has `nshear` shears. Both spacings grow
    as the root of frequency, so that finer scales resolve more dips, as in any shearlet system.
    """
    centres = _centres(dominant, width)
    frequencies = np.arange(nt // 2 + 1) / nt
    position = np.interp(frequencies, centres, np.arange(len(centres)))

    def build(index: int) -> Scale:
        inside = np.flatnonzero(abs(position - index) < REACH)
        length = min(fast_length(len(inside)), len(frequencies))
        first = min(int(inside[0]), len(frequencies) - length)
        columns = slice(first, first + length)
        count = min(max(round(nshear * np.sqrt(dominant / max(centres[index], dominant / 5))), 2), nx // 2)
        # Near zero frequency every dip meets: there the shears give way to plain bands of wavenumber.
        sheared = index > 2
        stretch = (
            frequencies[columns].clip(*frequencies[inside[[0, -1]]]) / centres[index]
            if sheared
            else np.ones(length)
        )
        rows, windows = _shears(nx, stretch * nx / count, sheared)
        radial = _bump(position[columns] - index)
        windows *= radial
        gain = np.square(windows).sum((1, 2), keepdims=True) / (windows.shape[1] * length)
        used = gain.ravel() > NEGLIGIBLE
        return Scale(columns, rows[used], windows[used], radial**2 / np.square(radial).sum(), gain[used])

    return tuple(parallel_map(build, [i for i in range(len(centres)) if (abs(position - i) < REACH).any()]))


def filter_scales(scales: Sequence[Scale], panels: Floats, weigh: Weigh) -> Floats:
    """Analyse the `panels`, `weigh` and synthesise. A thread holds one scale at a time."""
    spectra = fft.rfft2(panels, norm="ortho")
    strips = parallel_map(lambda scale: scale.filtered(spectra, weigh), scales)
    filtered = np.zeros_like(spectra[: len(strips[0])])
    for scale, strip in zip(scales, strips, strict=True):
        filtered[..., scale.columns] += strip
    return fft.irfft2(filtered, panels.shape[1:], norm="ortho")
