"""An RSF header: its history as text, and the last value of each key."""

import math
import os
import re
import time
from collections.abc import Iterator, Mapping, Sequence

from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.machine import host_name
from indri._core.version import __version__
from indri.rsf._text import Value, format_pair, pairs, parse_float

MAX_AXES = 9


class Header(Mapping[str, str]):
    """An RSF header: a read-only mapping of each key to its last value, as text.

    Parameters
    ----------
    text : str
        The whole history, with its ``key=value`` pairs. It stays in the attribute `text`.
    source : str
        What errors call this header, such as the file's name.

    Examples
    --------
    >>> header = indri.rsf.Header('n1=500 d1=0.004 label1="Time" n2=48 d1=0.002')
    >>> header["n2"], header.integer("n2"), header.number("d1"), header.number("o1", 0.0)
    ('48', 48, 0.002, 0.0)
    >>> header.axis(1), len(header.axes)
    (Axis(n=500, o=0.0, d=0.002, label='Time', unit=''), 2)
    """

    def __init__(self, text: str = "", source: str = "the header") -> None:
        self.text = text
        self.source = source
        self._values = dict(pairs(text, source))

    def __getitem__(self, key: str) -> str:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Header({self._values})"

    def number(self, key: str, default: float | None = None) -> float:
        """A key's value as a float.

        Parameters
        ----------
        key : str
            Such as "d1".
        default : float, optional
            Stands in for a missing key, which is otherwise an error.

        Returns
        -------
        float
            The value. Text that is no number is an error.
        """
        # Legacy headers put commas between pairs. A comma before a digit may be a decimal mark: refused.
        text = re.sub(r"[,;](\D.*)?$", "", self.get(key, ""))
        if not text:
            if default is None:
                raise IndriError(f"no {key}= in {self.source}; add it to the header")
            return default
        value = parse_float(text)
        if value is None:
            raise IndriError(f"{key}={text[:40]} in {self.source} is not a number; correct the header")
        return value

    def integer(self, key: str, default: int | None = None) -> int:
        """A key's value as an int.

        Parameters
        ----------
        key : str
            Such as "n1".
        default : int, optional
            Stands in for a missing key, which is otherwise an error.

        Returns
        -------
        int
            The value. Text that is no whole number is an error.
        """
        value = self.number(key, default)
        if value != int(value):
            raise IndriError(f"{key}={value:g} in {self.source} is not a whole number; correct the header")
        return int(value)

    def axis(self, number: int, prefix: str = "") -> Axis:
        """One axis, from its keys n#, o#, d#, label# and unit#.

        Parameters
        ----------
        number : int
            The axis, counted from 1.
        prefix : str
            Read the keys whose names start with this, in place of the plain ones.

        Returns
        -------
        Axis
            Missing keys give n=1, o=0 and d=1.
        """
        n, o, d, label, unit = (f"{prefix}{field}{number}" for field in Axis._fields)
        size = self.integer(n, 1)
        if size < 1 or self.get(n) == "":
            raise IndriError(f"{n}={self[n]} in {self.source} is not a size; give 1 or more in the header")
        return Axis(size, self.number(o, 0.0), self.number(d, 1.0), self.get(label, ""), self.get(unit, ""))

    @property
    def axes(self) -> tuple[Axis, ...]:
        """Axis 1 up to the last that is longer than one sample."""
        axes = [self.axis(number) for number in range(1, MAX_AXES + 1)]
        while len(axes) > 1 and axes[-1].n == 1:
            axes.pop()
        return tuple(axes)


def shape_of(axes: Sequence[Axis]) -> tuple[int, ...]:
    """The NumPy shape, in which axis 1 comes last."""
    return tuple(axis.n for axis in reversed(axes))


def size_of(axes: Sequence[Axis]) -> int:
    return math.prod(axis.n for axis in axes)


def axis_keys(axes: Sequence[Axis], history: Header) -> dict[str, Value]:
    """Keys that give exactly these axes after `history`, whose own keys can be replaced but not deleted."""
    if len(axes) > MAX_AXES:
        raise IndriError(f"the output would have {len(axes)} axes; RSF holds {MAX_AXES}, so merge some first")
    keys: dict[str, Value] = {}
    for number in range(1, MAX_AXES + 1):
        kept = number <= len(axes)
        axis = axes[number - 1] if kept else Axis(1)
        if axis.n < 1 or not math.isfinite(axis.o + axis.d):
            raise IndriError(f"axis {number} has n={axis.n} o={axis.o} d={axis.d}; give n>0 and finite o, d")
        for field, value in axis._asdict().items():
            if f"{field}{number}" in history or (kept and value != ""):
                keys[f"{field}{number}"] = value
    return keys


def extended(history: Header, program: str, keys: Mapping[str, Value]) -> str:
    """The text of `history`, a line that says who added to it, and the new keys."""
    folder = "/".join(os.getcwd().split(os.sep)[-3:])
    user = next(filter(None, map(os.environ.get, ("USER", "LOGNAME", "USERNAME"))), "unknown")
    # SCons sees that samples changed only through the header, so two runs in one second must differ.
    run = f"{time.ctime()} (process {os.getpid()})"
    fields = (f"indri-{__version__}", program, f"{folder}:", f"{user}@{host_name()}", run)
    # A folder or user name must not read as a pair or open a quote.
    line = "\t".join(re.sub(r'[="\x00-\x1f]', "_", field) for field in fields)
    block = "".join(f"\t{format_pair(key, value)}\n" for key, value in keys.items())
    return f"{history.text.rstrip()}\n\n{line}\n\n{block}".lstrip("\n")
