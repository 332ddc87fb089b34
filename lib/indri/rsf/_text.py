"""The `key=value` syntax that headers and par files share."""

import codecs
import math
import re
from collections.abc import Iterator

from indri._core.errors import IndriError

Value = str | int | float | bool

_WORD = re.compile(r'(?:[^\s"]|"[^"]*")+', re.ASCII)
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_KEY = re.compile(r'[^\s"=\x00-\x1f]+')
# Madagascar cuts lines at 4095 bytes, and a character takes up to four.
_LONGEST_TEXT = 1000


def decode(raw: bytes) -> str:
    """Text from UTF-8, UTF-16 with a byte-order mark, or (line by line, as histories mix) Latin-1."""
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raw = raw.decode("utf-16", "replace").encode()
    lines = []
    for line in raw.splitlines():
        line = line.removeprefix(codecs.BOM_UTF8)
        try:
            lines.append(line.decode())
        except UnicodeDecodeError:
            lines.append(line.decode("latin-1"))
    return "\n".join(lines)


def pairs(text: str, source: str) -> Iterator[tuple[str, str]]:
    """Each word with `=`, divided there, its value without the outer double quotes."""
    for number, line in enumerate(text.split("\n"), 1):
        if line.count('"') % 2:
            raise IndriError(f'line {number} of {source} has an unclosed quote; add the missing "')
        for word in _WORD.findall(line):
            key, equals, value = word.partition("=")
            if equals and key and '"' not in key:
                yield key, value[value.index('"') + 1 : value.rindex('"')] if '"' in value else value


def is_history_line(line: str) -> bool:
    """Whether a program wrote this line to say that it had run: version, name, folder, user@host, time."""
    return bool(re.search(r":\t+[^\t]*@[^\t]*\t", line))


def parse_float(text: str) -> float | None:
    """The finite number that is the whole of `text`, quoted or not."""
    text = text.strip("\"' \xa0").replace("\N{MINUS SIGN}", "-")
    return float(text) if _NUMBER.fullmatch(text) and math.isfinite(float(text)) else None


def parse_int(text: str) -> int | None:
    """The whole number in `text`, which may be spelt `100`, `100.0` or `1e2`."""
    value = parse_float(text)
    return int(value) if value is not None and value.is_integer() else None


def format_pair(key: str, value: Value) -> str:
    """One word that reads back as this key alone, whatever the text in `value`."""
    if not _KEY.fullmatch(key):
        raise IndriError(f"{key!r} cannot be a header key; use a word without spaces, quotes or =")
    if isinstance(value, bool):
        return f"{key}={'y' if value else 'n'}"
    if not isinstance(value, str):
        return f"{key}={value:.15g}"
    # The format has no escapes, so what would end the value or the line must go.
    text = re.sub(r"[\x00-\x1f]", " ", value).replace('"', "'")
    return f'{key}="{text if key == "in" else text[:_LONGEST_TEXT]}"'
