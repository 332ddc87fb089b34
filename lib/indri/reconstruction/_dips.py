"""What all frequencies of a window say about its dips, as a wavenumber spectrum for each of them."""

import numpy as np

from indri._core.arrays import TINY, Floats
from indri._core.threads import shared_plan
from indri.reconstruction._wavenumbers import along, space_mean

# The lowest a frequency can vote, against a flat spectrum's 1: one notch must not veto a dip.
_LOWEST_VOTE = np.float32(0.02)
_SHARPNESS = np.float32(2.3)


@shared_plan(keep=16)
def _dip_lines(wavenumbers: int, frequencies: int, dominant: int, dips_per_bin: int) -> tuple[Floats, Floats]:
    """Matrices that read a spectrum along the wrapped lines k = p f, and that draw those lines.

    Shaped (frequency, dip, wavenumber) and (frequency, wavenumber, dip). The `dips_per_bin` go in equal
    measure to finer dips and to dips that are aliased at the `dominant` frequency (in bins).
    """
    half = wavenumbers * dips_per_bin // 2 if wavenumbers > 1 else 0
    step = np.arange(frequencies, dtype=np.float32)[:, None, None] / np.float32(dominant * dips_per_bin**0.5)
    distance = step * np.arange(-half, half + 1, dtype=np.float32)[:, None] - np.arange(
        wavenumbers, dtype="f4"
    )
    distance -= wavenumbers * np.rint(distance / wavenumbers)
    read = np.maximum(1 - np.abs(distance) / np.maximum(step, 1), 0)
    read /= read.sum(axis=2, keepdims=True)
    crossings = read.sum(axis=1, keepdims=True)
    draw = read / np.maximum(crossings, crossings.max(axis=2, keepdims=True) / 2)
    return read, np.ascontiguousarray(draw.swapaxes(1, 2))


def _dips_per_bin(wavenumbers: tuple[int, ...]) -> int:
    """Trial dips for each wavenumber of an axis; fewer where more axes multiply them."""
    return {1: 4, 2: 2}.get(sum(n > 1 for n in wavenumbers), 1)


def dip_spectrum(shapes: Floats, levels: Floats, dominant: int) -> Floats:
    """The spectrum, of mean 1 over wavenumber, that holds only the dips on which frequencies agree.

    `shapes` (component, *wavenumber, frequency, window) have mean 1, and `levels` are the means they
    had. A plane wave lies on k = p f through the origin, and the copies that decimation makes of it do
    not (Naghizadeh 2012). The geometric mean along each such line therefore keeps the wave alone, and
    carries it from the frequencies where it is plain to those where it is aliased or weak.
    """
    space = tuple(range(1, shapes.ndim - 2))
    wavenumbers = shapes.shape[1:-2]
    lines = [_dip_lines(n, shapes.shape[-2], dominant, _dips_per_bin(wavenumbers)) for n in wavenumbers]
    weights = np.sqrt(np.sqrt(levels))
    weights /= weights.sum(axis=-2, keepdims=True) + TINY
    votes = np.log(shapes + _LOWEST_VOTE) * weights
    votes = np.ascontiguousarray(np.moveaxis(votes, (-2, 0), (0, -2)))
    for axis, (read, _) in enumerate(lines, 1):
        votes = along(read, votes, axis)
    score = votes.sum(axis=0, keepdims=True)
    spectrum = np.exp(_SHARPNESS * (score - score.max(axis=space, keepdims=True)))
    spectrum = np.broadcast_to(spectrum, votes.shape)
    for axis, (_, draw) in enumerate(lines, 1):
        spectrum = along(draw, spectrum, axis)
    spectrum = np.ascontiguousarray(np.moveaxis(spectrum, (0, -2), (-2, 0)))
    spectrum /= space_mean(spectrum) + TINY
    return spectrum
