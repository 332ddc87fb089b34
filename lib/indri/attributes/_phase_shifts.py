"""Shifts and edges from the phases of the quaternion analytic signal."""

import numpy as np

from indri._core.arrays import TINY, Complexes, Floats
from indri._core.components import Window, balancing_scales, squared_norm, window_or
from indri._core.period import period_of
from indri._core.threads import blocks, parallel_map
from indri._core.traces import FineTraces, ramp, smooth, trace_blocks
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
# The signal and its phase steps each reach one trace to the side.
_HALO = 2
_BLOCK_SAMPLES, _FEWEST_TRACES = 1 << 14, 24


def warp(gather: Floats, shifts: Floats, some: slice = slice(None)) -> Floats:
    """`some` of the traces at (x + shifts[1], t + shifts[0]), by cubic interpolation across them."""
    nx, nt = shifts.shape[1:]
    chosen = np.arange(nx)[some]
    moved = np.empty((len(gather), len(chosen), nt), np.float32)

    def warp_block(block: slice) -> None:
        x = chosen[block]
        times, across = np.arange(nt, dtype=np.float32) + shifts[0, x], shifts[1, x]
        if not across.any():
            moved[:, block] = FineTraces(gather[:, x]).read(x - x[0], times)
            return
        whole = np.floor(across)
        s, first = across - whole, x[:, None] + whole.astype(np.intp) - 1
        low, high = np.clip([first.min(), first.max() + 3], 0, nx - 1)
        fine = FineTraces(gather[:, low : high + 1])
        weights = (
            s * (s - 1) * (2 - s) / 6,
            (s * s - 1) * (s - 2) / 2,
            s * (s + 1) * (2 - s) / 2,
            s * (s * s - 1) / 6,
        )
        moved[:, block] = sum(
            w * fine.read((first + n).clip(low, high) - low, times) for n, w in enumerate(weights)
        )

    parallel_map(warp_block, trace_blocks(moved))
    return moved


def _signal(gather: Floats, period: float) -> Complexes:
    return split_dips_locally(complex_traces(gather, period))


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
    u, v = (np.angle(_phase_steps(base, axis) + _phase_steps(monitor, axis)) for axis in (-1, -2))
    # Levelling keeps a strong event from lending its shift to the weak ones around it.
    cross *= 1 / (np.sqrt(np.abs(cross).sum(axis=0)) + TINY)
    weight, phase = np.abs(cross), np.angle(cross) + u * shifts[0] + v * shifts[1]
    wu, wv = weight * u, weight * v
    terms = (wu * u, wu * v, wv * v, wu * phase, wv * phase, weight, cross.real, cross.imag)
    return np.stack([plus + minus for plus, minus in terms])


def _terms(monitor: Floats, base: Floats, shifts: Floats, band: float, period: float) -> Floats:
    """The `_normal_equations` in the band about one period, weighted down near the record's edges."""
    nx, nt = base.shape[1:]
    terms = np.empty((8, nx, nt), np.float32)
    weights = (
        np.asarray(base.any(axis=(0, 2)))[:, None] * _inside(shifts[0], period) * _inside(shifts[1].T, 2).T
    )

    def fill(own: slice) -> None:
        wide = slice(max(own.start - _HALO, 0), own.stop + _HALO)
        signals = _signal(base[:, wide], band), _signal(warp(monitor, shifts, wide), band)
        found = _normal_equations(*signals, shifts[:, wide])
        terms[:, own] = found[:, own.start - wide.start : own.stop - wide.start] * weights[own]

    parallel_map(fill, blocks(nx, max(_BLOCK_SAMPLES // nt, _FEWEST_TRACES)))
    return terms


def _smooth_in_place(fields: Floats, traces: int, samples: int) -> Floats:
    parallel_map(lambda field: np.copyto(field, smooth(field, traces, samples)), fields)
    return fields


def _solve(
    terms: Floats, previous: Floats, trend: Floats, lateral: float, traces: int, samples: int
) -> Floats:
    """Windowed least squares, damped in dt and dx / lateral. Where the records differ, dt stays as it was.

    The terms are of dt less its `trend`, so that a strong event off a window's centre does not bias a slope.
    They are overwritten.
    """
    terms /= terms[5].mean() + TINY
    uu, uv, vv, up, vp, weight, cosine, sine = _smooth_in_place(terms, traces, samples)
    up += uu * trend
    vp += uv * trend
    coherence = ((cosine**2 + sine**2) / (weight**2 + TINY)).clip(1e-3, 1, out=weight)
    dx = np.zeros_like(uu)
    if lateral > 1e-6:
        # Eliminating dt leaves one equation for dx.
        damping = _DAMPING * (uu + _QUIET)
        dip = uv / (uu + damping * lateral)
        terms[6] = coherence**2 * (vv - dip * uv) + damping / lateral
        terms[7] = coherence**2 * (vp - dip * up)
        del damping, dip
        stiffness, pull = _smooth_in_place(terms[6:], _LATERAL_WINDOW * traces, _LATERAL_WINDOW * samples)
        dx = pull / stiffness
    hold = np.square(1 / coherence - 1) / 10 * uu + _QUIET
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
    traces, samples = window
    shifts, trend = np.zeros((2, *base.shape[1:]), np.float32), np.zeros((1, 1), np.float32)
    if start is not None:
        shifts[0] = start
    for longer, wider in _PASSES if start is None else _REFINING_PASSES:
        terms = _terms(monitor, base, shifts, longer * period, period)
        if start is not None:
            trend = shifts[0]
            trend[:] = _trend(trend, terms[5], _TREND_WINDOW * traces, _TREND_WINDOW * samples)
            terms[3:5] -= terms[:2] * trend
        shifts = _solve(terms, shifts, trend, lateral, wider * traces, wider * samples)
        del terms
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
