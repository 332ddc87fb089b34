"""Writing traces and their headers to SEG-Y or SU, a block at a time."""

import math
import sys
from collections.abc import Callable, Sequence
from typing import BinaryIO

import numpy as np
from segyio import BinField

from indri._core.arrays import Array, Floats, Indices
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_choice, warn
from indri.segy import _words as words
from indri.segy._file_reader import BLOCK_BYTES
from indri.segy._new_headers import fresh_headers, fresh_preamble
from indri.segy._preamble import LONG_INTERVAL, LONG_LENGTH, TRACE_COUNT, Preamble
from indri.segy._samples import IEEE, check_format, encode, format_name, holds, record_type
from indri.segy._source_files import Origin

_LARGEST_WORD = 0xFFFF
_TIMES = words.NAMES[words.NAMES.index("sut") : words.NAMES.index("ns")]
_SUFFIXES = {"su": True, "sgy": False, "segy": False}


class Recorder:
    """One output file. It takes after the `source` file, if there is one, unless told otherwise."""

    def __init__(
        self,
        stream: BinaryIO,
        name: str,
        axes: Sequence[Axis],
        source: Preamble | None,
        source_time: Axis | None,
        most_traces: int,
        *,
        su: bool | None,
        endian: str | None,
        format: int | None,
    ) -> None:
        check_choice("endian", endian or "big", words.ORDERS)
        check_format(format)
        if su is None:
            su = _SUFFIXES.get(name.lower().rpartition(".")[2], bool(source and source.su))
        if su and format not in (None, IEEE):
            raise IndriError(f"SU holds only IEEE samples; drop format={format}, or write SEG-Y")
        alike = source if source and source.su == su else None
        endian = endian or (alike.endian if alike else sys.byteorder if su else "big")
        code = format or (alike.format if alike and not su else IEEE)
        if su:
            self._preamble = Preamble(b"", endian, code)
        else:
            self._preamble = (
                alike.in_order(endian)._replace(format=code) if alike else fresh_preamble(axes, endian, code)
            )
        self._stream = stream
        self._may_widen = format is None
        self._scaled_times = bool(source and source.is_revised)
        self._length = axes[0].n
        unchanged = alike and source_time and _same_times(source_time, axes[0])
        self._timing = None if unchanged else _timing(axes[0], self._preamble.is_revised)
        self._is_whole = self._preamble.word(TRACE_COUNT, 8) == most_traces
        self.count = 0

    def _start(self, samples: Floats) -> None:
        code = self._preamble.format
        if self._may_widen and not holds(code, samples):
            warn(f"the samples no longer fit {format_name(code)}, so they are written as floats; see format=")
            code = IEEE
        binary = {BinField.Format: code}
        if self._timing:
            binary |= {BinField.Samples: self._length, BinField.Interval: self._timing[0]}
            self._preamble = self._preamble.without(LONG_LENGTH, LONG_INTERVAL)
        if not self._is_whole:
            self._preamble = self._preamble.without(TRACE_COUNT)
        self._preamble = self._preamble._replace(format=code).with_words(binary)
        self._stream.write(self._preamble.content)

    def write(self, headers: Array, samples: Floats) -> None:
        """Empty cells that are still empty are left out, and traces that were rebuilt are marked live."""
        filled = np.asarray(samples.any(axis=-1))
        kept = filled | (headers["state"] != words.ABSENT)
        headers, samples, filled = headers[kept], samples[kept], filled[kept]
        if not len(headers):
            return
        if not self.count:
            self._start(samples)
        headers["trid"][filled & (headers["state"] == words.BLANK)] = 1
        if self._timing:
            self._set_times(headers, *self._timing)
        endian, code = self._preamble.endian, self._preamble.format
        records = np.empty(len(headers), record_type(endian, code, self._length))
        records["header"], records["samples"] = words.narrowed(headers, endian), encode(samples, code)
        self._stream.write(records.view(np.uint8).data)
        self.count += len(records)

    def _set_times(self, headers: Array, interval: int, delay: int, scalar: int) -> None:
        """The delay shares its scalar with the statics and mutes, which must keep their meaning."""
        old = words.time_scalar(headers, self._scaled_times)
        changed = (old != scalar) | (words.time_scalar(headers, self._preamble.is_revised) != scalar)
        for name in _TIMES if changed.any() else ():
            words.set_values(headers, name, words.scaled(words.scaled(headers[name], old), np.array(-scalar)))
        headers["sctrh"][changed] = scalar
        headers["ns"], headers["dt"], headers["delrt"] = self._length, interval, delay


