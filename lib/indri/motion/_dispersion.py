"""The curve of a shot's strongest surface wave, picked on its dispersion panel."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import TINY, Doubles, Floats, Indices, squared_modulus
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri.motion._dispersion_panel import Spread

# A mode is faded out over this ratio of frequencies at each end of its curve.
FADE = 1.25

# The search's grid is even in the logarithms of frequency and slowness.
_ROWS_AN_OCTAVE, _COLUMNS_AN_OCTAVE = 24, 96
_OCTAVES = 7
# Columns that a ridge may move from row to row: group slowness is 0.75 to 2.5 times phase slowness.
_STRIDES = np.arange(-1, 7)
# What a stride of one column costs, in coherence, so that the ridge does not hop between modes.
_STRIDE_COST = 0.004
# The slownesses searched, over that at which the record's energy travels.
_FASTEST, _SLOWEST = 1 / 6, 3
# A longer wave cannot be told from a reflection.
_LEAST_WAVELENGTHS = 1.0
# A ridge is as coherent as this, plus so many times the coherence of noise.
_LEAST_COHERENCE, _ABOVE_NOISE = 0.06, 3.5
# In columns: how far to look for higher ground, and a factor of two in velocity.
_CREST, _MUCH_SLOWER = 4, _COLUMNS_AN_OCTAVE
# Ground roll is seldom faster than this share of the first arrivals' velocity.
_WITH_FIRST_BREAKS = 0.7
_LEAST_ROWS = _ROWS_AN_OCTAVE // 2


class Dispersion(NamedTuple):
    """The `phase` and `group` velocities of a mode at rising frequencies `f`. All are empty without one."""

    f: Doubles
    phase: Doubles
    group: Doubles

    def widened(self) -> tuple[Doubles, Doubles]:
        """`f` and `v` for `qrayleigh`: the group velocity, held beyond both ends while the mode fades."""
        f = np.concatenate([self.f[:1] / FADE, self.f, self.f[-1:] * FADE])
        return f, np.concatenate([self.group[:1], self.group, self.group[-1:]])


def pick_dispersion(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    fmax: float | None = None,
) -> Dispersion:
    """Pick the dispersion curve of a shot's strongest surface wave, on its `dispersion_panel`.

    The pick is the ridge, of any length, that gathers the most coherence above that of noise. Frequencies
    count by their strength, and a ridge at under half the velocity of the best takes its place, unless it is
    its spatial alias. The slope of the phase velocity c gives the group velocity U:
    ``1 / U = d(f / c) / df``.

    Parameters
    ----------
    data : array ([component,] x, t)
        The shot.
    time : Axis
        Its time axis, in s.
    offset : Axis or array (x,)
        Signed distances from the source.
    vmin, vmax : float, optional
        The phase velocities searched. By default a third to six times that of the record's energy.
    fmax : float, optional
        The highest frequency searched, in Hz. By default, where the record's energy ends.

    Returns
    -------
    f, phase, group : ndarray (frequency,)
        A named tuple of increasing frequencies, and the phase and group velocity at each. All are empty if no
        wave is found.

    Examples
    --------
    >>> shot = indri.synth(nc=2, dx=5, t=[0.02, 0.1], p=[1 / 1800, 1 / 300], f=[30, 12], amp=[1, 8])
    >>> curve = indri.pick_dispersion(shot, indri.Axis(500, 0, 0.004), indri.Axis(100, 0, 5))
    >>> print(295 < np.median(curve.group) < 305)
    True
    """
    from scipy import ndimage

    check_range("vmin", vmin, above=0)
    check_range("vmax", vmax, above=vmin or 0)
    check_range("fmax", fmax, above=0)
    spread, nothing = Spread(data, time, offset, None if vmin else "vmin="), Dispersion(*np.empty((3, 0)))
    if not spread.stretches or spread.time.n < 2:
        return nothing
    f = _frequencies(spread, fmax)
    slowness = _slownesses(spread.energy_slowness(), vmin, vmax)
    spectra = spread.spectra(f)
    noise = len(spread.stretches) / sum(map(len, spread.stretches))
    coherence = spread.coherence(spectra, f, slowness)
    excess = coherence - _LEAST_COHERENCE - noise * (1 + _ABOVE_NOISE / np.sqrt(len(spread.stretches)))
    aperture = max(np.ptp(spread.distance[stretch]) for stretch in spread.stretches)
    resolved = np.where(np.outer(f, slowness) * aperture < _LEAST_WAVELENGTHS, -np.inf, excess)
    strength = ndimage.gaussian_filter1d(np.linalg.norm(spectra, axis=-1).mean(axis=1), 2) + TINY
    weights = np.sqrt(strength / strength.max())
    rows, columns = _from_crest(excess, *_best_ridge(resolved, weights))
    if len(rows) < _LEAST_ROWS:
        return nothing
    # Refractions and guided waves can be stronger than the ground roll, but are much faster.
    resolved[:, : columns.max() + _MUCH_SLOWER] = -np.inf
    # A slower wave must stand above the aliases of this ridge, which are as coherent as it is.
    resolved[rows] -= coherence[rows, columns, None] * spread.response(f[rows], slowness[columns], slowness)
    slower = _from_crest(excess, *_best_ridge(resolved, weights))
    if len(slower[0]) >= _LEAST_ROWS:
        rows, columns = slower
    phase, slope = _local_lines(np.log(f[rows]), np.log(slowness[columns]))
    curve = Dispersion(f[rows], np.exp(-phase), np.exp(-phase) / (1 + slope))
    if np.median(curve.group) * spread.first_break_slowness() > _WITH_FIRST_BREAKS:
        warn(
            "the picked wave travels with the first arrivals, and may be a refraction or a guided wave; "
            "if it is not the ground roll, give vmax= under its velocity"
        )
    if (curve.phase < curve.f * spread.step()).all():
        warn(
            "all the picked wavelengths are under the trace spacing, so the curve may be an alias of a "
            "faster one; look at panel=, and give vmin= and vmax= around the true ridge"
        )
    return curve


def _frequencies(spread: Spread, fmax: float | None) -> Doubles:
    """Up to where the record's energy ends."""
    time = spread.time
    energy = squared_modulus(np.fft.rfft(spread.traces)).sum(axis=(0, 1), dtype=np.float64)[1:].cumsum()
    highest = min((np.searchsorted(energy, 0.999 * energy[-1]) + 1) / (time.n * time.d), fmax or np.inf)
    return np.asarray(highest * 2 ** (np.arange(-_OCTAVES * _ROWS_AN_OCTAVE, 1) / _ROWS_AN_OCTAVE))


