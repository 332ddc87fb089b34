"""An example's captions, claims and tables, which `Publish` writes to entry.json for its page."""

import json
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from SCons.Script import DEFAULT_TARGETS

from indri.book import _field
from indri.book._measured import Measured, Number, files_of
from indri.book._verdict import UNTESTABLE, verdict
from indri.proj import project

Labelled = tuple[str, Number]
Item = dict[str, Any]

_captions: dict[str, str] = {}
# Each is a function, since its numbers are known only once `_needed` is built.
_claims: list[Callable[[], Item]] = []
_tables: list[Callable[[], Item]] = []
_needed: list[str] = []


def _plain(text: str) -> str:
    return " ".join(text.split())


def Caption(name: str, text: str) -> None:
    """The caption of Fig/name.png. Field records behind it are credited by themselves."""
    _captions[name] = _plain(text)


def Claim(
    figure: str,
    statement: str,
    check: str,
    *,
    claimed: Labelled,
    rival: Labelled,
    baseline: Labelled,
    extras: Sequence[Labelled] = (),
    unit: str = "dB",
    lower: bool = False,
    match: bool = False,
) -> None:
    """The `statement` shown by `figure`: that `claimed` beats `rival` in the quantity that `check` names.

    Higher is better, unless `lower`. With `match` it need only equal the rival, as when that is a published
    figure. It must also beat the trivial `baseline`. `extras` are shown, and decide nothing.
    """
    rows = [("claimed", *claimed), ("rival", *rival), ("baseline", *baseline)]
    rows += [("extra", *extra) for extra in extras]
    _needed.extend(files_of(number for *_, number in rows))

    def judged() -> Item:
        values = [float(number) for *_, number in rows]
        return {
            "figure": figure,
            "statement": _plain(statement),
            "check": _plain(check),
            "unit": unit,
            "lower": lower,
            "rows": [[role, label, value] for (role, label, _), value in zip(rows, values, strict=True)],
            "verdict": verdict(*values[:3], unit=unit, lower=lower, match=match),
        }

    _claims.append(judged)


def Untestable(figure: str, statement: str, why: str) -> None:
    """A claim that no record or method at hand can test."""
    item = {"figure": figure, "statement": _plain(statement), "check": _plain(why), "verdict": UNTESTABLE}
    _claims.append(lambda: item)


def Table(name: str, caption: str, heads: Sequence[str], rows: Iterable[Sequence[Number | str]]) -> None:
    """`name` is as published, such as table3-1, or another word for a table of our own."""
    table = [list(row) for row in rows]
    _needed.extend(files_of(cell for row in table for cell in row))

    def filled() -> Item:
        cells = [[float(cell) if isinstance(cell, Measured) else cell for cell in row] for row in table]
        return {"name": name, "caption": _plain(caption), "heads": list(heads), "rows": cells}

    _tables.append(filled)


def _credits(node: Any) -> set[str]:
    """Those of the field records that lead to `node`."""
    own = {_field.credits[str(node)]} if str(node) in _field.credits else set()
    return own.union(*map(_credits, node.sources)) if node.has_builder() else own


def _figure(name: str) -> Item:
    node = project.File(f"Fig/{name}.png")
    if not node.has_builder():
        sys.exit(f"{name} has a caption but no Result; add one, or remove the caption")
    return {"name": name, "caption": _captions[name], "credits": sorted(_credits(node))}


def Publish(notes: str = "") -> None:
    """Write entry.json. `notes` say what the publication leaves unstated and we chose."""
    figures = list(map(_figure, _captions))

    def write(**nodes: Any) -> None:
        entry = {
            "figures": figures,
            "claims": [claim() for claim in _claims],
            "tables": [table() for table in _tables],
            "notes": _plain(notes),
            "absent": _field.absent,
        }
        Path("entry.json").write_text(json.dumps(entry, indent=1), encoding="utf-8")

    entry = project.AlwaysBuild(
        project.Command("entry.json", sorted(set(_needed)), project.Action(write, None))
    )
    project.Alias("book", [*DEFAULT_TARGETS, entry])
    project.Default(entry)
