"""The values of keys: header words with their scalars applied, and the geometry worked out from them."""

import numpy as np

from indri._core.arrays import Array, Doubles
from indri.segy import _angles as angles
from indri.segy._words import COORDINATES, ELEVATIONS, MIDPOINTS, SCALARS, SEPARATIONS, TYPES

_STATIONS = ("sx", "sy", "gx", "gy")


def scaled(words: Array | float, scalar: Array) -> Doubles:
    """A positive scalar multiplies, a negative one divides, and zero does nothing."""
    factor = scalar.astype(np.float64)
    return words * np.maximum(factor, 1) / np.maximum(-factor, 1)


def time_scalar(headers: Array, in_use: bool) -> Array:
    """The scalar of the header's times. Its bytes were free before revision 1, and often hold other data."""
    scalar = headers["sctrh"]
    return np.where(in_use & np.isin(np.abs(scalar), (10, 100, 1000, 10000)), scalar, 1)


def angle_unit(headers: Array) -> Array:
    """Each trace's counit if its coordinates are angles, else 0.

    Files state that wrongly. Lengths give themselves away by lying off the globe, or by matching the offset.
    """
    unit = headers["counit"]
    is_stated = (unit >= angles.ARC_SECONDS) & (unit <= angles.PACKED)
    if not is_stated.any():
        return np.zeros(unit.shape, np.intp)
    stored = np.stack([scaled(headers[key], headers["scalco"]) for key in COORDINATES])
    sx, sy, gx, gy = stored[:4]
    degrees = np.abs(stored) / np.where(unit == angles.PACKED, 1e4, angles.per_degree(unit))
    # Before revision 1 the bytes of the CMP's coordinates were free.
    known = np.where(stored[:4].any(axis=0), np.maximum(degrees[:2], degrees[2:4]), degrees[4:])
    offset = np.abs(headers["offset"].astype(float))
    is_length = (offset > 0) & (np.abs(np.hypot(gx - sx, gy - sy) - offset) <= 0.5 + 0.02 * offset)
    return np.where(is_stated & (known[0] <= 360) & (known[1] <= 90) & ~is_length, unit, 0)


def ground_scale(headers: Array, metre: float = 1) -> Doubles:
    """The length of a unit of x and of y, shaped (2, trace). For angles it is in metres times `metre`."""
    unit = angle_unit(headers)
    if not unit.any():
        return np.ones((2, *unit.shape))
    latitude = values(headers, "my") / angles.per_degree(unit)
    return np.where(unit, metre * angles.metres_a_degree(latitude * (unit > 0)) / angles.per_degree(unit), 1)


def separation(headers: Array, metre: float = 1) -> Doubles:
    """From source to receiver along the ground, shaped (x and y, trace)."""
    sx, sy, gx, gy = (values(headers, key) for key in _STATIONS)
    vector = np.stack([gx - sx, gy - sy])
    if (unit := angle_unit(headers)).any():
        turn = 360 * angles.per_degree(unit)
        vector[0] -= (unit > 0) * turn * np.rint(vector[0] / turn)
        vector *= ground_scale(headers, metre)
    return vector


def _are_packed(headers: Array, key: str) -> Array | None:
    is_stated = key in COORDINATES and (headers["counit"] == angles.PACKED).any()
    return angle_unit(headers) == angles.PACKED if is_stated else None


def values(headers: Array, key: str, metre: float = 1) -> Doubles:
    """A word with its scalar applied, or a derived key. Degrees, minutes and seconds become degrees."""
    if key in MIDPOINTS:
        return (values(headers, MIDPOINTS[key][1]) + values(headers, MIDPOINTS[key][0])) / 2
    if key in SEPARATIONS:
        vector = separation(headers, metre)
        return np.asarray(np.hypot(*vector) if key == "distance" else vector[SEPARATIONS.index(key)])
    if key not in SCALARS:
        return headers[key].astype(float)
    found, packed = scaled(headers[key], headers[SCALARS[key]]), _are_packed(headers, key)
    return found if packed is None else np.where(packed, angles.from_packed(found), found)


def rounding(headers: Array, key: str, metre: float = 1) -> float:
    """The width of the band into which rounding the words may have spread a coordinate or elevation."""
    step = scaled(1.0, headers[SCALARS.get(key, "scalco")])
    if (packed := _are_packed(headers, "sx")) is not None and key not in ELEVATIONS:
        step = np.where(packed, step / 3600, step)
    if key in SEPARATIONS:
        # On a slanting line both x and y add to a distance's error.
        slants = key == "distance" and separation(headers).all(axis=0).any()
        step = step * ground_scale(headers, metre)[1] * (1.42 if slants else 1)
    return float(step.max(initial=0))


def set_values(headers: Array, key: str, wanted: Array | float) -> None:
    """The inverse of `values` for a word, to the nearest value that it can hold."""
    if (packed := _are_packed(headers, key)) is not None:
        wanted = np.where(packed, angles.to_packed(np.asarray(wanted, float)), wanted)
    if key in SCALARS:
        wanted = scaled(wanted, -headers[SCALARS[key]])
    limits = np.iinfo(TYPES[key])
    headers[key] = np.clip(np.rint(wanted), limits.min, limits.max)
