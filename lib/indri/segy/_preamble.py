"""All of a file but its traces: the text, binary and extended text headers, a tape label and trailers."""

import re
import struct
from typing import Literal, NamedTuple, cast

from segyio import BinField

TEXT_BYTES = 3200
FILE_HEADER_BYTES = 3600
LABEL_BYTES = 128

# Words of the binary header, by first byte and width. The second table has those of revision 2.
LONG_LENGTH, LONG_INTERVAL, BYTE_ORDER, EXTENSIONS = 3269, 3273, 3297, 3507
TRACE_COUNT, FIRST_TRACE, TRAILERS = 3513, 3521, 3529
_WORDS = dict.fromkeys((3201, 3205, 3209), 4) | dict.fromkeys((*range(3213, 3261, 2), 3503, 3505), 2)
_WORDS_2 = {
    **dict.fromkeys((3261, 3265, LONG_LENGTH, 3289, 3293, BYTE_ORDER, TRAILERS), 4),
    **dict.fromkeys((LONG_INTERVAL, 3281, TRACE_COUNT, FIRST_TRACE), 8),
    **dict.fromkeys((EXTENSIONS, EXTENSIONS + 2, 3511), 2),
}
BINARY_WORDS = _WORDS | _WORDS_2
ONE_TO_FOUR = 0x01020304  # The word at BYTE_ORDER.
_REVISION = int(BinField.SEGYRevision)
_BLANKS = (0x20, 0x40)  # In ASCII and in EBCDIC.


