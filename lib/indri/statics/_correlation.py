"""Correlations of every trace with the rest of its CMP, and of every CMP's stack with its neighbours'."""

import math
from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Complexes, Doubles, Floats, Indices, squared_modulus
from indri._core.traces import refined_peak, smooth
from indri.statics._line_spectra import LineSpectra, Part, each, stacked

_LAGS_A_PERIOD = 16
# Of the best correlation: frequencies that statics have cancelled must stay within hearing.
_FLOOR = 0.1


class Slopes(NamedTuple):
    """The first derivative of each trace's correlation by its delay, and minus the second."""

    slope: Doubles
    bend: Doubles


class Steps(NamedTuple):
    """For each pair of CMPs: how much later the second's stack is, and the bend of their correlation."""

    lag: Doubles
    bend: Doubles


class Coherence(NamedTuple):
    """Powers by (component, frequency): of the stacks, and as they would be if the traces were `equal`.

    `weights` favour what the traces of a CMP have in common.
    """

    stack: Doubles
    equal: Doubles
    weights: Floats

    def semblance(self, weights: Floats) -> float:
        return float((weights * self.stack).sum() / ((weights * self.equal).sum() + TINY))


def coherence(line: LineSpectra, parts: list[Part], delays: Doubles) -> Coherence:
    def sums(part: Part) -> Doubles:
        values, fold = line.read(part, delays)[0], part.fold
        power = stacked(squared_modulus(values), fold)
        powers = (squared_modulus(stacked(values, fold)), power, power * fold[:, None])
        return np.array([(1 / fold) @ by_cmp for by_cmp in powers], np.float64)

    stack, unrelated, equal = np.sum([total for _, total in each(sums, parts)], axis=0)
    shared, possible = (smooth(power - unrelated, 1, line.conditioner.smoothing) for power in (stack, equal))
    correlation = (shared / (possible + TINY)).clip(1e-6, 1)
    return Coherence(stack, equal, ((correlation / correlation.max() + _FLOOR) ** 2).astype(np.float32))


def trial_lags(reach: float, period: float) -> Doubles:
    """From -reach to reach and one step beyond, where a peak at the end can still be told."""
    count = math.ceil(reach * _LAGS_A_PERIOD / period)
    return np.arange(-count - 1, count + 2, dtype=np.float64) * (reach / count)


def _pilots(values: Complexes, stacks: Complexes, fold: Indices) -> Complexes:
    """For each trace, the sum of the others in its CMP, over the fold."""
    others = stacks.repeat(fold, axis=1)
    others -= values
    others *= (1 / fold).astype(np.float32).repeat(fold)[:, None]
    return others


class Correlator:
    """Correlations under `weights`, which are by (component, frequency), at `lags` in samples."""

    def __init__(self, line: LineSpectra, weights: Floats, lags: Doubles) -> None:
        heard = np.flatnonzero(weights.max(axis=0) >= 0.01 * weights.max())
        self._line, self._lags, self._band = line, lags, slice(heard[0], heard[-1] + 1)
        self._weights = weights[:, None, self._band]
        omega = line.conditioner.omega[self._band]
        self._mean_omega = np.average(omega, weights=self._weights.sum(axis=(0, 1)))
        # These act on cross-spectra whose real and imaginary parts alternate.
        self._to_lags = np.exp(1j * np.outer(lags, omega)).astype(np.complex64).view(np.float32).T
        self._to_slopes = np.stack([1j * omega, omega**2]).astype(np.complex64).view(np.float32).T

    def _cross(self, values: Complexes, pilots: Complexes) -> Floats:
        """Overwrites `pilots`."""
        np.conjugate(pilots, out=pilots)
        pilots *= values
        pilots *= self._weights
        return np.ascontiguousarray(pilots.sum(axis=0)).view(np.float32)

    def scores(self, delays: Doubles, of: Indices, kind: int, chances: Floats) -> Doubles:
        """What a further delay does to each station's correlation, in standard deviations of chance.

        `of` gives the (kind, trace) stations, and only those of one `kind` are scored. Every other station
        is averaged over its lags, by their `chances`. These and the result are shaped (station, lag).
        """

        def blur(stations: Indices) -> Complexes:
            return (chances[stations] @ self._to_lags.T).view(np.complex64).conj()

        def measure(part: Part) -> tuple[Floats, Floats]:
            values, share = self._line.read(part, delays, self._band)
            values *= blur(of[1 - kind, part.traces])
            expected = values * blur(of[kind, part.traces])
            cross = self._cross(values, _pilots(expected, stacked(expected, part.fold), part.fold))
            return cross @ self._to_lags, np.einsum("xf,xf->x", cross, cross) / (2 * share + TINY)

        curves, variance = np.zeros(chances.shape), np.zeros(len(chances))
        for part, (own, scatter) in each(measure, self._line.parts):
            np.add.at(curves, of[kind, part.traces], own.astype(np.float64))
            np.add.at(variance, of[kind, part.traces], scatter)
        return curves / np.sqrt(variance + TINY)[:, None]

    def slopes(self, delays: Doubles) -> Slopes:
        """Also leaves the stacks on the shelf, for `steps`."""

        def measure(part: Part) -> Floats:
            values = self._line.read(part, delays, self._band)[0]
            stacks = stacked(values, part.fold)
            self._line.shelf["stacks", part.number] = stacks / np.sqrt(part.fold, dtype=np.float32)[:, None]
            return self._cross(values, _pilots(values, stacks, part.fold)) @ self._to_slopes

        slope, bend = np.concatenate([own for _, own in each(measure, self._line.parts)], dtype=np.float64).T
        # Far from a peak the bend vanishes. With this one, no trace asks to move by more than a radian.
        return Slopes(slope, np.hypot(bend.clip(0), self._mean_omega * slope))

    def steps(self, pairs: Indices) -> Steps:
        """For (2, pair) CMPs, the first of which rise."""
        parts, shelf = self._line.parts, self._line.shelf
        starts = np.array([part.cmps.start for part in parts])

        def stacks_of(cmps: Indices) -> Complexes:
            """In rising order."""
            homes = starts.searchsorted(cmps, "right") - 1
            held = [
                shelf["stacks", parts[n].number][:, cmps[homes == n] - starts[n]] for n in np.unique(homes)
            ]
            return np.concatenate(held, axis=1)

        def measure(part: Part) -> Doubles:
            own = pairs[:, slice(*pairs[0].searchsorted([part.cmps.start, part.cmps.stop]))]
            if not own.size:
                return np.zeros((2, 0))
            cmps, which = np.unique(own, return_inverse=True)
            first, second = stacks_of(cmps)[:, which.reshape(2, -1)].swapaxes(0, 1)
            curves = (self._cross(first, second) @ self._to_lags).T
            before, here, after = curves[:-2], curves[1:-1], curves[2:]
            peaks = here * (here > np.maximum(before, after))
            # Of two peaks that are nearly as high, the nearer is the likelier.
            best = (peaks * (1 - (self._lags[1:-1, None] / self._lags[-1]) ** 2 / 2)).argmax(axis=0)
            three = curves[best + np.arange(3)[:, None], np.arange(len(best))]
            step = self._lags[1] - self._lags[0]
            bend = np.array([-1, 2, -1]) @ three / step**2 * (peaks.max(axis=0) > 0)
            return np.array([self._lags[best] + step * refined_peak(three), bend])

        return Steps(*np.concatenate([own for _, own in each(measure, parts)], axis=1))