def _slownesses(typical: float, vmin: float | None, vmax: float | None) -> Doubles:
    least = 1 / vmax if vmax else _FASTEST * typical
    most = 1 / vmin if vmin else _SLOWEST * typical
    if not 1 < most / least < 1e3:
        raise IndriError(
            f"cannot search velocities from {1 / most:.4g} to {1 / least:.4g}; give both vmin= and vmax=, "
            "in the offsets' unit"
        )
    return np.geomspace(least, most, round(np.log2(most / least) * _COLUMNS_AN_OCTAVE) + 1)


def _best_ridge(excess: Floats, weights: Floats) -> tuple[Indices, Indices]:
    """The rows and columns of the path with the greatest weighted sum. It may start and end anywhere."""
    totals = excess * weights[:, None]
    origins = np.full(totals.shape, -1)
    columns = np.arange(totals.shape[1])
    sources = (columns - _STRIDES[:, None]).clip(0, columns[-1])
    for row in range(1, len(totals)):
        offers = totals[row - 1, sources] - weights[row] * _STRIDE_COST * _STRIDES[:, None] ** 2
        best = offers.max(axis=0)
        origins[row] = np.where(best > 0, sources[offers.argmax(axis=0), columns], -1)
        totals[row] += best.clip(0)
    last, column = map(int, np.unravel_index(totals.argmax(), totals.shape))
    path: list[int] = []
    while column >= 0:
        path.append(column)
        column = int(origins[last + 1 - len(path), column])
    return np.arange(last + 1 - len(path), last + 1), np.array(path[::-1])


def _from_crest(excess: Floats, rows: Indices, columns: Indices) -> tuple[Indices, Indices]:
    """At low frequencies a path starts on the flank of a ridge whose crest is not resolved."""
    on_crest = np.logical_or.accumulate(excess[rows, columns] >= excess[rows, (columns - _CREST).clip(0)])
    return rows[on_crest], columns[on_crest]


def _local_lines(x: Doubles, y: Doubles) -> Doubles:
    """The value and slope at each x of a line fitted under a Gaussian of a sixth of an octave."""
    weights = np.exp(-(((x - x[:, None]) / (np.log(2) / 6)) ** 2) / 4)
    return np.array([np.polyfit(x - at, y, 1, w=w)[::-1] for at, w in zip(x, weights, strict=True)]).T
