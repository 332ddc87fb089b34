"""Tables of phase factors: how they are built quickly, and when a plan keeps them."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from indri._core.arrays import Array, Complexes

Table = TypeVar("Table")

KEPT_BYTES = 256 << 20


def cis(turns: Array) -> Complexes:
    """exp(2 pi i turns). Single-precision cos and sin are many times quicker than a complex exp."""
    if turns.dtype != np.float32:
        turns = turns - np.rint(turns)
    angle = np.multiply(turns, 2 * np.pi, dtype=np.float32)
    result = np.empty(angle.shape, np.complex64)
    result.real = np.cos(angle)
    result.imag = np.sin(angle)
    return result


def precision(turns: float, tol: float) -> type[np.floating[Any]]:
    """The shortest float that holds phases of up to `turns` cycles well within a relative error `tol`."""
    return np.float32 if 2 * np.pi * turns * np.finfo(np.float32).eps < tol / 2 else np.float64


class Keeper:
    """Keeps a plan's tables, up to KEPT_BYTES, from their second use on: a plan used once holds nothing.

    Threads may share it. At worst two of them build the same table at once.
    """

    def __init__(self) -> None:
        self._tables: dict[Hashable, Any] = {}
        self._room = KEPT_BYTES

    def get(self, key: Hashable, build: Callable[[], Table]) -> Table:
        """`build()`, which must give something with `nbytes`, or a tuple of such, that nobody writes to."""
        if (table := self._tables.get(key)) is not None:
            return table
        table = build()
        size = sum(part.nbytes for part in (table if isinstance(table, tuple) else (table,)))
        if key not in self._tables:
            self._tables[key] = None
        elif self._tables[key] is None and size <= self._room:
            self._room -= size
            self._tables[key] = table
        return table
