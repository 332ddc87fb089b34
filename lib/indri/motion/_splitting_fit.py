"""The fast direction and delay that best undo shear-wave splitting, and how well they are known."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Doubles, fast_length, squared_modulus
from indri._core.traces import refined_peak, window_sums

_ANGLES = np.radians(np.arange(-90.0, 90, 2))
_STEPS_A_PERIOD = 32
_MOST_STEPS = 400
# In periods: how far rivals to the answer are sought, however short the search.
_FURTHEST = 8
# A rival beyond the search that leaves under this share of the misfit refutes the answer.
_REFUTING = 0.5
_ZOOMS = 5
_BLOCKS = 6
_TRACES_AT_ONCE = 16
# Twice a log likelihood ratio. Few unsplit waves in noise gain as much from their best delay.
_SIGNIFICANT = 14
_TINY = 1e-300


class Splitting(NamedTuple):
    """Angles are radians from the first horizontal towards the second, and delays are samples."""

    fast: float
    delay: float
    fast_error: float
    delay_error: float
    before: float  # The share of the energy that is off the line of motion.
    after: float
    beyond: float = 0  # A delay past the search that fits better.


class _Misfit:
    """The energy off the line of motion, after a trial correction, of (2, trace, t) horizontals."""

    def __init__(self, traces: Doubles, polarisation: Doubles | None, longest: float, period: float) -> None:
        self.polarisation, self.period = polarisation, period
        self.nt, self.length = traces.shape[-1], fast_length(traces.shape[-1] + int(1.2 * longest) + 2)
        spectra = np.fft.rfft(traces, self.length)[..., 1 : (self.length + 1) // 2]
        # One zero-phase filter for both components leaves splitting as it is, and drops bands of mere noise.
        reach = max(round(self.length / period / 8), 1)
        power = window_sums(squared_modulus(spectra).sum(axis=(0, 1)), reach)
        power /= window_sums(np.ones_like(power), reach)
        floor = min(2 * np.quantile(power, 0.25), power.max() / 4)
        gain = (1 - floor / (power + _TINY)).clip(0) * (power > 1e-6 * power.max())
        self.bins = 1 + np.flatnonzero(gain)
        self.spectra = (spectra * gain)[..., self.bins - 1]
        self.spectra /= np.sqrt(squared_modulus(self.spectra).sum()) + _TINY
        self.omega = 2 * np.pi * self.bins / self.length

    def surfaces(self, angles: Doubles, delays: Doubles, some: slice) -> Doubles:
        """(trace, angle, delay), from the correlations of the two components."""
        x = self.spectra[:, some]
        products = x[:, None].conj() * x
        fast, slow = np.array([[np.cos(angles), np.sin(angles)], [-np.sin(angles), np.cos(angles)]])
        covariance = products.real.sum(axis=-1)
        ff, ss = (np.einsum("ia,ijx,ja->xa", axis, covariance, axis)[..., None] for axis in (fast, slow))
        lagged = (products @ np.exp(1j * np.outer(self.omega, delays))).real
        fs = (fast[:, None] * slow).reshape(4, -1).T @ lagged.reshape(4, len(ff), -1).swapaxes(0, 1)
        if self.polarisation is None:
            return (ff + ss) / 2 - np.hypot((ff - ss) / 2, fs)
        twice = 2 * (self.polarisation[some, None] - angles)[..., None]
        return (ff + ss) / 2 - np.cos(twice) * (ff - ss) / 2 - np.sin(twice) * fs

    def __call__(self, angles: Doubles, delays: Doubles) -> Doubles:
        starts = range(0, self.spectra.shape[1], _TRACES_AT_ONCE)
        parts = (self.surfaces(angles, delays, slice(x, x + _TRACES_AT_ONCE)).sum(axis=0) for x in starts)
        return np.asarray(sum(parts))

    def variance(self, fast: float, delay: float) -> tuple[float, float]:
        """The rise of the misfit at one standard error, and that estimate's degrees of freedom.

        It is the noise's power at the times and frequencies of the signal.
        """
        f, s = _rotated(self.spectra, fast)
        corrected = np.array([f, s * np.exp(1j * self.omega * delay)])
        if self.polarisation is None:
            difference = (squared_modulus(f) - squared_modulus(s)).sum(axis=-1)
            line = np.arctan2(2 * (f.conj() * corrected[1]).real.sum(axis=-1), difference) / 2
        else:
            line = self.polarisation - fast
        pair = _rotated(corrected, line[:, None])
        along, across = squared_modulus(pair)
        whole = np.zeros((*pair.shape[:2], self.length), complex)
        whole[..., self.bins] = pair
        motion, noise = squared_modulus(np.fft.ifft(whole)[..., : self.nt])
        even = motion.sum(axis=-1) @ noise.sum(axis=-1) / self.nt
        coincidence = max(np.vdot(motion, noise) / (even + _TINY), 1)
        # The delay is told by the higher frequencies, so the noise there must be allowed for as well.
        levels = [
            (along * across * weight).sum() / max(((along - across) * weight).sum(), 1e-9)
            for weight in (np.ones(1), (self.omega * self.period / (2 * np.pi)) ** 2)
        ]
        # The fit itself has absorbed some of the noise, which matters in a window of a few periods.
        cells = along.sum() ** 2 / (np.square(along).sum() + _TINY) * self.nt / self.length * 3
        freedom = max(cells - 2 - len(along), cells / 4)
        return float(max(levels) / 2 * self.length / self.nt * coincidence * cells / freedom + 1e-12), freedom


def _rotated(pair: Array, angle: float | Doubles) -> Array:
    """The components along `angle`, and at right angles to it."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([cos * pair[0] + sin * pair[1], cos * pair[1] - sin * pair[0]])


