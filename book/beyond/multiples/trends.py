"""The primaries' velocities, which the flow, its pictures and its scores share."""

from typing import NamedTuple

import numpy as np

from indri import Axis, rsf


class Trend(NamedTuple):
    """`tmin` lies above the first multiple, and `scored` is the span of times that is measured."""

    title: str
    tnmo: tuple[float, ...]
    vnmo: tuple[float, ...]
    tmin: float
    scored: tuple[float, float]

    def velocity(self, times: np.ndarray) -> np.ndarray:
        return np.asarray(np.interp(times, self.tnmo, self.vnmo))

    def parameters(self) -> str:
        """Of sfradon_demultiple."""
        tnmo, vnmo = (",".join(map(str, row)) for row in (self.tnmo, self.vnmo))
        return f"tnmo={tnmo} vnmo={vnmo} tmin={self.tmin}"


TRENDS = {
    "cmp": Trend("Synthetic", (0.4, 0.9, 1.3, 1.7), (1500, 1900, 2150, 2400), 0.6, (0.7, 1.8)),
    "viking": Trend(
        "Viking Graben", (0.5, 0.8, 1.3, 1.8, 2.4), (1480, 1680, 1850, 2050, 2250), 0.85, (1, 2.3)
    ),
    "marine": Trend(
        "Marine CMP", (0.4, 0.7, 1.3, 2, 2.6, 3.7, 5), (1520, 1630, 1750, 1970, 2090, 2350, 2900), 0, (1, 4)
    ),
}


def load(name: str) -> tuple[np.ndarray, np.ndarray, Axis, np.ndarray]:
    """A gather before and after, its time axis and its offsets. Only the marine CMP's are irregular."""
    before, after = rsf.read(f"{name}.rsf"), rsf.read(f"{name}-primaries.rsf")
    offsets = rsf.read("offset.rsf").data.ravel() if name == "marine" else before.axes[1].coordinates
    return before.data, after.data, before.axes[0], offsets
