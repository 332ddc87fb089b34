"""Columns of numbers as people type them and spreadsheets save them."""

import csv
import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles
from indri._core.errors import IndriError, warn
from indri.importing._text_numbers import (
    MISSING,
    Row,
    decimal_mark,
    is_missing,
    looks_numeric,
    split_unit,
    to_number,
    without_fortran,
)
from indri.rsf import decode

TIME_TITLE = r"\b(?:time|twt|tnmo|tau\b|t0?\b)"

# None is any run of blanks. Of two that explain a table equally well, the earlier is taken.
_SEPARATORS = (";", "\t", "|", None, ",")
_COMMENT = "#!%`"
# A spreadsheet's #N/A is no remark.
_REMARK = re.compile(rf"\s(?!{MISSING})[#!].*")
_LINES_TRIED, _LETTERS_TRIED = 200, 20_000


class Table(NamedTuple):
    """`titles` are in lower case, one a column, or there are none. `rows` is (row, column)."""

    titles: tuple[str, ...]
    rows: Doubles


class ShortLastRowError(IndriError):
    """Samples that are no table, but may be one series that was wrapped over lines."""

    series: Doubles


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


def parse_table(text: str, source: str, *, samples: bool = False) -> Table:
    """The numbers under any title lines. Separator and decimal mark are detected; doubt is an error.

    In a table of `samples` every column counts: missing values are NaN, and none is dropped in silence.
    """
    lines = [(n, line) for n, line in enumerate(without_fortran(text).split("\n"), 1) if line.strip()]
    tried = lines[: max(min(_LINES_TRIED, _LETTERS_TRIED * len(lines) // (len(text) + 1)), 20)]
    if not any(_is_data(_cells(line, mark)) for _, line in tried for mark in _SEPARATORS):
        tried = lines[-20:]
    separator = max(_SEPARATORS, key=lambda mark: _numeric_cells(tried, mark))
    first = next((index for index, (_, line) in enumerate(lines) if _is_data(_cells(line, separator))), None)
    if first is None:
        raise IndriError(f"{source} has no row of numbers; give one record a line, in columns")
    heads = [cells for _, line in lines[:first] if any(cells := _cells(line, separator))]
    if (plain := _plain_numbers(lines[first:], separator)) is not None:
        return Table(_titles(heads, range(plain.shape[1]), plain.shape[1]), plain)
    rows = [(number, cells) for number, line in lines[first:] if any(cells := _cells(line, separator))]
    body = [row for row in rows if row[1] not in heads and not _is_comment(row[1])]
    return _parse_cells(heads, body, separator, source, samples)


def _parse_cells(
    heads: Sequence[list[str]], body: Sequence[Row], separator: str | None, source: str, samples: bool
) -> Table:
    numbers, rows = zip(*body, strict=True)
    columns, units = zip(*map(split_unit, zip_longest(*rows, fillvalue="")), strict=True)
    # Columns of names or remarks are passed over, as empty ones are.
    used = [number for number, cells in enumerate(columns) if any(map(looks_numeric, cells))]
    if samples:
        named = _titles(heads, range(len(columns)), len(columns)) or [""] * len(columns)
        for number in sorted({*range(len(columns))} - {*used}):
            filled = list(filter(None, columns[number]))
            if not all(map(is_missing, filled)):
                warn(f"column {number + 1} of {source}, with {filled[0][:40]!r}, is no trace and is left out")
            elif filled or named[number]:
                used = sorted([*used, number])
    if not used:
        raise IndriError(f"{source} has no column of numbers; give one record a line, in columns")
    body = [(line, [columns[column][row] for column in used]) for row, line in enumerate(numbers)]
    decimal = decimal_mark(body, separator, source)
    if samples and len(rows[-1]) <= used[-1] and all(all(cells) for _, cells in body[:-1]):
        series = [
            np.nan if is_missing(cell) else to_number(cell, decimal, line, source)
            for line, cells in body
            for cell in cells
            if cell
        ]
        error = ShortLastRowError(
            f"line {numbers[-1]} of {source}, the last, is short; give n1={len(series)} if one trace is "
            "wrapped over the rows, or else fill its empty cells"
        )
        error.series = np.array(series)
        raise error
    # Between blanks, or at a line's end, nothing shows which cell is the empty one.
    values = [
        [
            np.nan
            if samples and (is_missing(cell) or (not cell and column < len(written)))
            else to_number(cell, decimal, line, source)
            for column, cell in zip(used, cells, strict=True)
        ]
        for (line, cells), written in zip(body, rows, strict=True)
    ]
    titles = _titles(heads, used, len(columns))
    if any(units[column] for column in used):
        pairs = zip(titles or [""] * len(used), used, strict=True)
        titles = tuple(
            f"({units[column]}) {title}".strip() if units[column] else title for title, column in pairs
        )
    return Table(titles, np.array(values, np.float64))


def _plain_numbers(lines: Sequence[tuple[int, str]], separator: str | None) -> Doubles | None:
    """The quick way, for what a program printed. Semicolons leave the meaning of a point in doubt."""
    try:
        rows = np.loadtxt([line for _, line in lines], delimiter=separator, comments=None, ndmin=2)
    except ValueError:
        return None
    return rows if separator != ";" and np.isfinite(rows).all() else None


def _cells(line: str, separator: str | None) -> list[str]:
    if line.lstrip()[0] not in _COMMENT:
        line = _REMARK.sub("", line)
    if separator is None:
        # "Time (ms)" is one title.
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?:\s*[(\[][^)\]]*[)\]])?', line)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _is_comment(cells: Sequence[str]) -> bool:
    first = next(filter(None, cells))
    return first[0] in _COMMENT and not is_missing(first)


def _is_data(cells: Sequence[str]) -> bool:
    """A row with a slip in it must not pass for a title, so most of its cells decide, or their starts."""
    filled = list(filter(None, cells))
    if not filled or _is_comment(filled):
        return False
    count = sum(looks_numeric(cell) or is_missing(cell) for cell in filled)
    if len(filled) > 1:
        count += sum(bool(split_unit([cell])[1]) for cell in filled)
    return 2 * count > len(filled) or (count > 0 and all(re.match(r"[-+(]?\.?\d", cell) for cell in filled))


def _numeric_cells(lines: Sequence[tuple[int, str]], separator: str | None) -> int:
    if separator and not any(separator in line for _, line in lines):
        return 0
    rows = (_cells(line, separator) for _, line in lines)
    count = sum(
        looks_numeric(cell) and cell[-1] != "," for cells in rows if _is_data(cells) for cell in cells
    )
    # Blanks and commas also occur inside numbers, so a firmer separator outranks them.
    return count * (1 if separator in (None, ",") else 3)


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
