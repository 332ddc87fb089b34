"""A regularly sampled axis."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from indri._core.arrays import MAX_COMPONENTS

LONGEST_AXIS = 1 << 22


class Axis(NamedTuple):
    """A regularly sampled axis, as RSF's n#, o#, d#, label# and unit# describe it.

    Parameters
    ----------
    n : int
        Number of samples.
    o, d : float
        Coordinate of the first sample, and the step between samples.
    label, unit : str
        Name and unit, for headers and figures.

    Examples
    --------
    >>> indri.Axis(4, 100, 25, "Offset", "m").coordinates
    array([100., 125., 150., 175.])
    """

    n: int
    o: float = 0.0
    d: float = 1.0
    label: str = ""
    unit: str = ""

    @property
    def coordinates(self) -> NDArray[np.float64]:
        """The `n` coordinates ``o + i d``, in double precision."""
        return self.o + self.d * np.arange(self.n, dtype=np.float64)


def signature(axis: Axis) -> str:
    """A word by which a header names an axis, wherever that moves."""
    return f"{axis.label}:{axis.n}"


def find_component_axis(axes: Sequence[Axis], header: Mapping[str, str]) -> int:
    """The number, from 1, of the one so labelled, else of the first after axis 2 of length 2 to 4, else 0.

    Axes that the header lists under `not_components` are passed over.
    """
    known = header.get("not_components", "").split(",")
    later = list(enumerate(axes, 1))[1:]
    labelled = (number for number, axis in later if axis.label.lower() in ("component", "components"))
    short = (
        number for number, axis in later[1:] if 2 <= axis.n <= MAX_COMPONENTS and signature(axis) not in known
    )
    return next(labelled, 0) or next(short, 0)
