"""A regularly sampled axis."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Axis(NamedTuple):
    """`n` samples from origin `o` in steps of `d`, as RSF's n#, o#, d#, label# and unit#."""

    n: int
    o: float = 0.0
    d: float = 1.0
    label: str = ""
    unit: str = ""

    @property
    def coordinates(self) -> NDArray[np.float64]:
        return self.o + self.d * np.arange(self.n, dtype=np.float64)
