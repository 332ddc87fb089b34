"""The `key=value` words of a par file, and the slips in one that would pass unseen."""

import re
from collections.abc import Collection, Iterator

from indri._core.errors import IndriError, warn
from indri.rsf import MAX_HEADER_BYTES, decode, is_history_line, pairs

_QUOTED = re.compile(r'"[^"]*"')
_LOOKS_LIKE_A_VALUE = re.compile(r"[,;]|[-+\N{MINUS SIGN}]?\.?\d[-+.,;\deE]*$")


def _text(path: str) -> str:
    try:
        with open(path, "rb") as file:
            raw = file.read(MAX_HEADER_BYTES + 1)
    except OSError as error:
        raise IndriError(f"cannot read par={path}: {error.strerror}; check the path") from error
    if len(raw) > MAX_HEADER_BYTES or "\0" in (text := decode(raw)):
        raise IndriError(f"par={path} is not a text file of key=value words; save it as UTF-8 text")
    # Word processors bend quotes and harden spaces. A backslash continues a line, as in a shell script.
    text = re.sub(r"\\[ \t]*$", "", re.sub("[\u201c\u201d]", '"', text), flags=re.MULTILINE)
    return re.sub(r'("[^"\n]*")|\xa0', lambda found: found[1] or " ", text)


def read_par(path: str, known: Collection[str]) -> Iterator[tuple[str, str]]:
    """The pairs in order. `known` are the program's keys: a slip that touches one of them is refused."""
    text = _text(path)
    settings = list(pairs(text, path))
    last_key = ""
    ignored: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        place = f"line {number} of {path}"
        words, _, remark = _QUOTED.sub('""', line).partition("#")
        if (spaced := re.search(r"(\w+)\s+=", words)) and spaced[1] in known:
            raise IndriError(f"{place} has a space before =; write {spaced[1]}=VALUE")
        if hidden := [key for key in re.findall(r"\s(\w+)=", remark) if key in known]:
            warn(f"{place} sets {hidden[0]}=, since # hides nothing in RSF; delete it to unset")
        for word in [] if is_history_line(line) else words.split():
            if "=" in word:
                last_key = word.partition("=")[0]
            elif last_key in known and _LOOKS_LIKE_A_VALUE.match(word):
                raise IndriError(
                    f"{place} has {word[:40]} after the value of {last_key}=; "
                    "write a list on one line with commas and no spaces, and put text in double quotes"
                )
            else:
                ignored, last_key = ignored or [word[:40], place], ""
    if not settings:
        warn(f"par={path} sets nothing; check that it is the right file")
    elif ignored:
        warn(f"{ignored[0]} in {ignored[1]} is not key=value and is ignored; quote it, or put # before it")
    return iter(settings)
