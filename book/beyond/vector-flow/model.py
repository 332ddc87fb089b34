"""The earth and the sensors that the flow and its scores share."""

import random
from typing import NamedTuple

SEEDS = (1, 2, 3)
SENSORS = 36
GATHERS = 5


class Reflection(NamedTuple):
    """Its fields are the parameters of sfsynth. The motion is on Z, X and Y."""

    t: float
    v: float
    f: float
    amp: float
    shift: float
    pol: tuple[float, float, float]


WAVES = {
    "pp": [
        Reflection(0.45, 1650, 25, 1.0, 0.004, (0.94, 0.33, 0.1)),
        Reflection(0.9, 1950, 25, -0.8, 0.008, (0.96, 0.25, -0.12)),
        Reflection(1.35, 2300, 25, 0.7, -0.008, (0.98, 0.18, 0.08)),
    ],
    "ps": [
        Reflection(0.7, 1150, 20, 0.8, 0.004, (-0.3, 0.9, 0.3)),
        Reflection(1.15, 1350, 20, -0.7, 0.008, (-0.22, 0.8, -0.55)),
        Reflection(1.6, 1550, 20, 0.6, -0.008, (-0.15, 0.7, 0.7)),
    ],
}


def _listed(values: object) -> str:
    return ",".join(map(_listed, values)) if isinstance(values, list | tuple) else f"{values:g}"


def events() -> str:
    """Parameters of sfsynth."""
    columns = zip(*WAVES["pp"], *WAVES["ps"], strict=True)
    return " ".join(f"{key}={_listed(row)}" for key, row in zip(Reflection._fields, columns, strict=True))


def misorientation(seed: int) -> str:
    """Parameters of sfqorient: each sensor turns by up to 60 degrees, about an axis of its own."""
    draw = random.Random(seed).random
    angles = [round(60 * draw()) for _ in range(SENSORS)]
    axes = [round(2 * draw() - 1, 2) for _ in range(3 * SENSORS)]
    return f"angle={_listed(angles)} axis={_listed(axes)}"
