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
    """Traces with their axes and headers, as `read` returns them. It can stand wherever an array can.

    Attributes
    ----------
    data : ndarray (..., t)
        The samples.
    axes : tuple of Axis
        Time first: ``axes[0]`` is the last axis of `data`.
    headers : structured ndarray (...)
        One item a trace. ``headers["sx"]`` is that word as stored, unscaled. Changes go out with `write`.
    mask : bool ndarray (...)
        True for a live trace.
    offset : ndarray
        Each trace's offset, once for all components.
    position, cell : ndarray
        The keys' true values, as ``sffromsegy position=`` writes them; and the same counted in cells, as
        `indri.qpocs` takes them.

    Examples
    --------
    >>> indri.segy.write("shot.sgy", indri.synth(nx=3), [indri.Axis(500, 0, 0.004)])
    >>> shot = indri.segy.read("shot.sgy")
    >>> np.shape(shot), shot.headers["dt"].tolist(), shot.mask.tolist()
    ((3, 500), [4000, 4000, 4000], [True, True, True])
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
    """Read SEG-Y or SU files, and sort the traces onto axes by their headers.

    Keys have Seismic Unix's names, and coordinates are scaled. Also known are trace (the order in the file),
    mx and my (midpoint), and offx, offy and distance (source to receiver).

    Parameters
    ----------
    tape : path or sequence of paths
        The file, or one for each component. They may be packed by gzip, bzip2 or xz.
    key : str or sequence of str
        A header key for each axis, the fastest first. Missing traces are zeros. Without any, the traces stay
        in the file's order.
    select : mapping, optional
        The traces to take: keys to a value, or to (first, last).
    bin : mapping, optional
        Keys to a step, or to (step, first[, last]). A step of 0 closes all gaps. By default the bins follow
        from the values.
    duplicates : {"refuse", "nearest", "keep"}
        Of several traces in one cell, take the most central, or keep all.
    component : str, optional
        What tells components apart: "file" (the default for several), a header key such as "trid", or "none".
    caxis : int
        The RSF axis on which components go, from 1 for time.
    tmin, tmax : float, optional
        The first and last time to take, in `unit1`.
    su, endian : bool, {"big", "little"}, optional
        Whether the file is SU, and its byte order. Both are detected by default.
    format, dt, ns : int, float, int, optional
        The sample format (1 IBM, 2 int32, 3 int16, 5 IEEE, ...), the sample interval in `unit1` and the
        samples a trace, in place of the file's.
    unit : {"m", "ft"}, optional
        The unit of offsets, for labels (default: the file's; SU has none).
    unit1 : {"s", "ms", "ns", "m", "ft"}, optional
        The unit of the samples' axis (default: s, or as the file states). All but s read the headers'
        milliseconds as that.
    words : mapping
        New keys to a first byte, or to (byte, type): ``{"il": (181, "i2")}``.
    auxiliary : bool, optional
        Keep sweeps, time breaks and the like (default: only without `key`).
    weight : bool, optional
        Multiply each trace by ``2^-trwf`` (default: no, with a warning if trwf varies).
    nan : {"refuse", "zero"}
        What to do with samples that are NaN or infinite.

    Returns
    -------
    Traces
        The samples, shaped (..., [component,] first key, t) by default, with their axes, headers and mask.

    Examples
    --------
    >>> axes = indri.Axis(500, 0, 0.004), indri.Axis(24, 100, 25, "Offset", "m")
    >>> indri.segy.write("shot.sgy", indri.synth(nx=24, x0=100, dx=25), axes)
    >>> near = indri.segy.read("shot.sgy", key="offset", select={"offset": (0, 200)})
    >>> near.data.shape, near.offset.tolist()
    ((5, 500), [100.0, 125.0, 150.0, 175.0, 200.0])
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
    """Write SEG-Y or SU, with the headers that `read` found or with new ones.

    Parameters
    ----------
    tape : path or sequence of paths
        The file, or one for each component.
    data : Traces, Dataset or array (..., t)
        The samples.
    axes : sequence of Axis, optional
        Time first; the later ones may be left out. The default is those of `data` if it has any, else of
        `like`.
    like : Traces, optional
        The source of the text, binary and trace headers. The default is `data` if `read` returned it;
        otherwise they are made from the axes.
    su : bool, optional
        Write SU (default: by the name's ending, else as the original, else SEG-Y).
    endian : {"big", "little"}, optional
        Byte order (default: as the original, else big; for SU, native).
    format : int, optional
        Sample format: 1 IBM, 2 int32, 3 int16, 5 IEEE, ... (default: the original's, else IEEE).

    Examples
    --------
    >>> indri.segy.write("raw.sgy", indri.synth(), [indri.Axis(500, 0, 0.004)])
    >>> raw = indri.segy.read("raw.sgy")
    >>> indri.segy.write("agc.sgy", indri.qgain(raw, raw.axes[0], agc=0.5).data, like=raw)
    >>> np.array_equal(indri.segy.read("agc.sgy").headers, raw.headers)
    True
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
