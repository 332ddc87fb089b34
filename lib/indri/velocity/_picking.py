"""A smooth velocity function from a velocity spectrum."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Bools, Doubles, Floats, Indices, fast_length, peak_scale, squared_modulus
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri._core.geometry import as_panels, check_time, coordinates, velocity_by_time
from indri._core.traces import window_sums

PERC = 15.0

# What a path pays, in units of half a clear event: for the integral of its squared slope, in log velocity by
# record length, and for each unit of log velocity by which it falls. Multiples lie below the trend.
_SLOPE_COST, _FALL_COST = 0.5, 12.0
_MOST_STEPS, _MOST_STATES = 250, 256
# The spline's penalties on slope and on bending, against the squared misfit of one clear event.
_TENSION, _STIFFNESS = 1.25e-4, 1.25e-7
# In log velocity: the breadth of a sharp peak, and the misfit at which an event's weight is halved.
_PEAK_BREADTH, _OUTLIER = 0.05, 0.02
_FAINTEST = 0.02


def _strength(panel: Floats) -> Doubles:
    """(t, v) values from 0 up. A signed panel is a stack, so it gives its squared envelope, under a gain."""
    values = panel.astype(np.float64) / peak_scale(panel)
    if values.min() >= -0.2 * values.max():
        # Covariance has no upper bound, and its spikes would otherwise outweigh the peaks that they crown.
        return values.clip(0).T ** 0.75
    nt = values.shape[1]
    length = fast_length(nt + nt // 4)
    quadrature = np.fft.irfft(-1j * np.fft.rfft(values, length), length)[:, :nt]
    power = (values**2 + quadrature**2).T
    level = _blur(power.mean(axis=1, keepdims=True), nt // 32)
    return power / (level + 1e-5 * level.max())


def _blur(values: Doubles, reach: int) -> Doubles:
    """A triangular mean along the first axis."""
    return window_sums(window_sums(values, reach), reach) / (2 * reach + 1) ** 2


def _half_width(strength: Doubles) -> int:
    """How long a peak lasts, in samples: the lag at which the panel's autocorrelation has halved."""
    nt = len(strength)
    level = _blur(strength.max(axis=1, keepdims=True), nt // 16)
    even = strength / (level + 1e-3 * level.max())
    even -= _blur(even, nt // 16 + 1)
    correlation = np.fft.irfft(squared_modulus(np.fft.rfft(even, fast_length(2 * nt), axis=0)).sum(axis=1))
    return max(int((correlation[:nt] < correlation[0] / 2).argmax()), 1)


def _scores(strength: Doubles, width: int, allowed: Bools | bool) -> Doubles:
    """How far each point stands above the background, where the best nearby has about 1."""
    strength = _blur(strength, (width + 1) // 2)
    ranked = np.sort(strength, axis=1)
    low, middle = (ranked[:, [strength.shape[1] // part]] for part in (10, 2))
    excess = np.maximum(strength - np.minimum(2 * middle - low, (middle + ranked[:, -1:]) / 2), 0)
    # What a guide rules out still counts for half, or the flanks of those peaks would pass for events.
    best = np.sqrt(excess.max(axis=1, keepdims=True) * (excess * allowed).max(axis=1, keepdims=True))
    # Weak stretches are raised part of the way: they may hold deep events, or only noise.
    level = _blur(best**2, max(len(best) // 16, 2 * width)) ** 0.5
    scores = excess * allowed / (np.sqrt(best * level) + 1e-30) * (level / (level.max() + 1e-30)) ** 0.25
    return scores / (scores.max() + 1e-30)


def _best_path(scores: Doubles, position: Doubles, width: int, smooth: float) -> Indices:
    """For each time, the column of the path with the most score less cost (Viterbi)."""
    nt, nv = scores.shape
    step, stride = max(width, -(-nt // _MOST_STEPS)), -(-nv // _MOST_STATES)
    times, columns = np.arange(0, nt, step), np.arange(0, nv, stride)
    gains = np.maximum.reduceat(np.add.reduceat(scores, times), columns, axis=1) / (2 * width)
    rise = np.subtract.outer(position[columns], position[columns])
    cost = smooth * _SLOPE_COST * len(times) * rise**2 + _FALL_COST * np.maximum(-rise, 0)
    total, origins = gains[0], []
    for gain in gains[1:]:
        options = total - cost
        origins.append(options.argmax(axis=1))
        total = options.max(axis=1) + gain
    path = [total.argmax()]
    for origin in reversed(origins):
        path.append(origin[path[-1]])
    centres = columns[path[::-1]] + (stride - 1) / 2
    return np.interp(np.arange(nt), times + (step - 1) / 2, centres).round().astype(np.intp).clip(0, nv - 1)


def _events(scores: Doubles, position: Doubles, path: Indices, width: int) -> Doubles:
    """The time, position, height and breadth of each peak on the path, shaped (4, event).

    A peak is a ridge that leans against the trend, since an earlier and faster hyperbola fits nearly as
    well. Only its centre of mass is a measurement.
    """
    nt, nv = scores.shape
    along = scores[np.arange(nt), path]
    edged = np.pad(_blur(along, width // 2), 1, constant_values=-1)
    events = []
    peaks = (edged[1:-1] > edged[:-2]) & (edged[1:-1] >= edged[2:]) & (along > _FAINTEST)
    for peak in np.flatnonzero(peaks).tolist():
        times = np.arange(max(peak - 2 * width, 0), min(peak + 2 * width + 1, nt))
        crest = scores[times].max(axis=0)
        half, top = along[peak] / 2, path[peak]
        low = np.flatnonzero(crest[:top] < half).max(initial=-1) + 1
        high = top + np.flatnonzero(crest[top:] < half).min(initial=nv - top)
        near = position[low:high]
        mass = np.maximum(scores[times, low:high] - half, 0) ** 2
        mass *= np.exp(-0.5 * ((near - position[top]) / _PEAK_BREADTH) ** 2)
        mass /= mass.sum()
        breadth = position[min(high, nv - 1)] - position[max(low - 1, 0)]
        events.append((times @ mass.sum(axis=1), near @ mass.sum(axis=0), along[peak], breadth))
    return np.array(events).reshape(-1, 4).T


def _trend(events: Doubles, nt: int, smooth: float) -> Doubles:
    """The spline in tension that passes near the sure events, and is level before and after them."""
    times, values, heights, breadths = events
    knots = np.linspace(times.min(), times.max() + 1e-3, 100)
    step = max(knots[1] - knots[0], 1e-4 * nt) / nt
    tents = np.maximum(1 - np.abs(times[:, None] - knots) / (knots[1] - knots[0]), 0)
    slope, bend = (np.diff(np.eye(len(knots)), order, axis=0) for order in (1, 2))
    roughness = smooth**2 * (_TENSION * slope.T @ slope / step + _STIFFNESS * bend.T @ bend / step**3)
    certainty = heights**2 * (_PEAK_BREADTH / np.maximum(breadths, _PEAK_BREADTH)) ** 2
    weights = certainty
    for _ in range(3):
        curve = np.linalg.solve((tents.T * weights) @ tents + roughness, tents.T @ (weights * values))
        weights = certainty / (1 + ((tents @ curve - values) / _OUTLIER) ** 2)
    return np.interp(np.arange(nt), knots, curve)


def _pick(panel: Floats, position: Doubles, allowed: Bools | bool, smooth: float) -> Doubles | None:
    """Log velocity by time, from a panel whose rows have the rising log velocities `position`."""
    strength = _strength(panel)
    if not strength.any():
        return None
    width = _half_width(strength)
    scores = _scores(strength, width, allowed)
    events = _events(scores, position, _best_path(scores, position, width, smooth), width)
    return _trend(events, len(scores), smooth) if events.size else None


def velpick(
    spectrum: ArrayLike,
    time: Axis,
    velocity: Axis | ArrayLike,
    *,
    slowness: bool = False,
    smooth: float = 1.0,
    guide: ArrayLike | None = None,
    perc: float = PERC,
) -> Floats:
    """Smooth (..., time) picks from (..., velocity, time) spectra, in the units of `velocity`.

    A spectrum is any measure of coherence, or a signed stack such as a Radon panel. Dynamic programming
    finds the path through its peaks that bends little and seldom falls; a spline then joins the centres of
    those peaks. `smooth` scales the stiffness of both. `slowness` tells that the rows are slownesses.
    Given a `guide`, one velocity or one for each time, only peaks within `perc` percent of it count.
    """
    check_time("t", time)
    check_range("smooth", smooth, least=0.01, most=100)
    check_range("perc", perc, above=0)
    values = coordinates("velocity", velocity)
    panels = as_panels(spectrum, "spectrum", (len(values), time.n))
    rows = np.flatnonzero(values > 0)
    if not rows.size:
        raise IndriError(
            "the spectrum's second axis has no value above 0; give one over velocity or slowness"
        )
    sign = -1 if slowness else 1
    rows = rows[np.argsort(sign * values[rows])]
    position = sign * np.log(values[rows])
    allowed: Bools | bool = True
    fallback = np.full(time.n, position[len(rows) // 2])
    if guide is not None:
        fallback = np.log(velocity_by_time("guide", guide, time.n))
        allowed = np.abs(position - fallback[:, None]) <= np.log1p(perc / 100)
        if not np.any(allowed):
            raise IndriError("the guide lies outside the scan; give it in the scan's unit, or raise perc=")
    picks = np.empty((*panels.shape[:-2], time.n), np.float32)
    for index in np.ndindex(picks.shape[:-1]):
        if (curve := _pick(panels[index][rows], position, allowed, smooth)) is None:
            warn("a spectrum has no peak to pick; it gets the guide, or else the middle of the scan")
            curve = fallback
        picks[index] = np.exp(sign * curve.clip(position[0], position[-1]))
    return picks
