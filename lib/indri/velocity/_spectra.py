"""The measures of coherence along hyperbolas, for gathers with one to four components."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import (
    TINY,
    Array,
    Bools,
    Doubles,
    Floats,
    fast_length,
    peak_scale,
)
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.machine import machine_memory
from indri._core.threads import blocks
from indri._core.traces import window_sums
from indri.conditioning import qgain
from indri.velocity._covariance import covariance_measure
from indri.velocity._hyperbolas import STRETCH, Hyperbolas

TYPES = ("semblance", "matched", "covariance", "combined", "correlation", "eigenvalue")
NB, GROUPS, MOST_GROUPS, EPS = 4, 6, 32, 0.01

_SAMPLES_A_BATCH, _COLUMNS_A_BATCH = 1 << 22, 32
# A trace's level, of which eps= is a share, is its mean energy in three cells of this many samples.
_CELL = 32
# Energy this far under the peak's is rounding error.
_SILENCE = 1e-13


def batch_size(components: int, nx: int, nv: int, nt: int) -> int:
    """How many gathers to scan at once: enough to share the cost of the traveltimes."""
    return max(min(_COLUMNS_A_BATCH, _SAMPLES_A_BATCH // (max(nx, nv) * nt)) // components, 1)


def _added_noise(traces: Floats, eps: float) -> Floats:
    """The (x, t, gather) energy of white noise that follows the level of (x, t, part, gather) traces."""
    nt = traces.shape[1]
    cells = [np.einsum("xtpg,xtpg->xg", *[traces[:, t : t + _CELL]] * 2) for t in range(0, nt, _CELL)]
    level = window_sums(np.array(cells), 1) * np.float32(eps / min(3 * _CELL, nt))
    return np.repeat(level.swapaxes(0, 1), _CELL, axis=1)[:, :nt]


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


class _Scan(NamedTuple):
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
        power = np.einsum("tvpg,tvpg,tvpg->tvg", stack, stack, (1 / fold).take(self.curves.reach, axis=0))
        energy = window_sums(energy, self.nb)
        energy += np.float32(_SILENCE * len(traces))
        return np.divide(window_sums(power, self.nb), energy)

    def correlation(self, traces: Floats) -> Floats:
        """|sum rho| / sum |rho|, where rho is a trace's correlation with the wavelet over its norm."""
        everything, noise = slice(0, len(traces)), _added_noise(traces, self.eps)
        norms = np.sqrt(window_sums(np.square(traces).sum(axis=2) + noise, self.nb, 1) + np.float32(_SILENCE))
        rho = _match(traces, self.cycles) / norms[:, :, None]
        moduli = np.linalg.norm(rho, axis=2, keepdims=True)
        sums = self.curves.sums(np.concatenate([rho, moduli], axis=2), 0 * noise, everything)[0]
        # One trace agrees with itself, and so does silence. What eps adds keeps both low.
        floor = np.sqrt(np.float32(self.eps)) * moduli.max(axis=1).sum(axis=(0, 1)) + TINY
        return np.minimum(np.linalg.norm(sums[:, :, :-1], axis=2) / (np.abs(sums[:, :, -1]) + floor), 1)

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
            stacks[:, :, group] = stack = sums / np.sqrt(fold.clip(1))[..., None]
            load = np.float32(self.eps) * energy + np.float32(_SILENCE) * fold
            if self.balance:
                # A short window has too few independent samples to show the noise in every eigenvalue,
                # but the scatter of a group's traces about their mean does.
                load += (energy - np.einsum("tvc,tvc->tv", stack, stack)).clip(0) / (fold - 1).clip(1)
            loads[..., group] = load
        loads = window_sums(loads, self.nb)
        return covariance_measure(stacks, loads, self.nb, self.balance, weighted)[..., None]


def _check_size(points: int, gathers: int, layers: int) -> None:
    if (size := 4 * points * (gathers + layers)) > machine_memory() / 2:
        raise IndriError(f"this scan would take {size / 1e6:.6g} MB; give fewer velocities or samples")


class Gathers(NamedTuple):
    """(component, gather, x, t) samples that share their offsets, with a mark for each live trace."""

    samples: Floats
    live: Bools
    time: Axis
    offsets: Doubles


def scan_gathers(
    gathers: Gathers,
    velocities: Doubles,
    *,
    type: str = "semblance",
    nb: int = NB,
    stretch: float = STRETCH,
    f: float | None = None,
    groups: int = GROUPS,
    balance: bool = True,
    eps: float = EPS,
    agc: float | None = None,
) -> Floats:
    """The (gather, velocity, time) spectra, as `qvscan` describes them."""
    samples, live, time, offsets = gathers
    (components, count, nx, nt), nv = samples.shape, len(velocities)
    by_eigenvalues = type in ("covariance", "combined", "eigenvalue")
    _check_size(max(nt, nx) * nv, count, 10 + components * (3 * groups if by_eigenvalues else 4))

    order = offsets.argsort(kind="stable")
    curves = Hyperbolas(time, offsets[order], velocities, stretch)
    scan = _Scan(curves, min(nb, nt), groups, eps, balance, f and f * time.d)
    panels = np.empty((count, nv, nt), np.float32)
    parts = 2 * components if type in ("matched", "correlation") else components
    for batch in blocks(count, 1 if by_eigenvalues else batch_size(parts, nx, nv, nt)):
        traces = samples[:, batch].take(order, axis=2)
        alive = live[:, batch].take(order, axis=2)
        traces[~alive] = 0
        for one in traces.swapaxes(0, 1):
            one /= np.float32(peak_scale(one))
            if agc != 0:
                one[:] = qgain(one, time, agc=agc).data
        traces, alive = np.ascontiguousarray(traces.transpose(2, 3, 0, 1)), alive.transpose(2, 0, 1)
        panel = scan.measure(type, traces, alive)
        # Transposing row by row stays in the cache.
        for row in range(nv):
            panels[batch, row] = panel[:, row].T
    return panels
