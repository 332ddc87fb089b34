"""How each record is drawn, and which records share a clip and a gain."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from indri._core.errors import IndriError, check_choice, check_range

TYPES = ("density", "wiggle", "spectrum", "fk", "curve")
SECTIONS, SPECTRA, GRAPHS = ("density", "wiggle"), ("spectrum", "fk"), ("spectrum", "curve")
Limits = tuple[float | None, float | None]
Groups = Mapping[int | tuple[int, ...], Mapping[str, Any]]


class Style(NamedTuple):
    """The options of `figure` that may differ between records."""

    type: str = ""
    diff: bool = False
    min1: float | None = None
    max1: float | None = None
    min2: float | None = None
    max2: float | None = None
    tpow: float = 0.0
    agc: float | None = None
    clip: float | None = None
    pclip: float | None = None
    db: float | None = None
    share: bool = True
    cmap: str | None = None
    bar: bool | None = None
    barlabel: str | None = None
    label1: str | None = None
    label2: str | None = None

    @property
    def along(self) -> Limits:
        return self.min1, self.max1

    @property
    def across(self) -> Limits:
        return self.min2, self.max2

    @property
    def quantity(self) -> str:
        default = "Amplitude (dB)" if self.db else "Amplitude" if self.type in SPECTRA else ""
        return default if self.barlabel is None else self.barlabel

    def check(self) -> None:
        check_choice("type", self.type, TYPES)
        for number, (low, high) in enumerate((self.along, self.across), 1):
            check_range(f"min{number}", low)
            check_range(f"max{number}", high, above=low)
        check_range("tpow", self.tpow)
        check_range("agc", self.agc, above=0)
        check_range("clip", self.clip, above=0)
        check_range("pclip", self.pclip, above=0, most=100)
        check_range("db", self.db, above=0, most=300)
        if self.db and self.type == "wiggle":
            raise IndriError("db= does not apply to type=wiggle; use it with density, spectrum, fk, curve")


def _domain(kind: str) -> str:
    """Images and wiggles have the same axes and values."""
    return "density" if kind in SECTIONS else kind


def _without(style: Style, *names: str) -> Style:
    return style._replace(**{name: Style._field_defaults[name] for name in names})


def _named_groups(groups: Groups, count: int) -> dict[int, tuple[int, Mapping[str, Any]]]:
    """For each record that is in one of `groups`, that one's number and options."""
    found = {}
    for group, (members, options) in enumerate(groups.items()):
        for name in options:
            check_choice("group", name, Style._fields)
        for member in np.ravel(members).tolist():
            if member not in range(count) or member in found:
                raise IndriError(f"group= cannot take record {member}; name each once, from 0 to {count - 1}")
            found[member] = group, options
    return found


def styles_of(page: Style, types: Sequence[str], groups: Groups) -> tuple[list[Style], list[list[int]]]:
    """Each record's style, and the numbers of the records in each group.

    Records of one domain make a group, unless `groups` parts them. What is measured along the page's first
    record's axes holds only in its domain, and decibels are for the spectra if there are any.
    """
    named = _named_groups(groups, len(types))
    types = [(named[n][1].get("type") if n in named else None) or kind for n, kind in enumerate(types)]
    styles: list[Style] = []
    members: dict[tuple[int | None, str], list[int]] = {}
    for number, kind in enumerate(types):
        group, options = named.get(number, (None, {}))
        style = page if group is None else _without(page, "clip", "diff")
        if _domain(kind) != _domain(types[0]):
            style = _without(style, "min1", "max1", "min2", "max2", "label1", "label2", "clip", "barlabel")
        if kind not in SPECTRA and set(types) & set(SPECTRA):
            style = _without(style, "db")
        styles.append(style._replace(**{**options, "type": kind}))
        styles[-1].check()
        members.setdefault((group, _domain(kind)), []).append(number)
    return styles, list(members.values())
