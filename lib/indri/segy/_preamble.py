"""What comes before the traces: the text, binary and extended text headers."""

from typing import Literal, NamedTuple, cast

from segyio import BinField

TEXT_BYTES = 3200
FILE_HEADER_BYTES = 3600

# Words of the binary header, by first byte and width. The second table has those of revision 2.
LONG_LENGTH, LONG_INTERVAL, MORE_TRACE_HEADERS, TRACE_COUNT, TRAILERS = 3269, 3273, 3507, 3513, 3529
_WORDS = dict.fromkeys((3201, 3205, 3209), 4) | dict.fromkeys((*range(3213, 3261, 2), 3503, 3505), 2)
_WORDS_2 = {
    **dict.fromkeys((3261, 3265, LONG_LENGTH, 3289, 3293, 3297, MORE_TRACE_HEADERS, TRAILERS), 4),
    **dict.fromkeys((LONG_INTERVAL, 3281, TRACE_COUNT, 3521), 8),
    3511: 2,
}


class Preamble(NamedTuple):
    """A file's headers as raw `content` (none in SU), and how it stores its traces."""

    content: bytes
    endian: str
    format: int

    @property
    def su(self) -> bool:
        return not self.content

    def word(self, position: int, width: int = 2) -> int:
        """The unsigned word that starts at this byte, counted from 1. SU has zeros."""
        return int.from_bytes(self.content[position - 1 : position - 1 + width], self._order)

    def with_words(self, words: dict[int, int]) -> "Preamble":
        """A copy with these two-byte words changed."""
        content = bytearray(self.content)
        for position, value in words.items() if content else ():
            content[position - 1 : position + 1] = value.to_bytes(2, self._order)
        return self._replace(content=bytes(content))

    def in_order(self, endian: str) -> "Preamble":
        """A copy in this byte order."""
        content = bytearray(self.content)
        if endian != self.endian:
            for position, width in (_WORDS | (_WORDS_2 if self.is_revision_2 else {})).items():
                span = slice(position - 1, position - 1 + width)
                content[span] = content[span][::-1]
        return self._replace(content=bytes(content), endian=endian)

    def without(self, *positions: int) -> "Preamble":
        """A copy with these words of revision 2 zero, which means "not given"."""
        content = bytearray(self.content)
        for position in positions if self.is_revision_2 else ():
            content[position - 1 : position - 1 + _WORDS_2[position]] = bytes(_WORDS_2[position])
        return self._replace(content=bytes(content))

    @property
    def _order(self) -> Literal["big", "little"]:
        return cast(Literal["big", "little"], self.endian)

    @property
    def is_revised(self) -> bool:
        """Whether the file is of revision 1 or later. Writers disagree on which byte says so."""
        return self.word(BinField.SEGYRevision) != 0

    @property
    def is_revision_2(self) -> bool:
        return self.word(BinField.SEGYRevision, 1) == 2

    @property
    def unit(self) -> str:
        return {1: "m", 2: "ft"}.get(self.word(BinField.MeasurementSystem), "")

    @property
    def text(self) -> str:
        """The text header and the extended ones, in lines."""
        blocks = [self.content[:TEXT_BYTES], self.content[FILE_HEADER_BYTES:]]
        cards = [text[at : at + 80] for text in map(decode_text, blocks) for at in range(0, len(text), 80)]
        lines = ("".join(c if c.isprintable() else " " for c in card).rstrip() for card in cards)
        return "\n".join(filter(None, lines))


def decode_text(raw: bytes) -> str:
    """EBCDIC or ASCII, whichever gives more letters, digits and spaces."""
    readings = (raw.decode("cp037"), raw.decode("ascii", "replace"))
    return max(readings, key=lambda text: sum(c.isascii() and (c.isalnum() or c == " ") for c in text[:800]))
