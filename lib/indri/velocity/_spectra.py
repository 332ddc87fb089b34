"""The measures of coherence along hyperbolas, for gathers with one to four components."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Array, Bools, Floats, fast_length
from indri._core.traces import window_sums
from indri.velocity._covariance import covariance_measure
from indri.velocity._hyperbolas import CELL, Hyperbolas

TYPES = ("semblance", "matched", "covariance", "combined", "correlation", "eigenvalue")
NB, GROUPS, MOST_GROUPS, EPS = 4, 6, 32, 0.01

# Energy this far under the peak's is rounding error.
_SILENCE = 1e-13


def _added_noise(traces: Floats, eps: float) -> Floats:
    """The (x, cell, gather) energy of white noise: a share of (x, t, part, gather) traces' in three cells."""
    nx, nt, parts, gathers = traces.shape
    squares = np.zeros((nx, -(-nt // CELL) * CELL, parts, gathers), np.float32)
    np.square(traces, out=squares[:, :nt])
    cells = np.ones(CELL * parts, np.float32) @ squares.reshape(nx, -1, CELL * parts, gathers)
    return window_sums(cells, 1, 1) * np.float32(eps / min(3 * CELL, nt))


def _wavelet_spectrum(spectra: Array) -> Floats:
    """The amplitude spectrum that stands above the white floor of (x, f, component, gather) spectra."""
    power = (spectra.real**2 + spectra.imag**2).sum(axis=2)
    # Each trace has one vote, however loud.
    power = (power / (power.sum(axis=1, keepdims=True) + TINY)).sum(axis=0)
    reach = len(power) // 64
    power = window_sums(power, reach) / window_sums(np.ones_like(power), reach)
    floor = np.sort(power, axis=0)[len(power) // 4]
    return np.sqrt(np.maximum(power - 0.99 * floor, 0))


def _match(traces: Floats, peak: float | None) -> Floats:
    """Each component correlated with the analytic wavelet: the real parts, then the imaginary ones."""
    nt = traces.shape[1]
    length = fast_length(nt + nt // 4 + 2)
    spectra = np.fft.rfft(traces, length, axis=1, norm="ortho")
    cycles = np.fft.rfftfreq(length)[:, None]
    if peak is None:
        amplitude = _wavelet_spectrum(spectra) + 1e-15
    else:
        ratio = np.minimum(cycles, 30 * peak) / peak
        amplitude = ratio**2 * np.exp(-(ratio**2)) + 1e-15
    # Cut to a few periods, or the wavelet would keep the spacing of the reflections and echo them.
    periods = np.fft.fftfreq(length)[:, None] * length * (cycles.T @ amplitude) / amplitude.sum(axis=0)
    wavelet = np.fft.ifft(amplitude / amplitude.max(axis=0), length, axis=0) * np.exp(-((periods / 2) ** 4))
    filters = (np.fft.rfft(part, axis=0).astype(np.complex64) for part in (wavelet.real, wavelet.imag))
    both = np.concatenate([spectra * part[:, None] for part in filters], axis=2)
    return np.ascontiguousarray(np.fft.irfft(both, length, axis=1, norm="ortho")[:, :nt], np.float32)


class Scan(NamedTuple):
    """The measures, from (x, t, component, gather) traces and (x, component, gather) marks of live ones.

    `cycles` is the peak frequency of a Ricker wavelet, in cycles a sample.
    """

    curves: Hyperbolas
    nb: int
    groups: int
    eps: float
    balance: bool
    cycles: float | None

    def measure(self, kind: str, traces: Floats, live: Bools) -> Floats:
        """Shaped (tau, v, gather)."""
        if kind == "semblance":
            return self.semblance(traces, live)
        if kind in ("covariance", "eigenvalue"):
            return self.covariance(traces, live, weighted=kind == "covariance")
        if kind == "correlation":
            return self.correlation(traces)
        matched = self.semblance(_match(traces, self.cycles), np.tile(live, (1, 2, 1)))
        return matched if kind == "matched" else matched * self.covariance(traces, live)

    def _fold(self, live: Bools, span: slice) -> Floats:
        """How many of the traces in `span` are live, among the nearest 0, 1, 2, ..."""
        counts = np.zeros((len(live) + 1, *live.shape[1:]), np.float32)
        counts[1:][span] = live[span]
        return counts.cumsum(axis=0)

    def semblance(self, traces: Floats, live: Bools) -> Floats:
        everything = slice(0, len(traces))
        stack, energy = self.curves.sums(traces, _added_noise(traces, self.eps), everything)
        fold = self._fold(live, everything)
        # The few traces that a mute leaves would agree by chance: count them as a quarter of all, or six.
        fold = np.maximum(fold, np.maximum(fold[-1] / 4, fold[-1].clip(1, 6)))
        np.square(stack, out=stack)
        stack *= (1 / fold.swapaxes(0, 1)).take(self.curves.reach, axis=1)
        power = stack[0] if len(stack) == 1 else stack.sum(axis=0)
        energy = window_sums(energy, self.nb)
        energy += np.float32(_SILENCE * len(traces))
        return np.divide(window_sums(power, self.nb), energy)

    def correlation(self, traces: Floats) -> Floats:
        """|sum rho| / sum |rho|, where rho is a trace's correlation with the wavelet over its norm."""
        everything, noise = slice(0, len(traces)), _added_noise(traces, self.eps)
        energy = np.square(traces).sum(axis=2) + noise.repeat(CELL, axis=1)[:, : traces.shape[1]]
        norms = np.sqrt(window_sums(energy, self.nb, 1) + np.float32(_SILENCE))
        rho = _match(traces, self.cycles) / norms[:, :, None]
        moduli = np.linalg.norm(rho, axis=2, keepdims=True)
        sums = self.curves.sums(np.concatenate([rho, moduli], axis=2), 0 * noise, everything)[0]
        # One trace agrees with itself, and so does silence. What eps adds keeps both low.
        floor = np.sqrt(np.float32(self.eps)) * moduli.max(axis=1).sum(axis=(0, 1)) + TINY
        return np.minimum(np.linalg.norm(sums[:-1], axis=0) / (np.abs(sums[-1]) + floor), 1)

    def covariance(self, traces: Floats, live: Bools, weighted: bool = True) -> Floats:
        """Of one gather, since the groups follow its live traces."""
        recorded = np.asarray(live.any(axis=(1, 2)))
        reach, numbers = self.curves.reach, np.flatnonzero(recorded)
        if (groups := min(self.groups, len(numbers))) < 2:
            return np.zeros((*reach.shape, 1), np.float32)
        noise = _added_noise(traces, self.eps)
        stacks = np.empty((*reach.shape, groups, traces.shape[2]), np.float32)
        loads = np.empty((*reach.shape, groups), np.float32)
        for group, members in enumerate(np.array_split(numbers, groups)):
            span = slice(members[0], members[-1] + 1)
            sums, energy = (part[..., 0] for part in self.curves.sums(traces, noise, span))
            fold = self._fold(recorded, span)[reach]
            # Dividing by the root of the fold leaves the same noise in every group.
            stacks[:, :, group] = stack = np.moveaxis(sums / np.sqrt(fold.clip(1)), 0, 2)
            load = np.float32(self.eps) * energy + np.float32(_SILENCE) * fold
            if self.balance:
                # A short window has too few independent samples to show the noise in every eigenvalue,
                # but the scatter of a group's traces about their mean does.
                load += (energy - np.einsum("tvc,tvc->tv", stack, stack)).clip(0) / (fold - 1).clip(1)
            loads[..., group] = load
        loads = window_sums(loads, self.nb)
        return covariance_measure(stacks, loads, self.nb, self.balance, weighted)[..., None]
