"""Slips in a header written by hand, which the format would pass over in silence."""

import re

from indri._core.errors import IndriError, warn
from indri.rsf._header import Header
from indri.rsf._text import is_history_line, parse_float

# `n2 = 48`, `d1= 0.004`, `N2=48`, and the second pair of `n1=24,n2=3`.
_AXIS_KEY = re.compile(r"(?<![\w.])([nod][1-9])(\s*=\s*)([-+]?\.?\d[-+.\de]*)", re.IGNORECASE)


def check_for_slips(header: Header) -> None:
    """Refuse a size or sampling that is meant but not set; warn if an earlier value stands in its place.

    Only the text since the last program counts, for that program has stated what it wrote.
    """
    lines = header.text.split("\n")
    start = max((number for number, line in enumerate(lines) if is_history_line(line)), default=-1) + 1
    text = re.sub(r'"[^"]*"', '""', "\n".join(lines[start:]))
    for key, found in {found[1].lower(): found for found in _AXIS_KEY.finditer(text)}.items():
        apart = not found.start() or text[found.start() - 1].isspace()
        if (apart and found[1] + found[2] == f"{key}=") or (
            header.get(key) and header.number(key) == parse_float(found[3])
        ):
            continue
        slip = f"{found[0]} in {header.source} sets nothing; write {key}={found[3]}, as one word"
        if not header.get(key):
            raise IndriError(slip)
        warn(slip)
