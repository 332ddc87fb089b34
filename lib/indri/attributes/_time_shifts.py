"""Time-lapse shifts and edges, from the phases of the quaternion analytic signal."""

from collections.abc import Iterable
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import TINY, Array, Complexes, Floats, as_floats, component_groups
from indri._core.components import Window, as_line, balancing_scales, squared_norm, window_or
from indri._core.errors import IndriError, check_choice, check_range
from indri._core.period import period_of
from indri._core.threads import blocks, parallel_map
from indri._core.traces import FineTraces, ramp, smooth
from indri.quaternion import complex_traces, split_dips_locally

SHIFT_OUTPUTS = ("time", "space", "aligned", "edges")
LATERAL = 0.1

_PERIODS, _TRACES = 4, 15
# Each pass's period and window, in those of the last: long waves first, since they cannot skip a cycle.
_PASSES = ((3, 3), (3, 3), (1.7, 2), (1, 2), (1, 1), (1, 1))
_DAMPING = 1e-3
# Shares of the record's mean weight, under which a window counts as empty.
_QUIET = 1e-4
# Lateral shifts show only in the differences between dips, and need windows this many times larger.
_LATERAL_WINDOW = 3


def _warp(fine: FineTraces, shifts: Floats) -> Floats:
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


def _solve(terms: Floats, previous: Floats, lateral: float, traces: int, samples: int) -> Floats:
    """Windowed least squares, damped in dt and dx / lateral. Where the records differ, dt stays as it was."""
    uu, uv, vv, up, vp, weight, cosine, sine = _smooth_all(terms / (terms[5].mean() + TINY), traces, samples)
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


def _shifts(monitor: Floats, base: Floats, w: Window, lateral: float) -> Floats:
    """(2, x, t) in samples and traces."""
    recorded = np.asarray(base.any(axis=(0, 2)) & monitor.any(axis=(0, 2)))[:, None]
    monitor, base = (np.where(recorded, record / balancing_scales(record), 0) for record in (monitor, base))
    period = period_of(base)
    traces, samples = window_or(w, base, _TRACES, _PERIODS * period)
    fine, shifts = FineTraces(monitor), np.zeros((2, *base.shape[1:]), np.float32)
    signal = lru_cache(1)(partial(_signal, base))
    for longer, wider in _PASSES:
        band = longer * period
        terms = _normal_equations(signal(band), _signal(_warp(fine, shifts), band), shifts)
        terms *= recorded * _inside(shifts[0], period) * _inside(shifts[1].T, 2).T
        shifts = _solve(terms, shifts, lateral, wider * traces, wider * samples)
    return shifts


def _edges(gather: Floats, w: Window) -> Floats:
    """In samples, the sum of the delays to the next trace and to the previous one."""
    gather = gather / balancing_scales(gather)
    period = period_of(gather)
    traces, samples = window_or(w, gather, 1, _PERIODS * period)
    z = complex_traces(gather, period)[None]
    steps = smooth(_cross(z[:, :, 1:], z[:, :, :-1])[0], traces, samples)
    bend = steps[1:] * steps[:-1].conj()
    frequency = np.angle(smooth(_phase_steps(z, -1)[0], max(traces, 3), samples))[1:-1]
    strength = np.sqrt(np.abs(bend))
    trust = strength / (strength + _DAMPING * squared_norm(z[0]).mean() + TINY)
    edges = np.zeros(gather.shape[1:], np.float32)
    edges[1:-1] = trust * np.abs(np.angle(bend)) / np.maximum(frequency, np.float32(1 / period))
    return edges


def qshift(
    data: ArrayLike,
    reference: ArrayLike | None = None,
    *,
    output: str | None = None,
    w: Window = None,
    lateral: float = LATERAL,
    joint: bool = True,
    dt: float = 1.0,
    dx: float = 1.0,
) -> Floats:
    """Shifts such that data(x + space, t + time) = reference(x, t), or edges (Witten and Shragge, 2006).

    Both records are ([component,] x, t). Their quaternion analytic signals split into z+ and z-, one for
    each sense of dip, and each phase difference is u time + v space, with u and v the local frequency and
    wavenumber. Our estimate solves these by least squares in windows of `w` (samples, traces; by default
    four periods by 15), warps the data, and repeats from long waves to short. Along a lone dip no shift can
    be seen, and the least of time^2 + (space / `lateral`)^2, in samples and traces, is taken: `lateral=0`
    seeks time shifts only, and 1 gives the shift normal to the layers.

    `output` is "time" (the default, in the unit of `dt`), "space" (of `dx`), or "aligned": the data moved
    onto the reference. Without a reference it is "edges": the sum of the delays to the two neighbouring
    traces, which is zero on a plane event and the throw at a fault. Shifts and edges are (x, t), or with
    `joint=False` one panel a component.
    """
    output = output or ("edges" if reference is None else "time")
    check_choice("output", output, SHIFT_OUTPUTS)
    if (reference is None) != (output == "edges"):
        raise IndriError("shifts take two records and edges one; give reference= unless output=edges")
    check_range("lateral", lateral, least=0, most=10)
    check_range("dt", dt)
    check_range("dx", dx)
    record = as_floats(data)
    gather = as_line(record)
    base = None if reference is None else as_line(as_floats(reference, "reference"), "reference")
    if base is not None and base.shape != gather.shape:
        raise IndriError(f"data has shape {gather.shape} and reference {base.shape}; give them one shape")

    def measure(group: slice) -> Array:
        if base is None:
            return _edges(gather[group], w) * np.float32(abs(dt))
        shifts = _shifts(gather[group], base[group], w, lateral)
        if output == "aligned":
            return _warp(FineTraces(gather[group]), shifts) * gather[group].any(axis=-1, keepdims=True)
        return shifts[0] * np.float32(dt) if output == "time" else shifts[1] * np.float32(dx)

    if joint and output != "aligned":
        return measure(slice(None))
    return np.reshape(parallel_map(measure, component_groups(len(gather), joint)), record.shape)
