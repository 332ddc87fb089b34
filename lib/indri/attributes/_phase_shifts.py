"""Shifts and edges from the phases of the quaternion analytic signal."""

from collections.abc import Iterable
from functools import lru_cache, partial

import numpy as np

from indri._core.arrays import TINY, Complexes, Floats
from indri._core.components import Window, balancing_scales, squared_norm, window_or
from indri._core.period import period_of
from indri._core.threads import blocks, parallel_map
from indri._core.traces import FineTraces, ramp, smooth
from indri.quaternion import complex_traces, split_dips_locally

PERIODS = 4
# Each pass's period and window, in those of the last: long waves first, since they cannot skip a cycle.
_PASSES = ((3, 3), (3, 3), (1.7, 2), (1, 2), (1, 1), (1, 1))
# After a global search the cycle is known.
_REFINING_PASSES = ((1, 1), (1, 2), (1, 1))
_DAMPING = 1e-3
# Shares of the record's mean weight, under which a window counts as empty.
_QUIET = 1e-4
# Lateral shifts show only in the differences between dips, and need windows this many times larger.
_LATERAL_WINDOW = 3
_TREND_WINDOW = 2


def warp(fine: FineTraces, shifts: Floats) -> Floats:
    """The traces at (x + shifts[1], t + shifts[0]), by cubic interpolation across them."""
    nx, nt = shifts.shape[1:]

    def warp_block(block: slice) -> Floats:
        x = np.arange(nx)[block]
        times = np.arange(nt, dtype=np.float32) + shifts[0, block]
        if not shifts[1, block].any():
            return fine.read(x, times)
        whole = np.floor(shifts[1, block])
        s, first = shifts[1, block] - whole, x[:, None] + whole.astype(np.intp) - 1
        weights = (
            s * (s - 1) * (2 - s) / 6,
            (s * s - 1) * (s - 2) / 2,
            s * (s + 1) * (2 - s) / 2,
            s * (s * s - 1) / 6,
        )
        return np.sum(
            [w * fine.read((first + n).clip(0, nx - 1), times) for n, w in enumerate(weights)], axis=0
        )

    return np.concatenate(parallel_map(warp_block, blocks(nx, (1 << 14) // nt)), axis=1)


def _signal(gather: Floats, period: float) -> Complexes:
    pairs = parallel_map(lambda panel: split_dips_locally(complex_traces(panel, period)), gather)
    return np.stack(pairs, axis=1)


def _cross(first: Complexes, second: Complexes) -> Complexes:
    """first conj(second) of (2, component, x, t) signals, summed over components."""
    return (first * second.conj()).sum(axis=1)


def _phase_steps(pair: Complexes, axis: int) -> Complexes:
    """(2, x, t) numbers whose angle is the advance of phase in one step along `axis`, centred."""
    along = pair.swapaxes(axis, -1)
    steps = _cross(along[..., 1:], along[..., :-1])
    centred = np.zeros_like(along[:, 0])
    centred[..., 1:] = steps
    centred[..., :-1] += steps
    return centred.swapaxes(axis, -1)


def _normal_equations(base: Complexes, monitor: Complexes, shifts: Floats) -> Floats:
    """Each sample's weighted terms of u dt + v dx = P, summed over z+ and z-.

    They are uu, uv, vv, uP and vP, and then 1, cos and sin of the phase difference that `shifts` leave.
    """
    cross = _cross(base, monitor)
    u, v = parallel_map(
        lambda axis: np.angle(_phase_steps(base, axis) + _phase_steps(monitor, axis)), (-1, -2)
    )
    # Levelling keeps a strong event from lending its shift to the weak ones around it.
    cross *= 1 / (np.sqrt(np.abs(cross).sum(axis=0)) + TINY)
    weight, phase = np.abs(cross), np.angle(cross) + u * shifts[0] + v * shifts[1]
    wu, wv = weight * u, weight * v
    terms = (wu * u, wu * v, wv * v, wu * phase, wv * phase, weight, cross.real, cross.imag)
    return np.stack([plus + minus for plus, minus in terms])


def _smooth_all(fields: Iterable[Floats], traces: int, samples: int) -> list[Floats]:
    return parallel_map(lambda field: smooth(field, traces, samples), fields)


def _solve(
    terms: Floats, previous: Floats, trend: Floats, lateral: float, traces: int, samples: int
) -> Floats:
    """Windowed least squares, damped in dt and dx / lateral. Where the records differ, dt stays as it was.

    The terms are of dt less its `trend`, so that a strong event off a window's centre does not bias a slope.
    """
    uu, uv, vv, up, vp, weight, cosine, sine = _smooth_all(terms / (terms[5].mean() + TINY), traces, samples)
    up, vp = up + uu * trend, vp + uv * trend
    coherence = ((cosine**2 + sine**2) / (weight**2 + TINY)).clip(1e-3, 1)
    hold = np.square(1 / coherence - 1) / 10 * uu + _QUIET
    dx = np.zeros_like(uu)
    if lateral > 1e-6:
        # Eliminating dt leaves one equation for dx.
        damping = _DAMPING * (uu + _QUIET)
        dip, trust = uv / (uu + damping * lateral), coherence**2
        reduced = (trust * (vv - dip * uv) + damping / lateral, trust * (vp - dip * up))
        stiffness, pull = _smooth_all(reduced, _LATERAL_WINDOW * traces, _LATERAL_WINDOW * samples)
        dx = pull / stiffness
    return np.stack([(up - uv * dx + hold * previous[0]) / (uu + hold), dx])


def _inside(shift: Floats, margin: float) -> Floats:
    """Weights that fall to 0 where a sample, or its shifted partner, nears an end of the last axis."""
    length = shift.shape[-1]
    place = np.arange(length, dtype=np.float32)
    room = np.minimum(place + np.minimum(shift, 0), length - 1 - place - np.maximum(shift, 0))
    margin = min(margin, (length - 1) / 8)
    return ramp(room, margin / 2, 3 * margin / 2) if margin else np.ones_like(shift)


def _trend(shift: Floats, weight: Floats, traces: int, samples: int) -> Floats:
    """Smoothed over the samples that have data. The remainder is too, which gives peaks their height."""
    present = weight / (weight + np.float32(0.1) * weight.mean() + TINY) + np.float32(_QUIET)
    cover = smooth(present, traces, samples)
    first = smooth(present * shift, traces, samples) / cover
    return np.asarray(first + smooth(present * (shift - first), traces, samples) / cover)


def phase_shifts(
    monitor: Floats,
    base: Floats,
    start: Floats | None,
    period: float,
    window: tuple[int, int],
    lateral: float,
) -> Floats:
    """(2, x, t) in samples and traces, refined from the time shifts `start`, or else found from zero."""
    recorded, (traces, samples) = np.asarray(base.any(axis=(0, 2)))[:, None], window
    fine, shifts = FineTraces(monitor), np.zeros((2, *base.shape[1:]), np.float32)
    trend = np.zeros_like(shifts[0])
    if start is not None:
        shifts[0] = start
    signal = lru_cache(1)(partial(_signal, base))
    for longer, wider in _PASSES if start is None else _REFINING_PASSES:
        band = longer * period
        terms = _normal_equations(signal(band), _signal(warp(fine, shifts), band), shifts)
        terms *= recorded * _inside(shifts[0], period) * _inside(shifts[1].T, 2).T
        if start is not None:
            shifts[0] = trend = _trend(shifts[0], terms[5], _TREND_WINDOW * traces, _TREND_WINDOW * samples)
            terms[3:5] -= terms[:2] * trend
        shifts = _solve(terms, shifts, trend, lateral, wider * traces, wider * samples)
    return shifts


def edges_of(gather: Floats, w: Window) -> Floats:
    """In samples, the sum of the delays to the next trace and to the previous one."""
    gather = gather / balancing_scales(gather)
    period = period_of(gather)
    traces, samples = window_or(w, gather, 1, PERIODS * period)
    z = complex_traces(gather, period)[None]
    steps = smooth(_cross(z[:, :, 1:], z[:, :, :-1])[0], traces, samples)
    bend = steps[1:] * steps[:-1].conj()
    frequency = np.angle(smooth(_phase_steps(z, -1)[0], max(traces, 3), samples))[1:-1]
    strength = np.sqrt(np.abs(bend))
    trust = strength / (strength + _DAMPING * squared_norm(z[0]).mean() + TINY)
    edges = np.zeros(gather.shape[1:], np.float32)
    edges[1:-1] = trust * np.abs(np.angle(bend)) / np.maximum(frequency, np.float32(1 / period))
    return edges
