"""The book's pages, as MyST: what each example's last run published, below its README."""

import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from PIL import Image, ImageOps

Item = dict[str, Any]

CHAPTERS = ("qpocs", "review", "butterfly", "shearlet", "beyond")
_STYLES = {"holds": "holds", "a tie": "tie", "does not hold": "fails", "cannot be tested here": "untested"}
_THUMBNAIL = (480, 320)


def _text(words: object) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"[\\`*_{}\[\]<>|$#&]", r"\\\g<0>", str(words))


def _number(value: object) -> str:
    if not isinstance(value, int | float):
        return _text(value)
    return (f"{value:z.0f}" if abs(value) >= 100 else f"{value:z.3g}").replace("-", "\N{MINUS SIGN}")


def _label(name: str) -> str:
    """`Figure 3-14` for fig3-14. What is ours, and so has no published number, has no label."""
    published = re.fullmatch(r"(fig|table)([\d-]+)", name)
    return f"**{'Figure' if published[1] == 'fig' else 'Table'} {published[2]}.** " if published else ""


def _grid(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [map(_text, heads), ["---"] * len(heads), *(map(_number, row) for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _claim(claim: Item) -> str:
    parts = [f"**Claim:** {_text(claim['statement'])}"]
    if "rows" in claim:
        parts.append(
            f"**Check:** {_text(claim['check'])} {'Lower' if claim['lower'] else 'Higher'} is better."
        )
        roles = {"claimed": "Tested", "rival": "Against", "baseline": "Baseline", "extra": "Also"}
        rows = [(roles[role], label, value) for role, label, value in claim["rows"]]
        parts.append(_grid(("", "", claim["unit"]), rows))
    else:
        parts.append(_text(claim["check"]))
    title, style = claim["verdict"].capitalize(), _STYLES[claim["verdict"]]
    return f":::{{admonition}} {title}\n:class: verdict-{style}\n\n" + "\n\n".join(parts) + "\n:::"


def _figure(figure: Item, stands_in: bool) -> str:
    caption = _label(figure["name"]) + _text(figure["caption"])
    if figure["credits"]:
        published = stands_in and _label(figure["name"])
        lead = "A stand-in, since the publication's own record is not public. " if published else ""
        caption += f" *{lead}{_text('; '.join(figure['credits']))}.*"
    alternative = json.dumps(figure["caption"].partition(". ")[0])
    options = f"---\nalt: {alternative}\nfigwidth: 100%\n---"
    return f":::{{figure}} Fig/{figure['name']}.png\n{options}\n{caption}\n:::"


def _entry(example: Path) -> Item | None:
    file = example / "entry.json"
    return json.loads(file.read_text(encoding="utf-8")) if file.exists() else None


def _example(folder: Path, root: Path) -> str:
    parts = []
    if entry := _entry(folder):
        blocks = {item["name"]: [_figure(item, folder.parent.name != "beyond")] for item in entry["figures"]}
        for table in entry["tables"]:
            caption = _label(table["name"]) * table["name"].startswith("table") + _text(table["caption"])
            blocks.setdefault(table["name"], []).append(
                f"{caption}\n\n{_grid(table['heads'], table['rows'])}"
            )
        for claim in entry["claims"]:
            blocks.setdefault(claim["figure"], []).append(_claim(claim))
        parts += ["## Results", *(block for group in blocks.values() for block in group)]
        if entry["absent"]:
            parts.append("Field figures are left out. `./run data` downloads the records.")
        if entry["notes"]:
            parts += ["## Our choices", _text(entry["notes"])]
    parts += [
        "## SConstruct",
        f"Run `scons` in `{folder.relative_to(root).as_posix()}`, or in a copy of that folder.",
        "```{literalinclude} SConstruct\n:language: python\n```",
    ]
    for script in sorted(folder.glob("*.py")):
        parts.append(f":::{{dropdown}} {script.name}\n```{{literalinclude}} {script.name}\n```\n:::")
    return "\n\n".join(parts)


def _examples(chapter: Path) -> list[Path]:
    """In the order in which the chapter's README links to them."""
    links = re.findall(r"\]\(([\w-]+)/README\.md\)", (chapter / "README.md").read_text(encoding="utf-8"))
    return [chapter / name for name in dict.fromkeys(links)]


def _title(folder: Path) -> str:
    return (folder / "README.md").read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")


def _card(example: Path, root: Path) -> str:
    path = example.relative_to(root).as_posix()
    options = f":link: /{path}/README\n:link-type: doc\n"
    entry = _entry(example) or {"figures": [], "claims": []}
    if figures := entry["figures"]:
        shown = next((item for item in figures if item["credits"]), figures[0])
        with Image.open(example / f"Fig/{shown['name']}.png") as picture:
            ImageOps.pad(picture.convert("RGB"), _THUMBNAIL, color="white").save(example / "Fig/card.jpg")
        options += f":img-top: /{path}/Fig/card.jpg\n:img-alt: {json.dumps(_title(example))}\n"
    verdicts = [claim["verdict"] for claim in entry["claims"]]
    tally = ", ".join(f"{verdict}: {verdicts.count(verdict)}" for verdict in _STYLES if verdict in verdicts)
    return f":::{{grid-item-card}} {_title(example)}\n{options}\n{tally.capitalize()}\n:::"


def _cards(chapter: Path, root: Path) -> str:
    cards = "\n".join(_card(example, root) for example in _examples(chapter))
    return f"::::{{grid}} 2 2 3 3\n:gutter: 2\n\n{cards}\n::::"


def _contents(pages: Iterable[str]) -> str:
    return "```{toctree}\n:hidden:\n" + "".join(f"{page}/README\n" for page in pages) + "```"


def results(folder: Path, root: Path) -> str:
    """What follows the README of the book, of a chapter or of an example."""
    if folder.parent == root:
        chapters = [f"## {_title(folder / name)}\n\n{_cards(folder / name, root)}" for name in CHAPTERS]
        return "\n\n".join([*chapters, _contents(CHAPTERS)])
    if folder.name in CHAPTERS:
        return f"{_cards(folder, root)}\n\n{_contents(example.name for example in _examples(folder))}"
    return _example(folder, root)
