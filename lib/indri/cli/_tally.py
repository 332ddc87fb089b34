"""Figures from each gather, for a program's report."""

from typing import Any

import numpy as np

from indri._core.arrays import Array
from indri._core.axis import Axis


class Tally:
    """An output of `Job.run` that keeps a few numbers from each gather."""

    axes: tuple[Axis, ...] = ()

    def __init__(self) -> None:
        self.rows: list[Array] = []

    def write(self, samples: Any, /) -> None:
        self.rows.append(np.asarray(samples))
