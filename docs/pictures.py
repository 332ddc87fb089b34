"""Draw the manual's pictures, by running the commands of each page that shows one. Takes page names."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
_BLOCK = re.compile(r"^```(sh|python)(?: (\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
_COLOURS = 256, 64, 32, 16, 12
_LARGEST = 80_000  # bytes


def blocks_of(page: Path) -> list[tuple[str, str, str]]:
    """The language, file name and text of each block that is meant to be pasted. `bash` blocks are not."""
    return _BLOCK.findall(page.read_text(encoding="utf-8"))


def pictures_of(page: Path) -> list[str]:
    return re.findall(r"\]\((?:docs/)?pictures/([\w-]+\.png)\)", page.read_text(encoding="utf-8"))


def needs_records(page: Path) -> bool:
    return any("data/" in code for *_, code in blocks_of(page))


def run_page(page: Path, folder: Path, records: Path | None) -> None:
    """Run its blocks in order, with `records` as data/. One marked `python NAME` is saved under that name."""
    if records:
        (folder / "data").symlink_to(records)
    for language, name, code in blocks_of(page):
        if name:
            (folder / name).write_text(code, encoding="utf-8")
        else:
            runner = [sys.executable] if language == "python" else ["bash", "-e", "-o", "pipefail"]
            subprocess.run([*runner, "-c", code], cwd=folder, stdin=subprocess.DEVNULL, check=True)


def shrink(drawn: Path, kept: Path) -> None:
    """Pictures are kept in the repository, so each gets only the colours that leave it small."""
    with Image.open(drawn) as picture:
        for colours in _COLOURS:
            picture.convert("RGB").quantize(colours, Image.Quantize.MAXCOVERAGE).save(kept, optimize=True)
            if kept.stat().st_size <= _LARGEST:
                return


def redraw(page: Path, records: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run_page(page, Path(folder), records)
        for name in pictures_of(page):
            shrink(Path(folder, name), ROOT / "docs/pictures" / name)


if __name__ == "__main__":
    data = Path(os.environ.get("INDRI_DATA", "data")).resolve()
    os.environ["DATAPATH"] = "./"
    for chosen in PAGES:
        if pictures_of(chosen) and chosen.stem in (sys.argv[1:] or [chosen.stem]):
            if needs_records(chosen) and not data.is_dir():
                print(f"{chosen.name}: its pictures stay as they are; ./run data downloads their records")
            else:
                redraw(chosen, data)
