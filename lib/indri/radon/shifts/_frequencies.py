"""Evenly spaced frequencies, and their tables of phases."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Complexes, Doubles
from indri._core.threads import blocks
from indri.radon._tables import cis

# Phases are built for runs of this many frequencies.
RUN = 16
# Frequencies share tables in blocks that fit the cache. Low ones need smaller grids.
FREQUENCIES_A_BLOCK = 128


class Frequencies(NamedTuple):
    """nu = (k + 1/2) step for `size` values of k from `first`.

    The half step makes signals antiperiodic, which spares zero frequency a weight of its own. With
    `first` at -1/2 the frequencies are those of a plain Fourier series.
    """

    first: float
    size: int
    step: float

    @property
    def highest(self) -> float:
        return (self.first + self.size) * self.step

    @property
    def values(self) -> Doubles:
        return (self.first + 0.5 + np.arange(self.size)) * self.step

    def blocks(self) -> list[tuple[slice, "Frequencies"]]:
        parts = blocks(self.size, FREQUENCIES_A_BLOCK)
        return [
            (part, Frequencies(self.first + part.start, part.stop - part.start, self.step)) for part in parts
        ]

    def phases(self, s: Doubles) -> Complexes:
        """exp(2 pi i s nu), shaped (s, nu), as the product of two small tables."""
        runs = self.first + 0.5 + np.arange(0, self.size, RUN)
        factors = cis(np.outer(s * self.step, np.concatenate([runs, np.arange(RUN)])))
        products = factors[:, :-RUN, None] * factors[:, None, -RUN:]
        return np.ascontiguousarray(products.reshape(len(s), -1)[:, : self.size])