def _same_times(one: Axis, other: Axis) -> bool:
    """To the six digits that Madagascar's programs keep."""
    return one.n == other.n and np.allclose(one[1:3], other[1:3], rtol=1e-5, atol=0)


def _timing(axis: Axis, scalable: bool) -> tuple[int, int, int]:
    """The words dt and delrt, and the latter's scalar. Depths are stored as if metres were milliseconds."""
    to_ms = 1 if axis.unit in ("ms", "m", "ft") else 1000
    step, delay = 1000 * to_ms * axis.d, to_ms * axis.o
    if axis.n > _LARGEST_WORD:
        raise IndriError(
            f"traces of {axis.n} samples are too long for the headers; keep {_LARGEST_WORD} or fewer"
        )
    if not 0.5 < step <= _LARGEST_WORD:
        raise IndriError(f"d1={axis.d:g} is not 1 to {_LARGEST_WORD} microseconds; correct d1 or unit1")
    options = {
        s: delay * (1 / s if s > 0 else -s) for s in ((1, -10, -100, -1000, 10, 100) if scalable else (1,))
    }
    errors = {
        s: abs(round(word) / word - 1) if word else 0 for s, word in options.items() if abs(word) <= 32767
    }
    if not errors:
        raise IndriError(f"o1={axis.o:g} is too large a delay for the headers; correct o1 or unit1")
    scalar = min(errors, key=lambda s: max(errors[s], 1e-5))
    if max(errors[scalar], abs(round(step) / step - 1)) > 1e-5:
        warn(
            f"o1={axis.o:g} and d1={axis.d:g} are rounded to fit the headers; note the true values elsewhere"
        )
    return round(step), round(options[scalar]), scalar


def record(
    outputs: Sequence[tuple[BinaryIO, str]],
    axes: Sequence[Axis],
    samples_of: Callable[[Indices], Floats],
    headers_of: Callable[[Indices], Array] | None,
    origin: Origin,
    *,
    su: bool | None,
    endian: str | None,
    format: int | None,
) -> None:
    """Write to one named stream, or one for each component. The functions get successive trace numbers."""
    time, *space = (*axes, Axis(1)) if len(axes) == 1 else axes
    count = math.prod(axis.n for axis in space)
    stride = _component_stride(space, len(outputs))
    sources: Sequence[Preamble | None] = origin.preambles or [None]
    if len(sources) != len(outputs):
        sources = [sources[0]] * len(outputs)
    recorders = [
        Recorder(
            stream,
            name,
            [time, *space],
            source,
            origin.time,
            count // len(outputs),
            su=su,
            endian=endian,
            format=format,
        )
        for (stream, name), source in zip(outputs, sources, strict=True)
    ]
    headers_of = headers_of or fresh_headers(space)
    step = BLOCK_BYTES // (4 * time.n + words.HEADER.itemsize) + 1
    for start in range(0, count, step):
        cells = np.arange(start, min(start + step, count))
        samples = samples_of(cells)
        headers = headers_of(cells)
        for number, recorder in enumerate(recorders):
            own = cells // stride % len(recorders) == number
            recorder.write(headers[own], samples[own])
    if not all(recorder.count for recorder in recorders):
        raise IndriError("a file would hold no traces, as its cells are all empty; check the header file")


def _component_stride(space: Sequence[Axis], files: int) -> int:
    """The number of traces from one component to the next."""
    if files == 1:
        return 1
    labelled = [number for number, axis in enumerate(space) if axis.label.lower().startswith("component")]
    for number in labelled or range(1, len(space)):
        if space[number].n == files:
            return math.prod(axis.n for axis in space[:number])
    raise IndriError(f"the data do not have {files} components; name one file, or one for each component")
