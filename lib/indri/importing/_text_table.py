"""Columns of numbers as people type them and spreadsheets save them."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles
from indri._core.errors import IndriError
from indri.rsf import decode, parse_float

# None is any run of blanks. Of two that explain a table equally well, the earlier is taken.
_SEPARATORS = (";", "\t", "|", None, ",")
_COMMENT = "#!%"
_NUMERIC = re.compile(r"[-+\N{MINUS SIGN}]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '\xa0\u2009\u202f\u2019](?=\d{3}(?!\d))")
# 1.580 and 1,580 may each be a fraction or a thousand.
_EITHER = re.compile(r"\D?[1-9]\d{0,2}[.,]\d{3}")
_LINES_TRIED, _LETTERS_TRIED = 200, 20_000
_NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)", re.IGNORECASE)
# Fortran writes 1.5D+03, and leaves no blank before a minus sign in a full field.
_D_EXPONENT = re.compile(r"(\.\d*|\d(?=[dD][-+]\d\d))[dD](?=[-+]?\d)")
_RUN_TOGETHER = re.compile(r"([eE][-+]\d\d)(?=-\d?\.\d)")

SECONDS = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}
TIME_TITLE = r"\b(?:time|twt|tnmo|tau\b|t0?\b)"

Row = tuple[int, list[str]]


class Table(NamedTuple):
    """`titles` are in lower case, one a column, or there are none. `rows` is (row, column)."""

    titles: tuple[str, ...]
    rows: Doubles


def read_text(path: str) -> str:
    try:
        with open(path, "rb") as file:
            text = decode(file.read())
    except OSError as error:
        raise IndriError(f"cannot read {path}: {error.strerror}; check the path") from error
    if "\0" in text:
        raise IndriError(f"{path} is not a text table; save it as CSV or as UTF-8 text")
    return text.replace("\x1a", "")


def read_table(path: str) -> Table:
    return parse_table(read_text(path), path)


def parse_table(text: str, source: str, *, finite: bool = True) -> Table:
    """The numbers under any title lines. Separator and decimal mark are detected; doubt is an error."""
    if "d" in text or "D" in text:
        text = _D_EXPONENT.sub(r"\1e", text)
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    tried = lines[: max(min(_LINES_TRIED, _LETTERS_TRIED * len(lines) // (len(text) + 1)), 20)]
    separator = max(_SEPARATORS, key=lambda mark: _numeric_cells(tried, mark))
    # A row with a slip in it must not pass for a title, so most of its cells decide.
    first = next((index for index, (_, line) in enumerate(lines) if _is_data(_cells(line, separator))), None)
    if first is None:
        raise IndriError(f"{source} has no row of numbers; give one record a line, in columns")
    heads = [cells for _, line in lines[:first] if any(cells := _cells(line, separator))]
    if (plain := _plain_numbers(lines[first:], separator)) is not None:
        return Table(_titles(heads, range(plain.shape[1]), plain.shape[1]), plain)
    rows = [(number, cells) for number, line in lines[first:] if any(cells := _cells(line, separator))]
    body = [row for row in rows if row[1] not in heads and not _is_comment(row[1])]
    width = max(len(cells) for _, cells in body)
    body = [(number, cells + [""] * (width - len(cells))) for number, cells in body]
    # Columns of names or remarks are passed over, as empty ones are.
    used = [column for column in range(width) if any(_looks_numeric(cells[column]) for _, cells in body)]
    body = [(number, [_SPACED_THOUSANDS.sub("", cells[column]) for column in used]) for number, cells in body]
    decimal = _decimal_mark(body, separator, source)
    values = [[_number(cell, decimal, number, source, finite) for cell in cells] for number, cells in body]
    return Table(_titles(heads, used, width), np.array(values, np.float64))


def _plain_numbers(lines: Sequence[tuple[int, str]], separator: str | None) -> Doubles | None:
    """The quick way, for what a program printed. Semicolons leave the meaning of a point in doubt."""
    try:
        rows = np.loadtxt([line for _, line in lines], delimiter=separator, comments=None, ndmin=2)
    except ValueError:
        return None
    return rows if separator != ";" and np.isfinite(rows).all() else None


def _cells(line: str, separator: str | None) -> list[str]:
    if line.lstrip()[0] not in _COMMENT:
        line = re.sub(r"\s[#!].*", "", line)
    if separator is None:
        line = _RUN_TOGETHER.sub(r"\1 ", line)
        # "Time (ms)" is one title.
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?:\s*[(\[][^)\]]*[)\]])?', line)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _looks_numeric(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(_SPACED_THOUSANDS.sub("", cell)) or _NOT_FINITE.fullmatch(cell))


def _is_comment(cells: Sequence[str]) -> bool:
    return next(filter(None, cells))[0] in _COMMENT


def _is_data(cells: Sequence[str]) -> bool:
    filled = list(filter(None, cells))
    return bool(filled) and not _is_comment(filled) and 2 * sum(map(_looks_numeric, filled)) > len(filled)


def _numeric_cells(lines: Sequence[tuple[int, str]], separator: str | None) -> int:
    if separator and not any(separator in line for _, line in lines):
        return 0
    rows = (_cells(line, separator) for _, line in lines)
    count = sum(
        _looks_numeric(cell) and cell[-1] != "," for cells in rows if _is_data(cells) for cell in cells
    )
    # Blanks and commas also occur inside numbers, so a firmer separator outranks them.
    return count * (1 if separator in (None, ",") else 3)


def _decimal_mark(body: Sequence[Row], separator: str | None, source: str) -> str:
    doubtful = None
    for number, cells in body:
        for cell in filter(_looks_numeric, cells):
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


def _number(cell: str, decimal: str, line: int, source: str, finite: bool) -> float:
    if not finite and _NOT_FINITE.fullmatch(cell):
        return float(cell)
    thousands = "," if decimal == "." else "."
    grouped = re.fullmatch(rf"\D?[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+(?:[{decimal}]\d*)?", cell)
    plain = cell.replace(thousands, "" if grouped else "?").replace(decimal, ".")
    if (value := parse_float(plain)) is None:
        fault = f"has {cell[:40]!r}, which is no number like the others" if cell else "has an empty cell"
        raise IndriError(f"line {line} of {source} {fault}; correct it, or start the line with #")
    return value


def _titles(heads: Sequence[list[str]], used: Sequence[int], width: int) -> tuple[str, ...]:
    """The last lines that have a word for each column, joined, since units may stand under the names."""
    fitting: list[list[str]] = []
    for cells in reversed(heads):
        words = [cell.lstrip(_COMMENT + " ").lower() for cell in cells]
        if words[0] == "" and cells[0]:
            words = words[1:]
        if not any(map(str.isalpha, "".join(words))):
            continue
        chosen = [words[column] if column < len(words) else "" for column in used]
        is_whole = not any(words[width:]) and sum(map(bool, chosen)) > len(used) // 2
        if is_whole:
            fitting.insert(0, chosen)
        if len(fitting) == 2 or (fitting and not is_whole):
            break
    return tuple(" ".join(filter(None, parts)) for parts in zip(*fitting, strict=True))
