"""Numbers as people, spreadsheets and Fortran spell them."""

import re
from collections.abc import Sequence

from indri._core.errors import IndriError
from indri.rsf import parse_float

# A line's number and its cells.
Row = tuple[int, list[str]]

MISSING = r"(?i:[-+]?(?:nan|inf|infinity)|#?n/?a)|#[A-Z/0]+[!?]"
SECONDS = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}

_NUMERIC = re.compile(r"[-+\N{MINUS SIGN}]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '\xa0\u2009\u202f\u2019](?=\d{3}(?!\d))")
_WITH_UNIT = re.compile(rf"([-+]?[\d., ]*\d)\s*({'|'.join(SECONDS)}|(?:k?m|k?ft)(?:/m?s)?)")
# 1.580 and 1,580 may each be a fraction or a thousand.
_EITHER = re.compile(r"\D?[1-9]\d{0,2}[.,]\d{3}")
_D_EXPONENT = re.compile(r"(\.\d*|\d(?=[dD][-+]\d\d))[dD](?=[-+]?\d)")
_RUN_TOGETHER = re.compile(r"([eE][-+]\d\d)(?=-\d?\.\d)")


def without_fortran(text: str) -> str:
    """Fortran writes 1.5D+03, and leaves no blank before a minus sign in a full field."""
    if "d" in text or "D" in text:
        text = _D_EXPONENT.sub(r"\1e", text)
    return _RUN_TOGETHER.sub(r"\1 ", text)


def is_missing(cell: str) -> bool:
    return bool(re.fullmatch(MISSING, cell))


def looks_numeric(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(_SPACED_THOUSANDS.sub("", cell)))


def split_unit(cells: Sequence[str]) -> tuple[Sequence[str], str]:
    """A column without the unit that all its cells have, as in 400 ms, and that unit."""
    if not _WITH_UNIT.fullmatch(cells[0]):
        return cells, ""
    found = [match for cell in cells if (match := _WITH_UNIT.fullmatch(cell))]
    if len(found) < len(cells) or len({match[2] for match in found}) > 1:
        return cells, ""
    return [match[1] for match in found], found[0][2]


def seconds_in(title: str) -> float | None:
    """The unit of time that a title states."""
    return next((SECONDS[word] for word in re.findall(r"[a-zµ]+", title) if word in SECONDS), None)


def decimal_mark(body: Sequence[Row], separator: str | None, source: str) -> str:
    doubtful = None
    for number, cells in body:
        for cell in (_SPACED_THOUSANDS.sub("", cell) for cell in cells if looks_numeric(cell)):
            marks = re.findall(r"[.,]", cell)
            if _EITHER.fullmatch(cell):
                # A point is a decimal point, except in the files of countries that separate by semicolons.
                if marks == [","] or separator == ";":
                    doubtful = doubtful or (number, cell)
            elif marks and marks.count(marks[-1]) == 1:
                return marks[-1]
    if doubtful:
        raise IndriError(
            f"{doubtful[1]} on line {doubtful[0]} of {source} may be a fraction or over a thousand; "
            "save the table with decimal points and no separators of thousands"
        )
    return "."


def to_number(cell: str, decimal: str, line: int, source: str) -> float:
    thousands, cell = "," if decimal == "." else ".", _SPACED_THOUSANDS.sub("", cell)
    grouped = re.fullmatch(rf"\D?[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+(?:[{decimal}]\d*)?", cell)
    plain = cell.replace(thousands, "" if grouped else "?").replace(decimal, ".")
    if (value := parse_float(plain)) is None:
        fault = f"has {cell[:40]!r}, which is no number like the others" if cell else "has an empty cell"
        raise IndriError(f"line {line} of {source} {fault}; correct it, or start the line with #")
    return value
