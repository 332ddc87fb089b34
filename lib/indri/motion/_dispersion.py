"""The dispersion panel of a shot record, and the curve of its strongest surface wave."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from indri._core.arrays import TINY, Array, Doubles, Floats, Indices, as_floats, squared_modulus
from indri._core.axis import Axis
from indri._core.components import as_line
from indri._core.errors import IndriError, check_range, warn
from indri._core.geometry import check_not_stations, check_panels, check_time, coordinates
from indri.conditioning import first_breaks

# A mode is faded out over this ratio of frequencies at each end of its curve.
FADE = 1.25

_LEAST_TRACES = 6
# The most traces that are stacked together. The ground changes too much along a whole spread.
_STRETCH = 24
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


class _Spread:
    """The live traces of a shot, each with a peak of 1, in stretches that lie on one side of the source."""

    def __init__(self, data: ArrayLike, time: Axis, offset: Axis | ArrayLike) -> None:
        gather = as_line(as_floats(data, ndim=2))
        check_time("t", time)
        x = coordinates("offset", offset)
        check_panels("data", gather, (len(x), time.n))
        check_not_stations(x)
        live = gather.any(axis=(0, 2))
        self.traces, self._offsets, self.distance = gather[:, live], x[live], np.abs(x[live])
        for axes in (1, 2), (0, 2):
            peaks = np.abs(self.traces).max(axis=axes, keepdims=True, initial=0)
            self.traces /= np.where(peaks > 0, peaks, 1)
        self.times = np.arange(time.n) * time.d
        sides = np.flatnonzero(x[live] >= 0), np.flatnonzero(x[live] < 0)
        self.stretches = [
            stretch
            for side in sides
            if len(np.unique(self.distance[side])) >= _LEAST_TRACES
            for stretch in np.array_split(side[self.distance[side].argsort()], -(-len(side) // _STRETCH))
        ]

    def spectra(self, f: Doubles) -> Array:
        """(frequency, trace, component)."""
        phases = (2 * np.pi * (np.outer(self.times, f) % 1)).astype(np.float32)
        return np.asarray(self.traces @ np.cos(phases) - 1j * (self.traces @ np.sin(phases))).T

    def coherence(self, spectra: Array, f: Doubles, slowness: Doubles) -> Floats:
        """(frequency, slowness), from 0 to 1."""
        unit = spectra / (np.linalg.norm(spectra, axis=-1, keepdims=True) + TINY)
        panel = np.zeros((len(f), len(slowness)), np.float32)
        for stretch in self.stretches:
            delays = (2 * np.pi * np.outer(slowness, self.distance[stretch])).astype(np.float32)
            for row, frequency, motion in zip(panel, f.tolist(), unit[:, stretch], strict=True):
                stack = np.cos(frequency * delays) @ motion + 1j * (np.sin(frequency * delays) @ motion)
                row += squared_modulus(stack).sum(axis=-1) / len(stretch)
        return panel / np.float32(max(sum(map(len, self.stretches)), 1))

    def first_break_slowness(self, time: Axis) -> float:
        """0 where there are no first breaks."""
        picks = time.o + time.d * first_breaks(self.traces, self._offsets)
        known = np.isfinite(picks) & (self.distance > 0)
        return float(np.median(picks[known] / self.distance[known])) if known.any() else 0.0

    def energy_slowness(self) -> float:
        """A typical trace's time of greatest energy over its distance."""
        weights = np.square(np.square(self.traces).sum(axis=0))
        away = self.distance > 0
        arrivals = weights @ self.times / weights.sum(axis=1) + self.times[1]
        return float(np.median(arrivals[away] / self.distance[away]))


def dispersion_panel(
    data: ArrayLike, time: Axis, offset: Axis | ArrayLike, *, f: Axis | ArrayLike, v: Axis | ArrayLike
) -> Floats:
    """The coherence (v, f) of waves that leave the source of a shot ([component,] x, t) at phase velocity v.

    This is the phase-shift method on vectors: P = |mean_x exp(2 pi i f |x| / v) U / |U||^2, for the spectra
    U(x, f) of all components. It is 1 for a lone mode. It is averaged over stretches of up to 24
    traces, each on one side of the source.
    """
    spread, frequency, velocity = _Spread(data, time, offset), coordinates("f", f), coordinates("v", v)
    check_range("v", velocity.min(), above=0)
    check_range("f", frequency.max(), most=0.5001 / time.d)
    return np.ascontiguousarray(spread.coherence(spread.spectra(frequency), frequency, 1 / velocity).T)


def pick_dispersion(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    fmax: float | None = None,
) -> Dispersion:
    """The curve of the strongest surface wave in a shot ([component,] x, t), from its `dispersion_panel`.

    The pick is the ridge, of any length, that gathers the most coherence above that of noise. Frequencies
    count by their strength, and a ridge at under half the velocity of the best takes its place. The
    ridge's slope gives the group velocity: 1 / U = d(f / c) / df.

    vmin, vmax: the phase velocities searched. By default a third to six times that of the record's energy.
    fmax: the highest frequency searched.

    >>> import indri
    >>> shot = indri.synth(nc=2, dx=5, t=0.1, p=0.003, f=12)
    >>> curve = indri.pick_dispersion(shot, indri.Axis(500, 0, 0.004), indri.Axis(100, 0, 5))
    >>> bool(abs(np.median(curve.group) - 333) < 5)
    True
    """
    check_range("vmin", vmin, above=0)
    check_range("vmax", vmax, above=vmin or 0)
    check_range("fmax", fmax, above=0)
    spread, nothing = _Spread(data, time, offset), Dispersion(*np.empty((3, 0)))
    if not spread.stretches or time.n < 2:
        return nothing
    f = _frequencies(spread, time, fmax)
    slowness = _slownesses(spread.energy_slowness(), vmin, vmax)
    spectra = spread.spectra(f)
    noise = len(spread.stretches) / sum(map(len, spread.stretches))
    excess = (
        spread.coherence(spectra, f, slowness)
        - _LEAST_COHERENCE
        - noise * (1 + _ABOVE_NOISE / np.sqrt(len(spread.stretches)))
    )
    aperture = max(np.ptp(spread.distance[stretch]) for stretch in spread.stretches)
    resolved = np.where(np.outer(f, slowness) * aperture < _LEAST_WAVELENGTHS, -np.inf, excess)
    strength = ndimage.gaussian_filter1d(np.linalg.norm(spectra, axis=-1).mean(axis=1), 2) + TINY
    weights = np.sqrt(strength / strength.max())
    rows, columns = _from_crest(excess, *_best_ridge(resolved, weights))
    if len(rows) < _LEAST_ROWS:
        return nothing
    # Refractions and guided waves can be stronger than the ground roll, but are much faster.
    resolved[:, : columns.max() + _MUCH_SLOWER] = -np.inf
    slower = _from_crest(excess, *_best_ridge(resolved, weights))
    if len(slower[0]) >= _LEAST_ROWS:
        rows, columns = slower
    phase, slope = _local_lines(np.log(f[rows]), np.log(slowness[columns]))
    curve = Dispersion(f[rows], np.exp(-phase), np.exp(-phase) / (1 + slope))
    if np.median(curve.group) * spread.first_break_slowness(time) > _WITH_FIRST_BREAKS:
        warn(
            "the picked wave travels with the first arrivals, and may be a refraction or a guided wave; "
            "if it is not the ground roll, give vmax= under its velocity"
        )
    return curve


def _frequencies(spread: _Spread, time: Axis, fmax: float | None) -> Doubles:
    """Up to where the record's energy ends."""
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
