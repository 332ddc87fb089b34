"""Finding out how a file is laid out. A reading counts only if the size and the trace headers bear it out."""

import os
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from segyio import BinField, TraceField

from indri._core.errors import IndriError
from indri.segy._preamble import (
    FILE_HEADER_BYTES,
    LONG_LENGTH,
    MORE_TRACE_HEADERS,
    TEXT_BYTES,
    TRACE_COUNT,
    TRAILERS,
    Preamble,
    decode_text,
)
from indri.segy._samples import FORMATS, IEEE, record_type
from indri.segy._words import HEADER_BYTES, NAMES, ORDERS

MAX_EXTENDED = 1000
MAX_SAMPLES = 1 << 22
_PROBES = 64
_UNTIL_END_TEXT = 0xFFFF


class Storage(NamedTuple):
    """One reading of the open file `descriptor`: the preamble, then traces of `length` samples."""

    descriptor: int
    size: int
    preamble: Preamble
    length: int

    def record_bytes(self, length: int) -> int:
        return HEADER_BYTES + length * np.dtype(FORMATS[self.preamble.format]).itemsize

    @property
    def traces(self) -> int:
        return (self.size - len(self.preamble.content)) // self.record_bytes(self.length)

    def start(self, trace: int) -> int:
        return len(self.preamble.content) + trace * self.record_bytes(self.length)

    def sampling_at(self, start: int) -> tuple[int, int]:
        """The ns and dt of the trace header that starts at this byte."""
        header = self.preamble._replace(content=os.pread(self.descriptor, HEADER_BYTES, start))
        return header.word(TraceField.TRACE_SAMPLE_COUNT), header.word(TraceField.TRACE_SAMPLE_INTERVAL)

    @property
    def headers_line_up(self) -> bool:
        """Whether headers spread over the file agree on ns, or on dt where lengths are declared fixed."""
        probes = {*range(min(self.traces, 4)), *range(self.traces - 1, 0, -(self.traces // _PROBES + 1))}
        found = [self.sampling_at(self.start(trace)) for trace in probes]
        lengths, steps = ({pair[i] for pair in found} for i in (0, 1))
        if self.preamble.su:
            return lengths == {self.length}
        fixed = self.preamble.word(BinField.TraceFlag) == 1 and len(steps) == 1 and 0 not in steps
        return fixed or len(lengths) == 1 or lengths == {0, self.length}

    @property
    def fits(self) -> bool:
        return self.traces > 0 and self.start(self.traces) == self.size and self.headers_line_up


def detect(descriptor: int, name: str, su: bool | None, endian: str | None, code: int | None) -> Storage:
    """The one layout that fits the file and whichever of `su`, `endian` and the format `code` are given."""
    size = os.fstat(descriptor).st_size
    if not size:
        raise IndriError(f"{name} is empty; give a SEG-Y or SU file as tape=")
    orders = [endian] if endian else list(ORDERS)
    head = os.pread(descriptor, FILE_HEADER_BYTES, 0)
    preambles = (
        [] if su else [found for order in orders for found in _preambles(descriptor, head, order, code)]
    )
    if su or (su is None and not _is_text(head[:HEADER_BYTES])):
        preambles += [Preamble(b"", order, code or IEEE) for order in orders]
    readings = [reading for preamble in preambles for reading in _readings(descriptor, size, preamble)]
    fitting = [reading for reading in readings if reading.fits]
    if not fitting:
        raise _diagnosis(name, head, readings)
    if len({reading.preamble.su for reading in fitting}) > 1:
        raise IndriError(f"{name} reads as both SEG-Y and SU; give su=y or su=n")
    by_order = {reading.preamble.endian: reading for reading in reversed(fitting)}
    found = _likelier(name, *by_order.values()) if len(by_order) > 1 else fitting[0]
    declared = found.preamble.word(TRACE_COUNT, 8) if found.preamble.is_revision_2 else 0
    if declared > found.traces:
        raise IndriError(f"{name} is cut short, with {found.traces} of {declared} traces; copy it again")
    return found


def _is_text(raw: bytes) -> bool:
    return all(letter.isascii() and letter.isprintable() for letter in "".join(decode_text(raw).split()))


def _preambles(descriptor: int, head: bytes, endian: str, code: int | None) -> Iterator[Preamble]:
    bare = Preamble(head, endian, IEEE)
    bare = bare._replace(format=code or bare.word(BinField.Format))
    if len(head) < FILE_HEADER_BYTES or bare.format not in FORMATS:
        return
    if _has_extras(bare):
        return
    count = bare.word(BinField.ExtendedHeaders)
    if count == _UNTIL_END_TEXT:
        starts = range(FILE_HEADER_BYTES, MAX_EXTENDED * TEXT_BYTES, TEXT_BYTES)
        texts = (decode_text(os.pread(descriptor, 80, start)).lower() for start in starts)
        count = next((number for number, text in enumerate(texts, 1) if "endtext" in text), 0)
    if 0 < count <= MAX_EXTENDED:
        yield bare._replace(content=os.pread(descriptor, FILE_HEADER_BYTES + count * TEXT_BYTES, 0))
    # Before revision 1 that word was free for any use.
    if not (count and bare.is_revised):
        yield bare


def _has_extras(preamble: Preamble) -> bool:
    return preamble.is_revision_2 and bool(preamble.word(MORE_TRACE_HEADERS, 4) or preamble.word(TRAILERS, 4))


def _readings(descriptor: int, size: int, preamble: Preamble) -> list[Storage]:
    """One for each trace length that the file mentions, the most credible first."""
    storage = Storage(descriptor, size, preamble, 0)
    extended = preamble.word(LONG_LENGTH, 4) if preamble.is_revision_2 else 0
    lengths = (extended, preamble.word(BinField.Samples), storage.sampling_at(storage.start(0))[0])
    readings = [storage._replace(length=n) for n in dict.fromkeys(lengths) if 0 < n <= MAX_SAMPLES]
    # Where the binary header's length spans several traces exactly, both fit and the shorter is true.
    if len(readings) > 1 and readings[-1].traces > 1 and readings[-1].fits:
        return readings[-1:]
    return readings


def _likelier(name: str, *readings: Storage) -> Storage:
    """Of two byte orders, that with smaller header words and samples of more even size."""

    def disorder(storage: Storage) -> float:
        record = record_type(storage.preamble.endian, storage.preamble.format, storage.length)
        first = np.frombuffer(os.pread(storage.descriptor, record.itemsize, storage.start(0)), record)[0]
        words = np.array(first["header"].tolist()[: NAMES.index("cdpx")], float)
        with np.errstate(invalid="ignore"):
            powers = np.frexp(first["samples"][first["samples"] != 0].astype(float))[1]
        return float(np.log2(1 + np.abs(words)).sum() + np.abs(np.diff(powers)).sum())

    scores = [disorder(reading) for reading in readings]
    if max(scores) - min(scores) < 16:
        raise IndriError(f"{name} reads in either byte order; give endian=big or endian=little")
    return readings[scores.index(min(scores))]


def _other_length(storage: Storage) -> tuple[int, int, int] | None:
    """If each trace's own ns leads to the file's end: the first ns, the first trace with another, and its."""
    start, number, change = storage.start(0), 0, None
    first = storage.sampling_at(start)[0]
    while start < storage.size and (length := storage.sampling_at(start)[0]):
        number += 1
        change = change or ((first, number, length) if length != first else None)
        start += storage.record_bytes(length)
    return change if start == storage.size else None


def _diagnosis(name: str, head: bytes, readings: list[Storage]) -> IndriError:
    for storage in readings:
        if change := _other_length(storage):
            return varying_length(name, *change)
    for storage in readings:
        if (storage.traces > 1 and storage.headers_line_up) or (
            not storage.preamble.su and storage.traces < 2
        ):
            if storage.size <= storage.start(0):
                return IndriError(f"{name} has headers but no traces; copy it again")
            keep = f", or keep its first {storage.start(storage.traces)} bytes" if storage.traces else ""
            return IndriError(f"{name} is cut short in trace {storage.traces + 1}; copy it again{keep}")
    for preamble in (Preamble(head, order, IEEE) for order in ORDERS):
        code = preamble.word(BinField.Format)
        if code in (4, 7, 15) or (code in FORMATS and _has_extras(preamble)):
            feature = "extra trace headers or trailers" if code in FORMATS else f"samples of format {code}"
            return IndriError(f"{name} has {feature}, which are not read; export it as revision 1 floats")
    return IndriError(
        f"{name} is not whole SEG-Y or SU, as its size and headers disagree; "
        "check the file, and any su=, endian= or format="
    )


def varying_length(name: str, first: int, trace: int, length: int) -> IndriError:
    return IndriError(
        f"trace {trace} of {name} declares {length} samples and trace 1 {first}; "
        "pad the traces to one length first (suvlength)"
    )