class Preamble(NamedTuple):
    """How a file stores its traces, and as raw `content` its bytes from the text header to them (none in SU).

    A tape `label` comes before the content, and a `trailer` after the traces. A trace has up to `extensions`
    further headers. If `varying`, its own headers say how many, and how many samples. If `paired`, the file
    has each two bytes of the binary header and the traces exchanged; `content` has them in order.
    """

    content: bytes
    endian: str
    format: int
    label: bytes = b""
    trailer: bytes = b""
    extensions: int = 0
    varying: bool = False
    paired: bool = False

    @property
    def su(self) -> bool:
        return not self.content

    def word(self, position: int, width: int = 2) -> int:
        """The unsigned word that starts at this byte, counted from 1. SU has zeros."""
        return int.from_bytes(self.content[position - 1 : position - 1 + width], self.order)

    def stated(self, position: int, width: int = 0) -> int:
        """A word that revision 1 or 2 added; 0 if the file is older, or has filled the word with blanks."""
        is_newest = position in _WORDS_2
        width = width or _WORDS_2.get(position, 2)
        filling = set(self.content[position - 1 : position - 1 + width])
        is_blank = len(filling) == 1 and filling.pop() in _BLANKS
        return 0 if is_blank or (is_newest and not self.is_revision_2) else self.word(position, width)

    def with_words(self, words: dict[int, int]) -> "Preamble":
        """A copy with these words changed. Those of revision 2 are set only in such a file."""
        content = bytearray(self.content)
        for position, value in words.items():
            if content and (position not in _WORDS_2 or self.is_revision_2):
                width = _WORDS_2.get(position, 2)
                content[position - 1 : position - 1 + width] = value.to_bytes(width, self.order)
        return self._replace(content=bytes(content))

    def in_order(self, endian: str) -> "Preamble":
        """A copy in this byte order."""
        content = bytearray(self.content)
        if endian != self.endian:
            for position, width in (BINARY_WORDS if self.is_revision_2 else _WORDS).items():
                span = slice(position - 1, position - 1 + width)
                content[span] = content[span][::-1]
        return self._replace(content=bytes(content), endian=endian, paired=False)

    def without_extensions(self) -> "Preamble":
        """Revision 2.0 counts them in four bytes; 2.1 in two, and gives the others to the survey's type."""
        is_long = self.word(EXTENSIONS, 4) == self.extensions and not self.content[_REVISION]
        words = dict.fromkeys((EXTENSIONS, EXTENSIONS + 2) if is_long else (EXTENSIONS,), 0)
        return self.with_words(words)._replace(extensions=0)

    def as_revision_2(self) -> "Preamble":
        if self.is_revision_2:
            return self
        content = bytearray(self.content)
        content[_REVISION - 1 : _REVISION + 1] = 2, 0
        words = dict.fromkeys(_WORDS_2, 0) | {
            BYTE_ORDER: ONE_TO_FOUR,
            BinField.TraceFlag: int(not self.varying),
            BinField.ExtendedHeaders: (len(content) - FILE_HEADER_BYTES) // TEXT_BYTES,
        }
        return self._replace(content=bytes(content)).with_words(words)

    def with_pairs_exchanged(self) -> "Preamble":
        """The revision is two single bytes, which stay."""
        content, first = bytearray(self.content), TEXT_BYTES
        for start, end in (first, _REVISION - 1), (_REVISION + 1, FILE_HEADER_BYTES):
            content[start:end] = exchange_pairs(self.content[start:end])
        return self._replace(content=bytes(content))

    @property
    def order(self) -> Literal["big", "little"]:
        return cast(Literal["big", "little"], self.endian)

    @property
    def is_revised(self) -> bool:
        """Whether the file is of revision 1 or later. Writers disagree on which byte says so."""
        return self.stated(_REVISION) != 0

    @property
    def is_revision_2(self) -> bool:
        """Some writers store the two bytes as one word, and so reverse them."""
        revision = self.content[_REVISION - 1 : _REVISION + 1]
        is_reversed = revision[1:] == b"\2" and self.word(BYTE_ORDER, 4) == ONE_TO_FOUR
        return revision[:1] == b"\2" or is_reversed

    @property
    def is_fixed(self) -> bool:
        """Whether the binary header declares all traces to have its length and interval."""
        return self.word(BinField.TraceFlag) == 1

    @property
    def long_interval(self) -> float:
        """Revision 2's sample interval, in the unit of the two-byte one, or 0."""
        interval: float = struct.unpack(">d", self.stated(LONG_INTERVAL).to_bytes(8))[0]
        return interval if 1e-6 < interval < 1e12 else 0

    @property
    def unit(self) -> str:
        return {1: "m", 2: "ft"}.get(self.word(BinField.MeasurementSystem), "")

    @property
    def text(self) -> str:
        """The text header, the extended ones and trailers of text, in lines."""
        more = (self.content[FILE_HEADER_BYTES:], self.trailer)
        blocks = [part[at : at + TEXT_BYTES] for part in more for at in range(0, len(part), TEXT_BYTES)]
        texts = map(decode_text, [self.content[:TEXT_BYTES], *filter(is_text, blocks)])
        cards = [text[at : at + 80] for text in texts for at in range(0, len(text), 80)]
        lines = ("".join(c if c.isprintable() else " " for c in card).rstrip() for card in cards)
        return "\n".join(filter(None, lines))


def exchange_pairs(raw: bytes) -> bytes:
    exchanged, end = bytearray(raw), len(raw) // 2 * 2
    exchanged[0:end:2], exchanged[1:end:2] = raw[1:end:2], raw[0:end:2]
    return bytes(exchanged)


def decode_text(raw: bytes) -> str:
    """EBCDIC or ASCII, whichever gives more letters, digits and spaces."""
    readings = (raw.decode("cp037"), raw.decode("ascii", "replace"))
    return max(readings, key=lambda text: len(re.findall("[A-Za-z0-9 ]", text[:800])))


def is_text(raw: bytes) -> bool:
    """Whether these bytes open with 240 of text, maybe padded with zeros, as no trace header does."""
    start = raw[:240].rstrip(b"\0")
    letters = "".join(decode_text(start).split())
    return len(start) > 4 and sum(not (c.isascii() and c.isprintable()) for c in letters) <= len(start) // 40
