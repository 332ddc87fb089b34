"""The page that `sffromsegy info=y` prints: all that can be made out of a file, whole or not."""

import re
from collections.abc import Callable, Iterator

import numpy as np
from segyio import BinField

from indri._core.errors import warn
from indri.segy._diagnosis import UnreadableError
from indri.segy._file_reader import Tape
from indri.segy._named_words import STANDARD_WORDS, SU_WORDS, Word, has_su_axes
from indri.segy._preamble import BINARY_WORDS, LONG_INTERVAL, Preamble
from indri.segy._samples import format_name
from indri.segy._words import HEADER_BYTES, LARGEST_WORD

_EMPTY_CARD = re.compile(r"C *\d{0,2}")
_BINARY_NAMES = {int(field): str(field) for field in BinField.enums()} | {
    LONG_INTERVAL: "ExtInterval",
    3281: "ExtIntervalOriginal",
    3297: "ByteOrder",
    3507: "HeaderExtensions",
    3509: "SurveyType",
    3511: "TimeBasis",
    3513: "TraceCount",
    3521: "FirstTrace",
    3529: "Trailers",
}


def describe(opened: Callable[[], Tape]) -> str:
    """The layout, the file headers, and the range of each trace header word that is not zero throughout."""
    try:
        tape = opened()
    except UnreadableError as fault:
        if not fault.preamble:
            raise
        warn(str(fault))
        if not (fault.storage and fault.storage.traces):
            return _page(str(fault), *_file_headers(fault.preamble), *_first_header(fault))
        tape = Tape(fault.storage, {}, None, is_fixed=True)
    ranges = list(_ranges(tape))
    return _page(_summary(tape), *_file_headers(tape.preamble), "Trace headers, by byte:", *ranges)


def _page(*lines: str) -> str:
    return "".join(line + "\n" for line in lines)


def _line(span: slice, name: str, value: str) -> str:
    return f"{span.start + 1:>5}-{span.stop:<5}{name:7} {value}"


def _summary(tape: Tape) -> str:
    preamble, shortest = tape.preamble, tape.lengths(np.arange(tape.count)).min()
    parts = (
        "SU" if preamble.su else "SEG-Y",
        f"{preamble.endian}-endian{' with pairs of bytes exchanged' * preamble.paired}",
        format_name(preamble.format),
        f"{tape.count} traces of {f'{shortest} to ' * int(shortest < tape.length)}{tape.length} samples",
        f"up to {preamble.extensions} header extensions each" * bool(preamble.extensions),
        f"{len(preamble.trailer)} bytes of trailer" * bool(preamble.trailer),
    )
    return f"{tape.name}: {', '.join(filter(None, parts))}"


def _file_headers(preamble: Preamble) -> Iterator[str]:
    if preamble.su:
        return
    yield from (card for card in preamble.text.splitlines() if not _EMPTY_CARD.fullmatch(card))
    revision = preamble.content[BinField.SEGYRevision - 1 :][:2] if preamble.is_revised else bytes(2)
    yield f"Binary header of revision {revision[0]}.{revision[1]}, by byte:"
    for position, width in sorted(BINARY_WORDS.items()):
        if value := preamble.stated(position, width):
            number = np.uint64(value).view(float) if "ExtInterval" in _BINARY_NAMES[position] else value
            yield _line(
                slice(position - 1, position - 1 + width), f"{_BINARY_NAMES[position]:21}", f"{number:.10g}"
            )


def _first_header(fault: UnreadableError) -> Iterator[str]:
    if fault.preamble and len(fault.first_header) == HEADER_BYTES:
        yield "The first trace header, by byte:"
        for name, word in STANDARD_WORDS.items():
            if value := word.read(np.frombuffer(fault.first_header, np.uint8)[None], fault.preamble.endian)[
                0
            ]:
                yield _line(word.span, name, f"{value:.10g}")


def _ranges(tape: Tape) -> Iterator[str]:
    shown: dict[str, Word] = {}
    bounds: dict[str, list[float]] = {}
    for block in tape.headers():
        shown = shown or _words_in_use(tape, bool(has_su_axes(block.stored).all()))
        for name, word in shown.items():
            found = block.values(name) if name in STANDARD_WORDS else block.read(word)
            low, high = bounds.get(name, (np.inf, -np.inf))
            bounds[name] = [np.fmin(low, np.fmin.reduce(found)), np.fmax(high, np.fmax.reduce(found))]
    for name, (low, high) in bounds.items():
        unused = name == "ns" and high != tape.length & LARGEST_WORD
        value = f"{low:.10g}" + f" to {high:.10g}" * int(high > low)
        if low or high:
            yield _line(
                shown[name].span, name, value + f" (not used: {tape.length} fits the file)" * int(unused)
            )


def _words_in_use(tape: Tape, has_floats: bool) -> dict[str, Word]:
    """SU's own words take the place of the standard's where they are in use."""
    own = {name: word for name, word in tape.named.items() if SU_WORDS.get(name) != word}
    if not (tape.preamble.su and has_floats):
        return STANDARD_WORDS | own
    first, last = SU_WORDS["d1"].byte, SU_WORDS["mark"].byte
    standard = {name: word for name, word in STANDARD_WORDS.items() if not first <= word.byte <= last}
    return dict(sorted((standard | SU_WORDS).items(), key=lambda item: item[1].byte)) | own
