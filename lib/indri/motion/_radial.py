"""The radial direction of each trace, from the survey's geometry or from the first arrivals' motion."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Doubles, Floats, as_floats, fast_length, squared_modulus
from indri._core.errors import IndriError
from indri._core.period import period_of
from indri._core.threads import blocks, parallel_map
from indri._core.traces import window_sums

HEADING = (90.0, 0.0)

# Arrivals 20 dB under a trace's strongest still count as its first.
_FLOOR = 0.01
_ONSET = 30
# The most that steady noise reaches by chance, as a multiple of the energy of its quietest tenth.
_CHANCE = 4
_NEIGHBOURS = 5
# The cosine of a phase that tells away from towards no better than this leaves the sense open.
_LEAST_COSINE = 0.25
_ARBITRARY = 0.5
_CONTRARY = 0.2
_BLOCK_SAMPLES = 1 << 16
_TINY = 1e-300


class Radial(NamedTuple):
    """One value a trace, or one for the gather."""

    direction: Doubles  # Radians from the first horizontal towards the second.
    error: Doubles  # Radians; pi where the direction or its sense is open.
    coherence: Doubles
    windows: Doubles


def from_geometry(azimuth: ArrayLike | None, heading: ArrayLike, traces: int) -> Doubles:
    """Radians from the first horizontal towards the second, from compass azimuths. NaN stays NaN."""
    bearings, headings = np.ravel(np.asarray(azimuth, np.float64)), as_floats(np.ravel(heading), "heading")
    if len(bearings) not in (1, traces) or np.isinf(bearings).any():
        raise IndriError(
            f"there are {np.isfinite(bearings).sum()} azimuths for {traces} traces; give one, or one a trace"
        )
    if len(headings) not in (2, 2 * traces):
        raise IndriError(
            f"heading= has {len(headings)} values; give both horizontals' azimuths, once or once a trace"
        )
    first, second = np.radians(headings.reshape(-1, 2).T.astype(np.float64))
    if (np.abs(np.cos(second - first)) > np.sin(np.radians(1))).any():
        raise IndriError("the horizontals of heading= are not at right angles; give two such as 30,120")
    return (np.radians(bearings) - first) * np.sign(np.sin(second - first))


def _moments(sensors: Floats, reach: int) -> tuple[Array, Array]:
    """Rows, for (vertical, first, second) traces: sum c of both horizontals, and the sums that fix the axis.

    c is the local correlation of the analytic horizontals with the analytic vertical. It is weighted by
    (energy so far)^-1.5, since later arrivals are scattered out of the vertical plane. The last row is the
    background's energy over that of the arrivals that count. Second comes
    (horizontal, trace, period), the unweighted c at the scale of an amplitude.
    """
    nt, length = sensors.shape[-1], fast_length(2 * sensors.shape[-1])
    live = sensors.any(axis=0)
    mean = sensors.sum(axis=-1, dtype=np.float64) / np.maximum(live.sum(axis=-1), 1)
    centred = (sensors - mean[..., None]) * live
    centred /= np.abs(centred).max(axis=(0, 2))[:, None] + _TINY
    analytic = np.fft.ifft(np.fft.rfft(centred, length), length)[..., :nt] * live
    energy = window_sums(squared_modulus(analytic).sum(axis=0), reach, -1)

    ranks = nt - live.sum(axis=-1)[:, None] + live.sum(axis=-1)[:, None] // (10, 2)
    noise, middle = np.hsplit(np.take_along_axis(np.sort(energy * live), ranks.clip(max=nt - 1), axis=-1), 2)
    # What dies away before the first clear onset is the recorder's transient, or the last shot's tail.
    quietest = np.minimum.accumulate(energy, axis=-1)
    onset = (energy > _ONSET * quietest).argmax(axis=-1)[:, None]
    energy *= (quietest <= np.take_along_axis(quietest, onset, axis=-1)).astype(float)
    peak = energy.max(axis=-1, keepdims=True) + 1e-30
    signal = (energy - np.minimum(3 * noise, peak / 2)).clip(0)
    floor = _FLOOR * peak + 3 * noise
    weight = signal / (energy + 1e-30) * ((np.cumsum(signal, axis=-1) / reach + floor) / peak) ** -1.5
    c = window_sums(analytic[1:] * analytic[0].conj() * weight, reach, -1)
    power = squared_modulus(c).sum(axis=0)
    vertical, *horizontal = window_sums(squared_modulus(analytic) * weight, reach, -1)
    doubled = squared_modulus(c[0]) - squared_modulus(c[1]) + 2j * (c[0] * c[1].conj()).real
    total = power.sum(axis=-1)
    windows = total**2 / (np.square(power).sum(axis=-1) * (2 * reach + 1) + _TINY)
    # The wider the spread from the quietest tenth to the median, the higher the noise swells by chance.
    chance = np.minimum(middle * (middle / (noise + _TINY)).clip(max=_CHANCE) ** 1.5, _CHANCE * noise)[:, 0]
    standing = (power * energy).sum(axis=-1) / (total + _TINY) - chance
    background = (chance - noise[:, 0]) / 2 / np.maximum(standing, 1e-3 * chance + _TINY)
    most = (vertical * sum(horizontal)).sum(axis=-1) + _TINY
    summed = c.sum(axis=-1) / (np.sqrt(power).sum(axis=-1) + _TINY)
    history = window_sums(analytic[1:] * analytic[0].conj(), reach, -1)[..., ::reach]
    history = history / (squared_modulus(history).sum(axis=0) ** 0.25 + _TINY)
    return np.array([*summed, doubled.sum(axis=-1) / most, total / most, windows, background]), history


def _sense(along: Array) -> Doubles:
    """For complex correlations of each axis with the vertical: near 1 if it points away, -1 if back.

    With the vertical positive upwards, radial motion is in phase with it in a P wave and 90 degrees ahead
    in a retrograde Rayleigh wave. Past critical angles it takes other phases, but gradually: so the phase,
    known to 180 degrees, is followed from trace to trace, and those two waves settle the whole gather.
    """
    doubled = window_sums(window_sums(along**2, _NEIGHBOURS // 2), _NEIGHBOURS // 2)
    trend = np.zeros(len(along), complex)
    trend[along != 0] = np.exp(0.5j * np.unwrap(np.angle(doubled[along != 0])))
    vote = (trend * np.exp(-0.25j * np.pi)).real @ np.abs(along) / (np.abs(along).sum() + _TINY)
    cosine = (along * trend.conj()).real / (np.abs(along) + _TINY)
    return cosine * np.copysign(min(abs(vote) / _LEAST_COSINE * 2, 1) ** 8, vote)


def _checked_by_neighbours(sense: Doubles, histories: Array) -> Doubles:
    """The senses, reversed and left open where the whole (trace, period) history contradicts the neighbours'.

    Where the first arrivals have little radial motion, noise or a slow wave may have decided a sense.
    """
    live = np.flatnonzero(histories.any(axis=1))
    units = histories[live] / np.linalg.norm(histories[live], axis=1, keepdims=True)
    units *= sense[live, None]
    others = window_sums(units, _NEIGHBOURS) - units
    agreement = (units * others.conj()).real.sum(axis=1)
    agreement /= np.linalg.norm(units, axis=1) * np.linalg.norm(others, axis=1) + _TINY
    checked = sense.copy()
    checked[live[agreement < -_CONTRARY]] *= -_LEAST_COSINE / 2
    return checked


def from_motion(sensors: Floats, per: str, bearings: Doubles | None = None) -> Radial:
    """The horizontal axis whose motion follows the vertical's, in (vertical, first, second; trace, t).

    P, SV and Rayleigh waves move in the vertical plane through the source, at any phase; SH and Love waves
    leave the vertical still. The axis is the first eigenvector of sum Re(c c^H), and its standard error is
    sqrt(l1 l2 / (n - 1/2)) / (l1 - l2) for n independent windows, of which the fit uses up a half. A few
    windows of noise can be well polarised by chance, so the error is at least sqrt(background / 2n).
    With `bearings`, in radians or NaN, the traces come from one sensor, and their directions differ as
    those do.
    """
    reach = round(period_of(sensors))
    parts = blocks(sensors.shape[1], max(_BLOCK_SAMPLES // sensors.shape[-1], 1))
    moments, histories = zip(*parallel_map(lambda x: _moments(sensors[:, x], reach), parts), strict=True)
    (first, second, doubled, *real), history = np.hstack(moments), np.hstack(histories)
    total, windows, background = np.real(real)
    gap = np.abs(doubled) + 1e-30
    scatter = np.sqrt((total**2 - gap**2).clip(0)) / (2 * gap)
    count = windows.clip(1)
    variance = np.maximum(scatter**2 / (count - 0.5), background / (2 * count))
    error = np.where(total > 0, np.sqrt(variance), np.pi)
    axis = np.angle(doubled) / 2
    sense = _sense(first * np.cos(axis) + second * np.sin(axis))
    sense = _checked_by_neighbours(
        sense, history[0] * np.cos(axis)[:, None] + history[1] * np.sin(axis)[:, None]
    )
    direction = axis + np.pi * (sense < 0)
    coherence = np.sqrt((total + gap) / 2)
    if per == "gather":
        each = Radial(direction, np.where(total > 0, error, np.inf), coherence, windows)
        return _pooled(each, sense) if bearings is None else _along_bearings(each, sense, bearings)
    # The phase that tells the sense is about as uncertain as the axis, and two errors must not reverse it.
    known = (error < _ARBITRARY) & (np.abs(sense) > np.maximum(np.sin(2 * error), _LEAST_COSINE))
    return Radial(direction, np.where(known, error, np.pi), coherence, windows)


def _pooled(each: Radial, sense: Doubles) -> Radial:
    """One axis, in the sense that most traces have. Its error is their spread, which may be no accident."""
    direction, error, coherence, windows = each
    weight = 1 / (error**2 + np.radians(5) ** 2)
    weight /= weight.sum() + _TINY
    axis = np.angle(weight @ np.exp(2j * direction)) / 2
    votes = np.cos(direction - axis) * np.abs(sense) * weight
    spread = np.sqrt(weight @ (np.angle(np.exp(2j * (direction - axis))) / 2) ** 2)
    spread = max(spread, np.sqrt(weight**2 @ np.minimum(error, np.pi) ** 2))
    known = spread < _ARBITRARY and np.abs(votes).sum() > _LEAST_COSINE
    pooled = (
        axis + np.pi * (np.sign(votes).sum() < 0),
        spread if known else np.pi,
        weight @ coherence,
        windows.sum(),
    )
    return Radial(*np.array(pooled)[:, None])


def _along_bearings(each: Radial, sense: Doubles, bearings: Doubles) -> Radial:
    """One heading for the sensor, whose second horizontal may lie to either side of its first."""
    unknown = np.isnan(bearings)
    fits = []
    for turn in (-np.nan_to_num(bearings), np.nan_to_num(bearings)):
        relative = each._replace(direction=each.direction - turn, error=np.where(unknown, np.inf, each.error))
        heading, error, *rest = np.repeat(_pooled(relative, sense), len(turn), axis=1)
        fits.append((error[0], Radial(np.where(unknown, np.nan, heading + turn), error, *rest)))
    return min(fits, key=lambda fit: fit[0])[1]
