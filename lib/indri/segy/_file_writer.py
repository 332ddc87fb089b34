"""Writing a volume to one SEG-Y or SU file, or one for each component, of the kind that is asked for."""

import math
import sys
from collections.abc import Callable, Sequence
from typing import BinaryIO

import numpy as np

from indri._core.arrays import Array, Floats, Indices
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_choice
from indri.segy import _words as words
from indri.segy._input_file import BLOCK_BYTES
from indri.segy._new_headers import fresh_headers, fresh_preamble
from indri.segy._preamble import Preamble
from indri.segy._samples import IEEE, check_format, sample_bytes
from indri.segy._source_files import Origin
from indri.segy._trace_writer import TraceWriter

_SUFFIXES = {"su": True, "sgy": False, "segy": False}


def _preamble_for(
    name: str,
    axes: Sequence[Axis],
    source: Preamble | None,
    su: bool | None,
    endian: str | None,
    format: int | None,
) -> Preamble:
    """That of the `source` file, if there is one, but for what the name and the options say."""
    check_choice("endian", endian or "big", words.ORDERS)
    check_format(format)
    if su is None:
        su = _SUFFIXES.get(name.lower().rpartition(".")[2], bool(source and source.su))
    if su and format not in (None, IEEE):
        raise IndriError(f"SU holds only IEEE samples; drop format={format}, or write SEG-Y")
    if not source or source.su != su:
        endian = endian or (sys.byteorder if su else "big")
        return Preamble(b"", endian, IEEE) if su else fresh_preamble(axes, endian, format or IEEE)
    code = IEEE if su else format or source.format
    if endian in (None, source.endian) and not (source.paired and (endian or sample_bytes(code) % 2)):
        return source._replace(format=code)
    # Only its author knows where an extension's words lie, so their bytes cannot be put in another order.
    plain = (
        source.without_extensions() if source.extensions and endian not in (None, source.endian) else source
    )
    return plain.in_order(endian or source.endian)._replace(format=code)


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
    writers = []
    for (stream, name), source in zip(outputs, sources, strict=True):
        preamble = _preamble_for(name, [time, *space], source, su, endian, format)
        each = count // len(outputs)
        writers.append(TraceWriter(stream, preamble, [time, *space], source, origin, each, format is None))
    headers_of = headers_of or fresh_headers(space)
    step = BLOCK_BYTES // (4 * time.n + words.HEADER.itemsize) + 1
    for start in range(0, count, step):
        cells = np.arange(start, min(start + step, count))
        samples = samples_of(cells)
        headers = headers_of(cells)
        for number, writer in enumerate(writers):
            own = cells // stride % len(writers) == number
            writer.write(headers[own], samples[own])
    for writer in writers:
        writer.finish()


def _component_stride(space: Sequence[Axis], files: int) -> int:
    """The number of traces from one component to the next."""
    if files == 1:
        return 1
    labelled = [number for number, axis in enumerate(space) if axis.label.lower().startswith("component")]
    for number in labelled or range(1, len(space)):
        if space[number].n == files:
            return math.prod(axis.n for axis in space[:number])
    raise IndriError(f"the data do not have {files} components; name one file, or one for each component")
