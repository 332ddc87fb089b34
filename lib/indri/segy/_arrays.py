"""`sffromsegy` and `sftosegy` as one call each, on arrays in memory."""

import itertools
import math
import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from indri._core.arrays import Array, Bools, Doubles, Floats, as_floats
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.pending_files import PendingFile
from indri.segy._file_reader import open_tape
from indri.segy._file_writer import record
from indri.segy._named_words import Words
from indri.segy._selection import Ranges
from indri.segy._source_files import Origin
from indri.segy._survey import Survey, live_mask

Path = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Traces:
    """What `read` returns. NumPy and Indri's functions take it as its `data`.

    `axes[0]` is time, the last axis of `data`. `headers` and `mask` (true for a live trace) have one
    item a trace, and `offset` one for all components. `headers["sx"]` is that word as stored, unscaled.
    `position` has the keys' true values, as `sffromsegy position=` writes them, and `cell` the same counted
    in cells, as `indri.qpocs` takes them.
    """

    data: Floats = field(repr=False)
    axes: tuple[Axis, ...]
    headers: Array = field(repr=False)
    mask: Bools = field(repr=False)
    offset: Floats = field(repr=False)
    _origin: Origin = field(repr=False)
    position: Doubles = field(repr=False, default_factory=lambda: np.empty(0))
    cell: Doubles = field(repr=False, default_factory=lambda: np.empty(0))

    @property
    def text(self) -> str:
        """The first file's text header and extended text headers."""
        return self._origin.preambles[0].text

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.data, dtype, copy=copy)


def _paths(tape: Path | Sequence[Path]) -> list[str]:
    paths = [os.fspath(path) for path in ([tape] if isinstance(tape, str | os.PathLike) else tape)]
    if not paths:
        raise IndriError("no file is named; give one or more as tape")
    return paths


def read(
    tape: Path | Sequence[Path],
    *,
    key: str | Sequence[str] = (),
    select: Ranges | None = None,
    bin: Ranges | None = None,
    duplicates: str = "refuse",
    component: str | None = None,
    caxis: int = 3,
    tmin: float | None = None,
    tmax: float | None = None,
    su: bool | None = None,
    endian: str | None = None,
    format: int | None = None,
    dt: float | None = None,
    unit: str | None = None,
    unit1: str | None = None,
    ns: int | None = None,
    words: Words = (),
    auxiliary: bool | None = None,
    weight: bool | None = None,
    nan: str = "refuse",
) -> Traces:
    """Read SEG-Y or SU files, with one axis for each header key in `key`, the fastest first.

    `select` maps keys to a value or to (first, last), and `bin` to a step or to (step, first[, last]).
    Several files are components, unless `component` is a header key or "none". `words` maps new keys to
    a first byte or to (byte, type), as {"il": (181, "i2")}. The other options are as in `sffromsegy`.
    """
    with ExitStack() as files:
        survey = Survey(
            [
                open_tape(files, path, su=su, endian=endian, format=format, ns=ns, words=words, unit=unit)
                for path in _paths(tape)
            ],
            key=key.split(",") if isinstance(key, str) else key,
            select=select or {},
            bin=bin or {},
            duplicates=duplicates,
            component=component,
            caxis=caxis,
            tmin=tmin,
            tmax=tmax,
            dt=dt,
            unit1=unit1,
            auxiliary=auxiliary,
            weight=weight,
            nan=nan,
        )
        count = math.prod(survey.shape)
        data = np.empty((count, survey.time.n), np.float32)
        headers, mask, offsets = np.empty(count, survey.header_type), np.empty(count, bool), []
        for cells in survey.blocks():
            data[cells], headers[cells] = samples, block = survey.samples(cells), survey.headers(cells)
            mask[cells] = live_mask(block, samples)
            offsets.append(survey.offsets(cells, block))
    positions = list(survey.positions())
    spatial = itertools.cycle(survey.axes[: positions[0].ndim])
    in_cells = [(values - axis.o) / axis.d for values, axis in zip(positions, spatial, strict=False)]
    position_shape = [axis.n for axis in reversed(survey.position_axes)]
    return Traces(
        data.reshape(*survey.shape, -1),
        (survey.time, *survey.axes),
        headers.reshape(survey.shape),
        mask.reshape(survey.shape),
        np.concatenate(offsets).reshape([axis.n for axis in reversed(survey.offset_axes)]),
        survey.origin,
        np.reshape(positions, position_shape),
        np.reshape(in_cells, position_shape),
    )


def write(
    tape: Path | Sequence[Path],
    data: Traces | ArrayLike,
    axes: Sequence[Axis] | None = None,
    *,
    like: Traces | None = None,
    su: bool | None = None,
    endian: str | None = None,
    format: int | None = None,
) -> None:
    """Write one SEG-Y or SU file, or one for each component.

    The headers are those of `like`, or of `data` if `read` returned it; otherwise they are made from
    the axes. `axes` has time first and may leave out the later ones. It defaults to those of `like`,
    or of `data` if that is an `indri.rsf.Dataset`.
    """
    like = like or (data if isinstance(data, Traces) else None)
    samples = as_floats(data)
    known = list(axes or getattr(data, "axes", None) or (like.axes if like else ()))
    if not known:
        raise IndriError("the sample interval is unknown; give axes=[Axis(n, o, d)] or like=")
    known += like.axes[len(known) :] if like else map(Axis, samples.shape[::-1][len(known) :])
    sizes = [axis.n for axis in reversed(known)]
    if [n for n in sizes if n != 1] != [n for n in samples.shape if n != 1]:
        raise IndriError(f"axes of shape {tuple(sizes)} do not fit {samples.shape}; list time first")
    rows = samples.reshape(-1, known[0].n)
    if like and like.headers.size != len(rows):
        raise IndriError(f"like= has {like.headers.size} headers for {len(rows)} traces; leave it out")
    paths = _paths(tape)
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise IndriError("two components would share a file; give each its own name")
    with ExitStack() as files:
        outputs = [(files.enter_context(PendingFile(path)).stream, path) for path in paths]
        headers_of = like.headers.ravel().__getitem__ if like else None
        origin = like._origin if like else Origin((), None)
        record(outputs, known, rows.__getitem__, headers_of, origin, su=su, endian=endian, format=format)
