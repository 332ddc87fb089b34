"""The offset word beside the coordinates: a check on both, and the digits that rounding took from it."""

from collections.abc import Mapping

import numpy as np

from indri._core.arrays import Doubles
from indri.segy._angles import FOOT

COMPANIONS = ("offset", "offx", "offy", "mx", "my")  # The keys that these functions need.
_APART = 0.1  # Of the distance.
_FINE = 4  # Spacings below this suffer from rounding to whole numbers.


def disagreement(columns: Mapping[str, Doubles], rounding: float) -> str | None:
    """In words, how the offset word is at odds with the distance between the stations, if it is."""
    offset, distance = np.abs(columns["offset"]), np.hypot(columns["offx"], columns["offy"])
    if not offset.any():
        return (
            "the offset word is empty, and key=distance takes the coordinates" if np.ptp(distance) else None
        )
    both = (offset > 0) & (distance > 0)
    offset, distance = offset[both], distance[both]
    if not both.any() or np.mean(np.abs(offset - distance) > _APART * distance + 1 + 2 * rounding) < 0.5:
        return None
    low, ratio, high = np.quantile(offset / distance, (0.25, 0.5, 0.75))
    # The midpoint is half the offset from the origin where a station was never filled in.
    ends = (
        np.hypot(*(2 * columns[f"m{way}"] + side * columns[f"off{way}"] for way in "xy")) for side in (1, -1)
    )
    if high > (1 + _APART) * low and any(end.max() < 1e-6 for end in ends):
        return None
    feet = ", as if one were in feet" if abs(abs(np.log(ratio)) + np.log(FOOT)) < 0.02 else ""
    return (
        f"the offset word is about {ratio:.4g} times the distance between the coordinates{feet}; "
        "offsets come from the word unless key=distance takes the coordinates, so check which is right"
    )


def unrounded(columns: Mapping[str, Doubles], rounding: float) -> Doubles | None:
    """Signed offsets from the coordinates, if the word is those rounded and too coarse for their spacing."""
    offset, vector = columns["offset"], np.stack([columns["offx"], columns["offy"]])
    distance = np.hypot(*vector)
    if rounding >= 1 or np.abs(np.abs(offset) - distance).max() >= 1 + rounding:
        return None
    forward = vector @ np.sign(offset) if offset.any() else np.array([1.0, 0.0])
    is_signed = offset.min() <= 0
    side = np.where(offset, offset, is_signed * (forward @ vector))
    signed = np.where(side < 0, -distance, distance).round(9)
    steps = np.diff(np.unique(signed))
    steps = steps[steps > 2 * rounding]
    if not steps.size or steps.min() >= _FINE or steps.min() < 10 * rounding:
        return None
    multiples = steps / steps.min()
    return signed if np.mean(np.abs(multiples - np.rint(multiples)) < 0.1) > 0.9 else None
