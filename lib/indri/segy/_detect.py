"""Finding out how a file is laid out. A reading counts only if the size and the trace headers bear it out."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from segyio import BinField

from indri._core.errors import IndriError, warn
from indri.segy import _preamble as binary
from indri.segy._diagnosis import UnreadableError, diagnosis
from indri.segy._extensions import own_extent
from indri.segy._input_file import InputFile
from indri.segy._preamble import FILE_HEADER_BYTES, LABEL_BYTES, TEXT_BYTES, Preamble, decode_text, is_text
from indri.segy._samples import FORMATS, IEEE, decode_exactly, sample_bytes
from indri.segy._storage import Storage
from indri.segy._words import HEADER_BYTES, LARGEST_WORD, NAMES, ORDERS

MAX_SAMPLES = 1 << 26
_MOST_TEXTS = 10_000  # Extended text headers, or trailers.
_MOST_EXTENSIONS = 255
_MOST_WRAPS = 64  # Times that the length of a long trace has overflowed its two bytes.
_ONE_OF_EACH_WIDTH = (IEEE, 3, 8, 6)


def detect(file: InputFile, su: bool | None, endian: str | None, code: int | None, ns: int | None) -> Storage:
    """The one layout that fits the file, and whichever of the other arguments are given."""
    if not file.size:
        raise IndriError(f"{file.name} is empty; give a SEG-Y or SU file as tape=")
    orders = [endian] if endian else list(ORDERS)
    heads = [] if su else list(_file_headers(file, orders))
    preambles = [head._replace(format=code or head.format) for head in heads]
    preambles = [preamble for preamble in preambles if preamble.format in FORMATS]
    start = file.read(0, HEADER_BYTES)
    if su or (su is None and not (start[-1] and is_text(start))):
        preambles += [Preamble(b"", order, code or IEEE) for order in orders]
    readings = [reading for preamble in preambles for reading in _readings(file, preamble, ns)]
    fitting = _fitting(readings, ns)
    if not fitting and not code:
        fitting = _in_another_width(file, heads, ns)
    fitting = fitting or _by_size_alone(readings, ns)
    if file.fault or not fitting:
        raise diagnosis(file, heads, fitting or readings)
    found = _chosen(file.name, fitting).completed()
    if (declared := found.preamble.stated(binary.TRACE_COUNT)) > found.traces:
        message = f"{file.name} is cut short, with {found.traces} of {declared} traces; copy it again"
        raise UnreadableError(message, found.preamble, found)
    if not (found.preamble.varying or found.headers_line_up or found.mostly_line_up):
        warn(f"the trace headers of {file.name} do not line up at {found.length} samples; check with info=y")
    return found


def _file_headers(file: InputFile, orders: Sequence[str]) -> Iterator[Preamble]:
    """The first 3600 bytes after any tape label, in each byte order, with the format that they declare."""
    label = file.read(0, LABEL_BYTES)
    label = label if decode_text(label)[4:6] == "SY" and decode_text(label)[9:15] == "RECORD" else b""
    content = file.read(len(label), FILE_HEADER_BYTES)
    if len(content) < FILE_HEADER_BYTES:
        return
    exchanged = Preamble(content, "big", IEEE, label, paired=True).with_pairs_exchanged()
    is_paired = exchanged.stated(binary.BYTE_ORDER) == binary.ONE_TO_FOUR
    for head in [exchanged] if is_paired else (Preamble(content, order, IEEE, label) for order in orders):
        yield head._replace(format=head.word(BinField.Format))


def _first_bytes(file: InputFile, preamble: Preamble) -> list[int]:
    """Where the traces may start: where the binary header says, or after what there is of text."""
    if preamble.su:
        return [0]
    after = len(preamble.label) + FILE_HEADER_BYTES
    blocks = (file.read(after + number * TEXT_BYTES, HEADER_BYTES) for number in range(_MOST_TEXTS))
    texts = [decode_text(block).lower() for block in itertools.takewhile(is_text, blocks)]
    ended = [number for number, text in enumerate(texts, 1) if "endtext" in text]
    counts = [preamble.stated(BinField.ExtendedHeaders), *ended[:1], len(texts), 0]
    firsts = [after + count * TEXT_BYTES for count in counts if count <= _MOST_TEXTS]
    if (offset := preamble.stated(binary.FIRST_TRACE)) >= after:
        firsts = [offset, offset + len(preamble.label), *firsts]
    return [first for first in dict.fromkeys(firsts) if first < file.size] or [file.size]


def _ends(storage: Storage) -> list[int]:
    """Where the traces may end. A count of -1 leaves the number of trailers open."""
    file, count = storage.file, storage.preamble.stated(binary.TRAILERS)
    if not count:
        return [file.size]
    if count <= _MOST_TEXTS:
        return [max(file.size - count * TEXT_BYTES, storage.first), file.size]
    ends = range(file.size - TEXT_BYTES, storage.first, -TEXT_BYTES)[:_MOST_TEXTS]
    stanzas = [end for end in ends if file.read(end, 2) in (b"((", "((".encode("cp037"))]
    counted = storage.first + storage.preamble.stated(binary.TRACE_COUNT) * storage.stride
    return [*([counted] if counted in ends else []), *stanzas[::-1], file.size]


def _readings(file: InputFile, preamble: Preamble, ns: int | None) -> Iterator[Storage]:
    """One for each layout that the file mentions, the most credible first."""
    if preamble.paired and sample_bytes(preamble.format) % 2:
        return
    counts = (preamble.stated(binary.EXTENSIONS), preamble.stated(binary.EXTENSIONS, 4), 0)
    counts_that_may_be = [count for count in dict.fromkeys(counts) if count <= _MOST_EXTENSIONS]
    for first in _first_bytes(file, preamble):
        for count in sorted(counts_that_may_be, key=lambda count: not count):
            storage = Storage(file, preamble._replace(extensions=count), first, file.size, 0)
            for length in [ns] if ns else _lengths(storage):
                sized = replace(storage, length=length)
                yield from (replace(sized, end=end) for end in _ends(sized))


def _lengths(storage: Storage) -> list[int]:
    preamble = storage.preamble
    own = own_extent(storage.headers_at(storage.first), preamble)[1]
    declared = (preamble.stated(binary.LONG_LENGTH), preamble.word(BinField.Samples), own)
    lengths = [length for length in dict.fromkeys(declared) if 0 < length <= MAX_SAMPLES]
    # Where the binary header's length spans several traces exactly, both fit and the shorter is true.
    shorter = replace(storage, length=own)
    if own in lengths[1:] and shorter.traces > 1 and shorter.is_whole and shorter.headers_line_up:
        return [own]
    if preamble.su or preamble.word(BinField.Samples) != own:
        return lengths
    wrapped = (replace(storage, length=own + wraps * (LARGEST_WORD + 1)) for wraps in range(1, _MOST_WRAPS))
    return lengths + [
        long.length for long in wrapped if long.is_whole and long.traces > 1 and long.agreement == 1
    ]


def _fitting(readings: Sequence[Storage], ns: int | None) -> list[Storage]:
    """Traces all alike; else of the lengths that their headers give; else alike with some headers damaged."""
    whole = [reading for reading in readings if reading.is_whole]
    if lined_up := [
        reading for reading in whole if reading.headers_line_up and _is_credible(reading, readings)
    ]:
        return lined_up
    walks = (reading.walked() for reading in readings if not ns)
    varying = [walk for walk in walks if walk and walk.is_whole]
    return varying or [reading for reading in whole if reading.mostly_line_up]


def _in_another_width(file: InputFile, heads: Sequence[Preamble], ns: int | None) -> list[Storage]:
    """For a wrong format code. One trace fits some width by chance, as when a file is cut."""
    for head, code in itertools.product(heads, _ONE_OF_EACH_WIDTH):
        for guess in _readings(file, head._replace(format=code), ns):
            if not (guess.is_whole and guess.headers_line_up and guess.usual_ns):
                continue
            if guess.agreement == 1 and (guess.traces > 1 or not head.format):
                return [guess]
            if not guess.agreement and guess.traces > 2:
                return [guess]
    return []


def _by_size_alone(readings: Sequence[Storage], ns: int | None) -> list[Storage]:
    """Where the trace headers are no help: the user's length, or the binary header's if they are blank."""
    whole = [reading for reading in readings if reading.is_whole]
    if ns:
        return whole[:1]
    return [
        reading
        for reading in readings[:1]
        if reading in whole
        and not reading.preamble.su
        and not any(reading.headers_at(reading.first)[:HEADER_BYTES])
    ]


def _is_credible(reading: Storage, readings: Sequence[Storage]) -> bool:
    """Zeros line up anywhere. So a reading that overrules the binary header needs ns in the trace headers."""
    first = next(other for other in readings if other.preamble[:3] == reading.preamble[:3])
    is_declared = (reading.first, reading.end) == (first.first, first.end)
    is_declared &= reading.preamble.extensions == first.preamble.extensions
    return is_declared or reading.agreement == 1 or not reading.preamble.is_revised


def _chosen(name: str, fitting: Sequence[Storage]) -> Storage:
    if len({reading.preamble.su for reading in fitting}) > 1:
        raise IndriError(f"{name} reads as both SEG-Y and SU; give su=y or su=n")
    best = sorted(fitting, key=lambda reading: reading.extents is None and reading.agreement < 1)
    by_order = {reading.preamble.endian: reading for reading in reversed(best)}
    return _likelier(name, *by_order.values()) if len(by_order) > 1 else best[0]


def _likelier(name: str, *readings: Storage) -> Storage:
    """Of two byte orders, that with smaller header words and samples of more even size."""

    def disorder(storage: Storage) -> float:
        first = storage.read(np.arange(1))[0]
        words = np.array(first["header"].tolist()[: NAMES.index("cdpx")], float)
        samples = decode_exactly(first["samples"], storage.preamble.format)
        with np.errstate(invalid="ignore"):
            powers = np.frexp(samples[samples != 0].astype(float))[1]
        return float(np.log2(1 + np.abs(words)).sum() + np.abs(np.diff(powers)).sum())

    scores = [disorder(reading) for reading in readings]
    if max(scores) - min(scores) < 16:
        raise IndriError(f"{name} reads in either byte order; give endian=big or endian=little")
    return readings[scores.index(min(scores))]
