"""Numbers that a flow has yet to measure."""

import operator
import statistics
from collections.abc import Callable, Iterable
from pathlib import Path

from indri._core.errors import IndriError
from indri.rsf import pairs


class Measured:
    """Known, as `float(measured)`, once its `files` are built. Two can be subtracted or divided."""

    def __init__(self, files: Iterable[str], read: Callable[[], float]) -> None:
        self.files = tuple(files)
        self._read = read

    def __float__(self) -> float:
        return self._read()

    def __sub__(self, other: "Number") -> "Measured":
        return _combined(operator.sub, self, other)

    def __truediv__(self, other: "Number") -> "Measured":
        return _combined(operator.truediv, self, other)


Number = Measured | float


def files_of(values: Iterable[object]) -> list[str]:
    return sorted({file for value in values if isinstance(value, Measured) for file in value.files})


def _combined(function: Callable[..., float], *numbers: Number) -> Measured:
    return Measured(files_of(numbers), lambda: function(*map(float, numbers)))


def Median(numbers: Iterable[Number]) -> Measured:
    """Over several draws of the noise or the gaps."""
    return _combined(lambda *values: statistics.median(values), *numbers)


class Report:
    """A text file of `key=value` words, as sfscore prints them. `report["snr_db"]` is one of its numbers."""

    def __init__(self, file: str) -> None:
        self._file = file

    def __getitem__(self, key: str) -> Measured:
        def read() -> float:
            values = dict(pairs(Path(self._file).read_text(encoding="utf-8"), self._file))
            if key not in values:
                raise IndriError(f"{self._file} has no {key}=; use one of {', '.join(values)}")
            return float(values[key])

        return Measured([self._file], read)
