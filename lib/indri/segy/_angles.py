"""Coordinates that are longitude and latitude."""

import numpy as np

from indri._core.arrays import Array, Doubles

# Values of counit.
ARC_SECONDS, DEGREES, PACKED = 2, 3, 4
UNITS = {ARC_SECONDS: "arcsec", DEGREES: "degree", PACKED: "degree"}
FOOT = 0.3048
_EQUATOR, _ECCENTRICITY_SQUARED = 6378137.0, 0.00669437999014  # WGS 84


def from_packed(packed: Doubles) -> Doubles:
    """Degrees, from degrees, minutes and seconds spelt DDDMMSS."""
    size = np.abs(packed)
    return np.copysign(size // 10000 + size // 100 % 100 / 60 + size % 100 / 3600, packed)


def to_packed(degrees: Doubles) -> Doubles:
    seconds = np.round(np.abs(degrees) * 3600, 6)
    return np.copysign(seconds // 3600 * 10000 + seconds // 60 % 60 * 100 + seconds % 60, degrees)


def per_degree(unit: Array) -> Doubles:
    return np.where(unit == ARC_SECONDS, 3600.0, 1.0)


def metres_a_degree(latitude: Doubles) -> Doubles:
    """Eastward and northward on the ellipsoid, shaped (2, ...), from its two radii of curvature."""
    angle = np.radians(latitude)
    squared = 1 - _ECCENTRICITY_SQUARED * np.sin(angle) ** 2
    across = np.radians(_EQUATOR / np.sqrt(squared))
    return np.stack([across * np.cos(angle), across * (1 - _ECCENTRICITY_SQUARED) / squared])
