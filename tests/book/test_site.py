"""The site builds without a warning, and a built example's page has its claim and equation."""

import shutil
import sys
from pathlib import Path

import pytest

from building import BOOK
from support import shell

pytest.importorskip("sphinx_design", reason="needs the site extra")


def test_the_site_builds_with_an_examples_results():
    built = shutil.ignore_patterns("*.rsf*", "Fig", "*.json", "*.txt", ".sconsign*", "__pycache__")
    for name in ("docs", "book", "lib/indri/book"):
        shutil.copytree(BOOK.parent / name, name, ignore=built)
    for name in ("README.md", "LICENSE"):
        shutil.copy(BOOK.parent / name, name)
    shell("env -u RSFROOT scons -Q -j2 -C book/qpocs/spectra book")
    shell(f"{sys.executable} -m sphinx -q -W -c docs/site . site")
    page = Path("site/book/qpocs/spectra/README.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("<math", "Figure 2.", "verdict-holds", "Baseline", "Publish"))
    assert "indri.qpocs" in Path("site/docs/api.html").read_text(encoding="utf-8")
    pages = {page.parent.relative_to("site").as_posix() for page in Path().glob("site/book/*/*/README.html")}
    assert pages == {file.parent.as_posix() for file in Path().glob("book/*/*/SConstruct")}