def _refined(misfit: _Misfit, best: Doubles, steps: Doubles) -> Doubles:
    """Between the grid's points. A short delay's minimum is a narrow valley, so each angle gets its delay."""
    for zoom in range(_ZOOMS):
        angles, delays = best[:, None] + steps[:, None] * np.outer((3.0**-zoom, 2.0**-zoom / 4), range(-8, 9))
        floor = np.interp(refined_peak(-misfit(angles, delays).T), range(len(delays)), delays)
        row = misfit(angles, floor).diagonal().argmin()
        best = np.array([angles[row], floor[row]])
    return best


def _local_errors(misfit: _Misfit, best: Doubles, steps: Doubles, variance: float) -> Doubles:
    """From the curvature at the minimum: by the noise, or if more by how blocks of traces disagree."""
    angles, delays = best[:, None] + steps[:, None] * np.arange(-1, 2)
    each = misfit.surfaces(angles, delays, slice(None))
    e = each.sum(axis=0)
    mixed = (e[2, 2] + e[0, 0] - e[0, 2] - e[2, 0]) / 4
    curvature = np.array([[e[0, 1] + e[2, 1] - 2 * e[1, 1], mixed], [mixed, e[1, 0] + e[1, 2] - 2 * e[1, 1]]])
    if np.linalg.eigvalsh(curvature)[0] <= 1e-15:
        return np.full(2, np.inf)
    inverse = np.linalg.inv(curvature)
    variances = 2 * variance * inverse.diagonal()
    if (count := min(len(each), _BLOCKS)) > 2:
        slopes = np.stack([each[:, 2, 1] - each[:, 0, 1], each[:, 1, 2] - each[:, 1, 0]], axis=1) / 2
        pulls = np.array([block.sum(axis=0) for block in np.array_split(slopes, count)]) @ inverse
        student = (count - 1) / max(count - 3, 1)
        variances = np.maximum(variances, student * count * pulls.var(axis=0, ddof=1))
    return np.sqrt(variances) * steps


def _search(misfit: _Misfit, delays: Doubles) -> tuple[Doubles, Doubles, Doubles]:
    """The (angle, delay) surface, and the place of its least value and the grid's steps, angle first."""
    surface = misfit(_ANGLES, delays)
    row, column = np.unravel_index(surface.argmin(), surface.shape)
    steps = np.array([_ANGLES[1] - _ANGLES[0], delays[1] - delays[0]])
    return surface, np.array([_ANGLES[row], delays[column]]), steps


def _delays(first: float, last: float, period: float) -> Doubles:
    return np.linspace(
        first, last, int(np.clip(_STEPS_A_PERIOD * (last - first) / period, 8, _MOST_STEPS)) + 1
    )


def _is_significant(gain: float, variance: float, freedom: float) -> bool:
    """By a likelihood ratio, as the variance is itself uncertain."""
    return bool(freedom * np.log1p(max(gain, 0) / variance / freedom) >= _SIGNIFICANT)


def fit_splitting(traces: Doubles, polarisation: Doubles | None, longest: float, period: float) -> Splitting:
    """One measurement for windowed horizontals (2, trace, t), with delays up to `longest` samples.

    The search is that of Silver and Chan (1991), summed over traces: for the least second eigenvalue of the
    covariance, or the least energy across a known `polarisation`. Each error is the larger of the local one
    and half the reach of the region within four variances of the minimum, which takes in rival minima.
    A null has no delay, and errors that span the search. Longer delays are tried too: one that fits better
    widens the errors to reach it, and one that fits far better leaves a null.
    """
    if traces.shape[-1] < 4 or not traces.any():
        return Splitting(0, 0, np.pi / 2, longest, 0, 0)
    furthest = max(min(_FURTHEST * period, traces.shape[-1]), 2 * longest)
    misfit = _Misfit(traces, polarisation, furthest, period)
    if not misfit.spectra.any():
        return Splitting(0, 0, np.pi / 2, longest, 0, 0)
    delays = _delays(0, longest, period)
    surface, best, steps = _search(misfit, delays)
    best = _refined(misfit, best, steps).clip((-np.inf, 0), (np.inf, longest))
    before, after = surface[0, 0], misfit(best[:1], best[1:]).item()
    outer, rival, _ = _search(misfit, _delays(longest, furthest, 2 * period))
    if outer.min() < _REFUTING * after and _is_significant(after - outer.min(), *misfit.variance(*rival)):
        return Splitting(0, 0, np.pi / 2, rival[1], before, before, rival[1])
    variance, freedom = misfit.variance(*best)
    if not _is_significant(before - after, variance, freedom):
        return Splitting(0, 0, np.pi / 2, longest, before, before)

    rows, columns = np.nonzero(surface <= after + 4 * variance)
    others = np.array([_ANGLES[rows], delays[columns]])
    if outer.min() < after:
        others = np.column_stack([others, rival])
    apart = np.abs([np.angle(np.exp(2j * (others[0] - best[0]))) / 2, others[1] - best[1]])
    local = np.minimum(_local_errors(misfit, best, steps / 4, variance), (np.pi / 2, longest))
    fast_error, delay_error = np.maximum(apart.max(axis=1, initial=0) / 2, local)
    beyond = rival[1] if outer.min() < after - 4 * variance else 0
    fast = np.angle(np.exp(2j * best[0])) / 2
    return Splitting(fast, best[1], fast_error, delay_error, before, after, beyond)
