"""The book's one page, from its examples' entries: python page.py TARGET PAPER/EXAMPLE/entry.json ..."""

import json
import re
import struct
import sys
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

Entry = dict[str, Any]

# Folder: heading, source, and whether its field records stand in for ones that are not public.
CHAPTERS = {
    "qpocs": (
        "Quaternion reconstruction",
        "Eftekhari and Siahkoohi (2019), on POCS for three-component data in the quaternion Fourier domain.",
        True,
    ),
    "review": (
        "Quaternion multicomponent processing",
        "A review of quaternion methods for multicomponent seismic data (in Chinese).",
        True,
    ),
    "butterfly": (
        "The butterfly Radon transform",
        "Khasahmadi and Gholami (2016), on velocity analysis by low-rank kernel approximation.",
        True,
    ),
    "shearlet": (
        "Shearlet denoising",
        "Pishva (2018), MSc thesis on the shearlet transform for random noise in reflection data.",
        True,
    ),
    "beyond": ("Beyond the publications", "Flows that the publications propose but do not show.", False),
}


def label(name: str) -> str:
    """`Figure 3-14.` for fig3-14. What is ours, and so has no published number, has no label."""
    published = re.fullmatch(r"(fig|table)([\d-]+)", name)
    return f"<b>{'Figure' if published[1] == 'fig' else 'Table'} {published[2]}.</b> " if published else ""


def place(item: Entry) -> tuple[bool, list[int]]:
    """Published numbers in order; then ours, as they were declared."""
    ours = not label(item["name"])
    return ours, [] if ours else [int(number) for number in re.findall(r"\d+", item["name"])]


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are HTML already."""
    lines = ["".join(f"<th>{head}</th>" for head in heads)]
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    return f'<div class="scroll"><table>{"".join(f"<tr>{line}</tr>" for line in lines)}</table></div>'


def claims_html(claims: Sequence[Entry]) -> str:
    rows = [
        (
            escape(claim["statement"]),
            escape(claim["measured"]),
            '<b class="{0}">{0}</b>'.format(escape(claim["verdict"])),
        )
        for claim in claims
    ]
    return table(("The claim", "Measured in this run", "Holds"), rows) if rows else ""


def table_html(item: Entry) -> str:
    body = table(
        [escape(head) for head in item["heads"]], ([escape(cell) for cell in row] for row in item["rows"])
    )
    return f"<figure><figcaption>{label(item['name'])}{escape(item['caption'])}</figcaption>{body}</figure>"


def figure_html(item: Entry, stands_in: bool) -> str:
    picture = f"{item['folder']}/Fig/{item['name']}.png"
    width, height = struct.unpack(">II", Path(picture).read_bytes()[16:24])
    lead = "A stand-in, since the publication's own record is not public. " if stands_in else ""
    credit = (
        f' <span class="credit">{lead}{escape("; ".join(item["credits"]))}.</span>' if item["credits"] else ""
    )
    commands = escape("\n".join([f"cd book/{item['folder']}", *item["commands"]]))
    alternative = escape(item["caption"].partition(". ")[0])
    return (
        f'<figure><a href="{escape(picture)}">'
        f'<img src="{escape(picture)}" width="{width}" height="{height}" alt="{alternative}"></a>'
        f"<figcaption>{label(item['name'])}{escape(item['caption'])}{credit}</figcaption>"
        f"<details><summary>Commands</summary><pre>{commands}</pre></details></figure>"
    )


def chapter_html(name: str, entries: dict[str, Entry]) -> str:
    title, source, stands_in = CHAPTERS[name]
    findings = [found for entry in entries.values() for found in entry["findings"]]
    figures = [{**item, "folder": folder} for folder, entry in entries.items() for item in entry["figures"]]
    tables = [item for found in findings for item in found["tables"]]
    parts = [f'<h2 id="{name}">{title}</h2><p class="source">{source}</p>']
    parts.append(claims_html([claim for found in findings for claim in found["claims"]]))
    if any(entry["skipped"] for entry in entries.values()):
        parts.append("<p>Field figures are left out. Get the records with <code>./run data</code>.</p>")
    parts += [
        figure_html(item, stands_in and bool(label(item["name"]))) for item in sorted(figures, key=place)
    ]
    parts += map(table_html, sorted(tables, key=place))
    if notes := [
        f"<li><b>{escape(key)}.</b> {escape(entry['notes'])}</li>"
        for key, entry in entries.items()
        if entry["notes"]
    ]:
        parts.append(f"<h3>Our choices</h3><ul>{''.join(notes)}</ul>")
    return "\n".join(parts)


def page_html(entries: dict[str, Entry]) -> str:
    chapters = {
        name: {key: entry for key, entry in entries.items() if key.startswith(f"{name}/")}
        for name in CHAPTERS
    }
    contents = "".join(
        f'<li><a href="#{name}">{CHAPTERS[name][0]}</a></li>' for name in chapters if chapters[name]
    )
    style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    head = (
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>The Indri book</title>'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><style>{style}</style>'
        "<h1>The Indri book</h1><p>The figures of four publications, rebuilt with Indri and numbered as "
        "published. Captions are ours, and every measured number comes from the run that made this page.</p>"
        f"<ol>{contents}</ol>"
    )
    return "\n".join(
        [head, *(chapter_html(name, found) for name, found in chapters.items() if found), "</html>\n"]
    )


if __name__ == "__main__":
    read = {
        Path(file).parent.as_posix(): json.loads(Path(file).read_text(encoding="utf-8"))
        for file in sys.argv[2:]
    }
    Path(sys.argv[1]).write_text(page_html(read), encoding="utf-8")
